"""Which nodes must be told their span, and which can take it from their children."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ..grammar import model
from ..grammar.model import Alternative, Expr, Rule
from ..grammar.properties import is_nullable, leading, nullable_rules, rule_bodies
from ..grammar.value_types import Types
from ..graphs import reachable


@dataclass(frozen=True)
class _Use:
    """A rule at the edge of a node: its value, or if `spliced`, its children."""

    rule: str
    spliced: bool


class Spans:
    """An edge is `loose` if what the tree keeps there may not reach the end of its text."""

    def __init__(self, types: Types) -> None:
        self.types = types
        self.nullable = nullable_rules(types.grammar)
        depends: dict[_Use | None, list[_Use | None]] = {}
        for rule in types.grammar.rules:
            for alternative in rule.alternatives:
                for edge in self._edges(alternative):
                    depends.setdefault(edge, []).append(_Use(rule.name, True))
                for edge in self._passed_on(rule, alternative):
                    depends.setdefault(edge, []).append(_Use(rule.name, False))
        self.loose = reachable([None], lambda use: depends.get(use, ()))
        # To lie inside its parent, an empty node is placed at the next token if it can be
        # the first thing in that parent, and else behind the last token.
        self.leading = {
            expr.name
            for alternative in types.alternatives
            for expr in leading(model.Sequence(alternative.items), self._nullable)
            if isinstance(expr, model.RuleRef) and alternative.items != (expr,)
        }
        bodies = rule_bodies(types.grammar)
        self.leading.update(reachable(self.leading, lambda n: self._starts(bodies[n])))

    def _nullable(self, expr: Expr) -> bool:
        return is_nullable(expr, self.nullable)

    def _starts(self, body: Expr) -> list[str]:
        first = leading(body, self._nullable)
        return [expr.name for expr in first if isinstance(expr, model.RuleRef)]

    def is_empty(self, alternative: Alternative) -> bool:
        return all(map(self._nullable, alternative.items))

    def must_be_given(self, alternative: Alternative) -> bool:
        return self.is_empty(alternative) or self._has_loose_edge(alternative)

    def any_children_tell(self, alternative: Alternative) -> bool:
        """Whether the span must be given only where the node has no children."""
        for part in model.walk(model.Sequence(alternative.items)):
            if isinstance(part, model.Placeholder):
                return False
            if isinstance(part, model.RuleRef) and self._nullable(part):
                return False
        return not self._has_loose_edge(alternative)

    def _has_loose_edge(self, alternative: Alternative) -> bool:
        return any(edge in self.loose for edge in self._edges(alternative))

    def encloses(self, alternative: Alternative) -> bool:
        """Whether it can have one child, and a dropped token before or after that."""
        children = self.types.fixed_children(alternative)
        if children is not None and len(children) != 1:
            return False
        edges = self._edges(alternative)
        return sum(map(self._fewest_children, alternative.items)) <= 1 and any(
            edge is None or (edge.spliced and edge in self.loose) for edge in edges
        )

    def _fewest_children(self, expr: Expr) -> int:
        match expr:
            case model.Sequence(items) if items:
                return sum(map(self._fewest_children, items))
            case model.Choice(options):
                return min(map(self._fewest_children, options))
            case model.Repeat(item, at_least_one=True):
                return self._fewest_children(item)
            case model.RuleRef(name):
                return 0 if self.types.splices(name) else 1
        return 1 if isinstance(expr, model.Terminal | model.Placeholder) else 0

    def _passed_on(self, rule: Rule, alternative: Alternative) -> Iterator[_Use | None]:
        """What the span of the alternative's value rests on, if it isn't its own node."""
        if isinstance(alternative.result, model.Python):
            yield None
        elif alternative.result is None and rule.collapse:
            children = self.types.fixed_children(alternative)
            if children is None or len(children) == 1:
                yield from self._edges(alternative)

    def _edges(self, alternative: Alternative) -> Iterator[_Use | None]:
        """The rules that can come first or last, and None for a dropped token."""
        for step in (1, -1):
            yield from self._edge(model.Sequence(alternative.items), step, True)

    def _edge(self, expr: Expr, step: int, splice: bool) -> Iterator[_Use | None]:
        if isinstance(expr, model.RuleRef):
            spliced = splice and self.types.splices(expr.name)
            if spliced and not self.types.only_nodes(expr.name):
                yield None
            else:
                yield _Use(expr.name, spliced)
        elif isinstance(expr, model.Terminal):
            if self.types.vocabulary.kind(expr) in self.types.dropped:
                yield None
        elif isinstance(expr, model.Drop):
            yield None
        else:
            parts = model.children(expr)
            if isinstance(expr, model.Sequence):
                parts = parts[::step]
            for part in parts:
                yield from self._edge(
                    part, step, splice and not isinstance(expr, model.Label)
                )
                if not isinstance(expr, model.Choice) and not self._nullable(part):
                    break

"""What each guard can see, what it is called, and which choices start with it."""

from __future__ import annotations

from collections.abc import Iterator

from ..graphs import reachable
from .actions import read_action
from .model import (
    Alternative,
    Choice,
    Expr,
    Grammar,
    Guard,
    Label,
    RuleRef,
    Sequence,
    children,
    walk,
)
from .properties import is_nullable, leading, nullable_rules, rule_bodies

# What a guard has from the parser, unless a label has that name.
GUARD_NAMES = frozenset({"token", "previous", "context"})


def guards_with_labels(alternative: Alternative) -> list[tuple[Guard, frozenset[str]]]:
    """Each guard, with the labels that have a value where it stands.

    The list of a `+=` label exists from the start of the outermost item that has it.
    """
    found: list[tuple[Guard, frozenset[str]]] = []

    def visit(expr: Expr, before: frozenset[str]) -> frozenset[str]:
        if isinstance(expr, Guard):
            found.append((expr, before))
        after = before
        for part in children(expr):
            after |= visit(part, before if isinstance(expr, Choice) else after)
        return after | {expr.name} if isinstance(expr, Label) else after

    labels: frozenset[str] = frozenset()
    for item in alternative.items:
        lists = {e.name for e in walk(item) if isinstance(e, Label) and e.append}
        labels = visit(item, labels | lists)
    return found


class GuardIndex:
    """For a grammar that has passed the checks.

    Two guards may read alike and still be different ones, so they go by their identity.
    """

    def __init__(self, grammar: Grammar) -> None:
        self._names: dict[int, str] = {}
        self._labels: dict[int, tuple[str, ...]] = {}
        if not grammar.guards:
            return
        self._nullable = nullable_rules(grammar)
        self._bodies = rule_bodies(grammar)
        taken = set(grammar.rule)
        for rule in grammar.rules:
            guards = [g for a in rule.alternatives for g in guards_with_labels(a)]
            for number, (guard, visible) in enumerate(guards, 1):
                name = rule.name if number == 1 else f"{rule.name} {number}"
                while number > 1 and name in taken:
                    name += "'"
                taken.add(name)
                self._names[id(guard)] = name
                uses = read_action(guard.test.code).uses
                self._labels[id(guard)] = tuple(sorted(visible.intersection(uses)))

    def name(self, guard: Guard) -> str:
        """That of its rule, with a number after the first."""
        return self._names[id(guard)]

    def labels(self, guard: Guard) -> tuple[str, ...]:
        """The labels that it uses."""
        return self._labels[id(guard)]

    def labels_in(self, alternative: Alternative) -> set[str]:
        """The labels that any of its guards uses."""
        exprs = walk(*alternative.items) if self._names else ()
        return {name for e in exprs if isinstance(e, Guard) for name in self.labels(e)}

    def leading(self, subject: Alternative | Expr) -> frozenset[str]:
        """The names of the guards that it can reach before it has read a token."""
        if not self._names:
            return frozenset()
        expr = Sequence(subject.items) if isinstance(subject, Alternative) else subject
        rules = reachable(
            self._first_rules(expr), lambda name: self._first_rules(self._bodies[name])
        )
        bodies = [expr, *(self._bodies[name] for name in rules)]
        leaves = (leaf for body in bodies for leaf in self._leaves(body))
        return frozenset(self.name(leaf) for leaf in leaves if isinstance(leaf, Guard))

    def _leaves(self, expr: Expr) -> Iterator[Expr]:
        return leading(expr, lambda part: is_nullable(part, self._nullable))

    def _first_rules(self, expr: Expr) -> list[str]:
        return [leaf.name for leaf in self._leaves(expr) if isinstance(leaf, RuleRef)]

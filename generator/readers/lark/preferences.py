"""Orders and marks alternatives so that, of several parses, Lark's comes first."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from collections.abc import Sequence as Items
from dataclasses import replace
from functools import cache, partial
from typing import TypeVar

from ...facts import is_nullable, leading, nullable_rules
from ...graphs import components, reachable
from ...model import (
    Alternative,
    Choice,
    Drop,
    Expr,
    Grammar,
    Rule,
    RuleRef,
    Sequence,
    TokenRef,
    children,
)
from ...scanning.longest import best_order
from .lalr import Owner
from .shapes import items_of, rebuild_rule, rebuild_rules

T = TypeVar("T")
_MAX_SHIFTS = 5_000  # beyond this a grammar is far too ambiguous to be meant for LALR


def prefer_shifts(grammar: Grammar, shifts: set[tuple[Owner, Owner]]) -> Grammar:
    """Options and loops go on as it is. This sees to choices and to binary operators."""
    if shifts and len(shifts) <= _MAX_SHIFTS:
        grammar = replace(
            grammar, rules=tuple(map(_Shifts(grammar, shifts).sort, grammar.rules))
        )
    return replace(grammar, rules=tuple(map(_group_to_the_right, grammar.rules)))


class _Shifts:
    def __init__(self, grammar: Grammar, shifts: set[tuple[Owner, Owner]]) -> None:
        self.grammar = grammar
        self.nullable = partial(is_nullable, nullable=nullable_rules(grammar))
        self.openers = cache(partial(self._corners, leading))
        self.closers = cache(partial(self._corners, _trailing))
        self.shifts = [pair for pair in shifts if pair[0] != pair[1]]
        self.contested = {stop[0] for stop, _ in shifts}

    def _corners(
        self, side: Callable[[Expr, Callable[[Expr], bool]], Iterator[Expr]], name: str
    ) -> list[str]:
        bodies = (Sequence(a.items) for a in self.grammar.rule[name].alternatives)
        leaves = (leaf for body in bodies for leaf in side(body, self.nullable))
        return [leaf.name for leaf in leaves if isinstance(leaf, RuleRef)]

    def sort(self, rule: Rule) -> Rule:
        options = [
            (Sequence(alternative.items), (rule.name, index))
            for index, alternative in enumerate(rule.alternatives)
        ]
        rule = replace(rule, alternatives=self._sorted(rule.alternatives, options))

        def sort_group(expr: Expr) -> Expr:
            if not isinstance(expr, Choice):
                return expr
            ordered = self._sorted(expr.options, [(o, None) for o in expr.options])
            if rule.name in self.contested:
                ordered = _longer_first(ordered)
            return replace(expr, options=ordered)

        return rebuild_rule(rule, sort_group)

    def _sorted(
        self, things: Items[T], options: Items[tuple[Expr, Owner | None]]
    ) -> tuple[T, ...]:
        """An option that can be going on where another would stop comes before it."""
        if len(things) < 2:
            return tuple(things)
        holders: dict[str | Owner, set[int]] = {}
        for index, (expr, owner) in enumerate(options):
            roots = (
                e.name for e in leading(expr, self.nullable) if isinstance(e, RuleRef)
            )
            for held in (*reachable(roots, self.openers), owner or ""):
                holders.setdefault(held, set()).add(index)

        def holding(owner: Owner) -> set[int]:
            return holders.get(owner, set()) | holders.get(owner[0], set())

        before: list[set[int]] = [set() for _ in things]
        for stop, go_on in self.shifts:
            short, long = holding(stop) - holding(go_on), holding(go_on) - holding(stop)
            if short and long:
                first, last = (
                    (short, long) if self._dangles(stop, go_on) else (long, short)
                )
                for index in last:
                    before[index] |= first
        return tuple(things[index] for index in best_order(before))

    def _dangles(self, stop: Owner, go_on: Owner) -> bool:
        """Whether the short one can end in the long one, as with a dangling else. Then the
        outer use must be the short one, for the inner to go on.
        """
        body = Sequence(self.grammar.rule[stop[0]].alternatives[stop[1]].items)
        roots = (
            e.name for e in _trailing(body, self.nullable) if isinstance(e, RuleRef)
        )
        return go_on[0] in reachable(roots, self.closers)


def _trailing(expr: Expr, nullable: Callable[[Expr], bool]) -> Iterator[Expr]:
    if isinstance(expr, RuleRef):
        yield expr
    for part in reversed(children(expr)):
        yield from _trailing(part, nullable)
        if not isinstance(expr, Choice) and not nullable(part):
            return


def _longer_first(options: tuple[Expr, ...]) -> tuple[Expr, ...]:
    """Each option after those that it is the start of."""
    rows = [
        tuple(i.item if isinstance(i, Drop) else i for i in items_of(o))
        for o in options
    ]
    longer: dict[tuple[Expr, ...], set[int]] = {}
    for index, row in enumerate(rows):
        for end in range(1, len(row)):
            longer.setdefault(row[:end], set()).add(index)
    return tuple(options[i] for i in best_order([longer.get(r, set()) for r in rows]))


def _group_to_the_right(rule: Rule) -> Rule:
    """A shift at every operator puts them all on one level, grouping to the right."""

    def operands(alternative: Alternative) -> int:
        items = alternative.items
        ends = (items[0], items[-1]) if len(items) > 1 else ()
        return ends.count(RuleRef(rule.name))

    if 2 not in map(operands, rule.alternatives):
        return rule
    first, *others = filter(operands, rule.alternatives)
    alternatives = (
        *(a for a in rule.alternatives if not operands(a)),
        replace(first, associativity="right"),
        *(replace(other, same_level=True) for other in others),
    )
    return replace(rule, alternatives=alternatives)


def prefer_priorities(grammar: Grammar, priorities: Mapping[str, int]) -> Grammar:
    """In every choice, the option whose symbols have the higher priority comes first."""
    if not priorities:
        return grammar
    scores = dict(priorities)

    def score(expr: Expr) -> int:
        if isinstance(expr, RuleRef | TokenRef):
            return scores.get(expr.name, 0)
        parts = map(score, children(expr))
        return max(parts) if isinstance(expr, Choice) else sum(parts)

    def units(name: str) -> list[Expr]:
        rows = (alternative.items for alternative in grammar.rule[name].alternatives)
        return [row[0] for row in rows if len(row) == 1]

    def callees(name: str) -> list[str]:
        return [unit.name for unit in units(name) if isinstance(unit, RuleRef)]

    # A rule without a priority has that of the best symbol which it can consist of.
    for group in components(grammar.rule, callees):
        for name in group:
            scores.setdefault(name, max(map(score, units(name)), default=0))

    def sort_group(expr: Expr) -> Expr:
        if not isinstance(expr, Choice):
            return expr
        return replace(
            expr, options=tuple(sorted(expr.options, key=lambda o: -score(o)))
        )

    def sort_rule(rule: Rule) -> Rule:
        def rank(a: Alternative) -> tuple[bool, int]:
            is_marked = bool(a.associativity or a.same_level)
            return is_marked, 0 if is_marked else -score(Sequence(a.items))

        return replace(rule, alternatives=tuple(sorted(rule.alternatives, key=rank)))

    grammar = rebuild_rules(grammar, sort_group)
    return replace(grammar, rules=tuple(map(sort_rule, grammar.rules)))

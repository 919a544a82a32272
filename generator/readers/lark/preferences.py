"""Orders and annotates alternatives so that, of several parses, Lark's comes first."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from collections.abc import Sequence as Items
from dataclasses import replace
from functools import partial, reduce
from itertools import product
from operator import or_
from typing import TypeVar

from ...checks.operators import calls_binary_operator
from ...grammar.model import (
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
from ...grammar.properties import is_nullable, leading, nullable_rules, rule_bodies
from ...graphs import components, cycles, topological_order
from .lalr import Owner, gather
from .shapes import items_of, rebuild_rule, rebuild_rules

T = TypeVar("T")
_Side = Callable[[Expr, Callable[[Expr], bool]], Iterator[Expr]]
_MAX_SHIFTS = 20_000  # beyond this a grammar is far too ambiguous to be meant for LALR


def prefer_shifts(grammar: Grammar, shifts: set[tuple[Owner, Owner]]) -> Grammar:
    """Options and loops go on as it is. This sees to choices and to binary operators."""
    if shifts and len(shifts) <= _MAX_SHIFTS:
        grammar = replace(
            grammar, rules=tuple(map(_Shifts(grammar, shifts).sort, grammar.rules))
        )
    return replace(grammar, rules=tuple(map(_group_to_the_right, grammar.rules)))


class _Shifts:
    """Each conflict is a bit. `stops` has, for an alternative or for all that a rule can
    start with, the conflicts in which that could end, and `goes` those in which it goes on.
    """

    def __init__(self, grammar: Grammar, shifts: set[tuple[Owner, Owner]]) -> None:
        self.nullable = partial(is_nullable, nullable=nullable_rules(grammar))
        self.contested = {stop.rule for stop, _ in shifts}
        stops: dict[Owner | str, int] = defaultdict(int)
        goes: dict[Owner | str, int] = defaultdict(int)
        for bit, (stop, go_on) in enumerate(sorted(shifts)):
            stops[stop] |= 1 << bit
            goes[go_on] |= 1 << bit
        openers = self._corners(grammar, leading)
        self.stops, self.goes = gather(stops, openers), gather(goes, openers)
        # The short one can end in the long one, as with a dangling else.
        closers = self._corners(grammar, _trailing)
        endings = gather(goes, closers)
        self.dangling = 0
        for owner, bits in stops.items():
            for name in closers[owner]:
                self.dangling |= bits & endings[name]

    def _corners(
        self, grammar: Grammar, side: _Side
    ) -> dict[Owner | str, list[Owner | str]]:
        """A rule leads to its alternatives, and each of those to the rules at one side."""
        found: dict[Owner | str, list[Owner | str]] = defaultdict(list)
        for rule in grammar.rules:
            for index, alternative in enumerate(rule.alternatives):
                owner = Owner(rule.name, index)
                found[rule.name].append(owner)
                found[owner] += self._rules(Sequence(alternative.items), side)
        return found

    def _rules(self, expr: Expr, side: _Side) -> list[str]:
        return [e.name for e in side(expr, self.nullable) if isinstance(e, RuleRef)]

    def sort(self, rule: Rule) -> Rule:
        owners = [[Owner(rule.name, index)] for index in range(len(rule.alternatives))]
        rule = replace(rule, alternatives=self._sorted(rule.alternatives, owners))

        def sort_group(expr: Expr) -> Expr:
            if not isinstance(expr, Choice):
                return expr
            openers = [self._rules(option, leading) for option in expr.options]
            ordered = self._sorted(expr.options, openers)
            if rule.name in self.contested:
                ordered = _longer_first(ordered)
            return replace(expr, options=ordered)

        return rebuild_rule(rule, sort_group)

    def _sorted(
        self, options: Items[T], openers: Items[Items[Owner | str]]
    ) -> tuple[T, ...]:
        """An option that goes on where another would stop comes before it. If they dangle
        it comes after, since the outer use must be the short one for the inner to go on.
        """
        short, long = {}, {}
        for index, keys in enumerate(openers):
            stops = reduce(or_, (self.stops[key] for key in keys), 0)
            goes = reduce(or_, (self.goes[key] for key in keys), 0)
            if stops != goes:
                short[index], long[index] = stops & ~goes, goes & ~stops
        before: list[set[int]] = [set() for _ in options]
        for one, other in product(short, long):
            if (conflicts := short[one] & long[other]) & self.dangling:
                before[other].add(one)
            elif conflicts:
                before[one].add(other)
        return tuple(options[index] for index in topological_order(before))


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
    return tuple(
        options[i] for i in topological_order([longer.get(r, set()) for r in rows])
    )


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


def with_indirect_operators(grammar: Grammar) -> Grammar:
    """Makes an operator table of `e: sum | NUM` with `sum: e "+" e`, where one can be built."""
    nullable = nullable_rules(grammar)
    can_be_empty = partial(is_nullable, nullable=nullable)
    corners = {
        name: [e.name for e in leading(body, can_be_empty) if isinstance(e, RuleRef)]
        for name, body in rule_bodies(grammar).items()
    }
    tables = {}
    for group in cycles(corners, corners.__getitem__):
        rules = [grammar.rule[name] for name in group]
        if not nullable.isdisjoint(group):
            continue
        # A cycle has room for one table, and all its recursion must pass through that.
        for rule in [r for r in rules if r.is_operator_table] or rules:
            others = [r for r in rules if r is not rule]
            table = _with_marks(rule, grammar)
            if table == rule or any(other.is_operator_table for other in others):
                continue
            names = [other.name for other in others]
            inner = {name: [c for c in corners[name] if c in names] for name in names}
            if not cycles(inner, inner.__getitem__):
                tables[rule.name] = table
                break
    return replace(grammar, rules=tuple(tables.get(r.name, r) for r in grammar.rules))


def _with_marks(rule: Rule, grammar: Grammar) -> Rule:
    plain, operators = [], []
    for alternative in rule.alternatives:
        if alternative.is_annotated or calls_binary_operator(
            grammar, rule, alternative
        ):
            operators.append(replace(alternative, associativity=None, same_level=True))
        else:
            plain.append(alternative)
    if len(operators) == sum(a.is_annotated for a in rule.alternatives):
        return rule
    operators[0] = replace(operators[0], associativity="right", same_level=False)
    return replace(rule, alternatives=(*plain, *operators))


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
            if a.is_annotated:
                return True, 0
            return False, -score(Sequence(a.items))

        return replace(rule, alternatives=tuple(sorted(rule.alternatives, key=rank)))

    grammar = rebuild_rules(grammar, sort_group)
    return replace(grammar, rules=tuple(map(sort_rule, grammar.rules)))

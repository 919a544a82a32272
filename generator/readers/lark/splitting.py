"""Narrows expressions to those matches that have a certain count of tokens or children."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from enum import Enum

from ...diagnostics import GrammarError, error
from ...grammar.model import (
    Choice,
    Drop,
    Expr,
    Grammar,
    Option,
    Placeholder,
    Repeat,
    Rule,
    RuleRef,
    Sequence,
    walk,
)
from ..naming import fresh
from .shapes import (
    EMPTY,
    all_of,
    any_of,
    items_of,
    loop,
)

MAX_SPLITTING = 200_000  # parts that may be built to split expressions by a count


class Count(Enum):
    """The values name the rules that are made for them."""

    NONE = "empty"
    ONE = "single"
    SOME = "nonempty"
    MANY = "several"


class Splitter:
    """A rule that `varies` gets a variant for each count, and any other counts as one.

    With `counts_drops` the counts are of tokens, and without it of children.
    """

    def __init__(
        self, grammar: Grammar, varies: Callable[[str], bool], counts_drops: bool
    ) -> None:
        self.rules, self.varies, self.counts_drops = grammar.rule, varies, counts_drops
        self.taken = set(grammar.rule)
        self.names: dict[tuple[str, Count], str] = {}
        self.pending: deque[tuple[str, Count]] = deque()
        self.work = 0

    def variants(self) -> list[tuple[Rule, str]]:
        """The rules that the results so far refer to, each with its original's name."""
        found = []
        while self.pending:
            name, count = self.pending.popleft()
            rule = self.rules[name]
            alternatives = tuple(
                replace(a, items=items_of(part))
                for a in rule.alternatives
                if (part := self.having(count, Sequence(a.items, position=a.position)))
            )
            variant = replace(
                rule, name=self.names[name, count], alternatives=alternatives
            )
            found.append((variant, name))
        return found

    def having(self, count: Count, expr: Expr) -> Expr | None:
        at = expr.position
        self.work += sum(1 for _ in walk(expr))
        if self.work > MAX_SPLITTING:
            message = "too much of this can be empty for descant to take it apart"
            remedy = (
                "make the repeated part consume a token, or take `?` off the template"
            )
            raise GrammarError([error("too-large", message, at, remedy)])
        match expr:
            case Choice(options):
                return any_of([self.having(count, option) for option in options], at)
            case Option(item):
                blank = EMPTY if count is Count.NONE else None
                return any_of([self.having(count, item), blank], at)
            case Sequence((item,)):
                return self.having(count, item)
            case Sequence((_, _, *_) as items):
                half = len(items) // 2
                front, back = (
                    Sequence(p, position=at) for p in (items[:half], items[half:])
                )
                return self._pair(count, front, back)
            case Repeat():
                return self._loop(count, expr)
            case RuleRef(name) if self.varies(name):
                return replace(expr, name=self._variant(name, count))
        uncounted = Placeholder if self.counts_drops else Drop
        weightless = expr == EMPTY or isinstance(expr, uncounted)
        fitting = (Count.NONE,) if weightless else (Count.ONE, Count.SOME)
        return expr if count in fitting else None

    def _pair(self, count: Count, front: Expr, back: Expr) -> Expr | None:
        at = front.position
        options = []
        for first, second in _SUMS[count]:
            if start := self.having(first, front):
                options.append(
                    all_of([start, self.having(second, back) if second else back], at)
                )
        return any_of(options, at)

    def _loop(self, count: Count, repeat: Repeat) -> Expr | None:
        at, item = repeat.position, repeat.item
        blank = self.having(Count.NONE, item)
        if count is Count.NONE:
            if self.counts_drops or not blank:
                return blank if repeat.at_least_one else EMPTY
            return replace(repeat, item=blank)
        # Iterations without children may come first. None is without tokens.
        gap = EMPTY if self.counts_drops else loop(blank, at)
        rest = loop(item, at)
        if count is Count.MANY:
            options = [
                all_of([self.having(Count.MANY, item), rest], at),
                all_of(
                    [self.having(Count.ONE, item), self.having(Count.SOME, rest)], at
                ),
            ]
            return all_of([gap, any_of(options, at)], at)
        return all_of(
            [gap, self.having(count, item), gap if count is Count.ONE else rest], at
        )

    def _variant(self, name: str, count: Count) -> str:
        if (name, count) not in self.names:
            variant = fresh(f"{name}_{count.value}", self.taken)
            self.names[name, count] = variant
            self.pending.append((name, count))
        return self.names[name, count]


# The ways to share a count between two parts in a row. None stands for any count.
_SUMS: dict[Count, list[tuple[Count, Count | None]]] = {
    Count.NONE: [(Count.NONE, Count.NONE)],
    Count.ONE: [(Count.ONE, Count.NONE), (Count.NONE, Count.ONE)],
    Count.SOME: [(Count.SOME, None), (Count.NONE, Count.SOME)],
    Count.MANY: [
        (Count.MANY, None),
        (Count.ONE, Count.SOME),
        (Count.NONE, Count.MANY),
    ],
}

"""Derivations of a sentence in the grammar as written, by Earley's algorithm.

The chart is a shared forest. At most `limit` derivations are read off each of its nodes,
so the work is polynomial however ambiguous the grammar is. Nothing here recurses.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from itertools import islice

from ..grammar.model import Grammar
from ..grammar.vocabulary import EOF, Vocabulary
from .bnf import Nonterminal, Production, productions_of
from .precedence import FREE, Bounds, operators_of

BUDGET = 400_000  # steps for one sentence, about a second


@dataclass(frozen=True, eq=False, repr=False)
class Derivation:
    """`production` derives the tokens from `start` up to `end`. A leaf is a kind."""

    production: Production
    children: tuple[Derivation | str, ...]
    start: int
    end: int


def derivations(
    grammar: Grammar,
    vocabulary: Vocabulary,
    start: str,
    kinds: Sequence[str],
    limit: int = 2,
) -> list[Derivation]:
    """For one sentence. A `Deriver` saves preparing the grammar again for the next."""
    return Deriver(grammar, vocabulary).derivations(start, kinds, limit)


class Deriver:
    def __init__(self, grammar: Grammar, vocabulary: Vocabulary) -> None:
        self.rules = productions_of(grammar, vocabulary)
        self.operators = operators_of(grammar, self.rules)

    def derivations(
        self, start: str, kinds: Sequence[str], limit: int = 2, budget: int = BUDGET
    ) -> list[Derivation]:
        """Up to `limit` distinct derivations; none if `budget` steps aren't enough.

        Groupings that an operator table rules out don't count. `EOF` may end `kinds`.
        """
        tokens = list(kinds)
        while tokens and tokens[-1] == EOF:
            tokens.pop()
        chart = _Chart(self, tokens, limit, budget)
        try:
            chart.fill(self.rules[start])
            return chart.read(self.rules[start])
        except _OverBudget:
            return []


class _OverBudget(Exception):
    pass


_Item = tuple[Production, int, int]  # the dot is before `body[dot]`; then the origin
_Row = tuple["Derivation | str", ...]
_Goal = tuple[_Item, int, Bounds]  # the ways to reach an item at an index


class _Chart:
    def __init__(
        self, deriver: Deriver, tokens: list[str], limit: int, budget: int
    ) -> None:
        self.operators = deriver.operators
        self.tokens = tokens
        self.limit = limit
        self.budget = budget
        # For each index and item, the places where the symbol before the dot may start.
        self.splits: list[dict[_Item, list[int]]] = [{} for _ in range(len(tokens) + 1)]
        self.complete: dict[tuple[Nonterminal, int, int], list[Production]] = {}

    def spend(self) -> None:
        self.budget -= 1
        if self.budget < 0:
            raise _OverBudget

    def fill(self, start: Nonterminal) -> None:
        waiting: dict[tuple[Nonterminal, int], list[_Item]] = {(start, 0): []}
        self.splits[0] = {(production, 0, 0): [] for production in start.productions}
        for index, items in enumerate(self.splits):
            agenda = list(items)
            token = self.tokens[index] if index < len(self.tokens) else EOF
            while agenda:
                production, dot, origin = item = agenda.pop()
                if dot == len(production.body):
                    ways = self.complete.setdefault(
                        (production.head, origin, index), []
                    )
                    ways.append(production)
                    if len(ways) == 1:
                        for parent in waiting[production.head, origin]:
                            agenda += self.advance(parent, origin, index)
                    continue
                symbol = production.body[dot]
                if isinstance(symbol, Nonterminal):
                    if (symbol, index) not in waiting:
                        for predicted in symbol.productions:
                            self.spend()
                            agenda.append((predicted, 0, index))
                    waiting.setdefault((symbol, index), []).append(item)
                    if (symbol, index, index) in self.complete:
                        agenda += self.advance(item, index, index)
                elif symbol == token == EOF:
                    agenda += self.advance(item, index, index)
                elif symbol == token:
                    self.advance(item, index, index + 1)

    def advance(self, item: _Item, split: int, index: int) -> list[_Item]:
        """Moves the dot over a symbol that spans `split:index`; gives the item if new."""
        self.spend()
        production, dot, origin = item
        moved = (production, dot + 1, origin)
        splits = self.splits[index].setdefault(moved, [])
        splits.append(split)
        return [moved] if len(splits) == 1 else []

    def read(self, start: Nonterminal) -> list[Derivation]:
        """Runs `trees` and `rows`, which yield a goal where they would call `rows`."""
        known: dict[_Goal, list[_Row]] = {}
        stack: list[tuple[_Goal, Generator[_Goal, list[_Row], list[_Row]]]] = []
        root = self.trees(start, 0, len(self.tokens), FREE)
        answer: list[_Row] | None = None
        while True:
            running = stack[-1][1] if stack else root
            try:
                goal = next(running) if answer is None else running.send(answer)
            except StopIteration as stop:
                if not stack:
                    return list(stop.value)
                answer = known[stack.pop()[0]] = stop.value
                continue
            self.spend()
            answer = known.get(goal)
            if answer is None:
                known[goal] = []  # only a cycle, such as `EOF*`, comes back for this
                stack.append((goal, self.rows(*goal)))

    def trees(
        self, head: Nonterminal, start: int, end: int, bounds: Bounds
    ) -> Generator[_Goal, list[_Row], list[Derivation]]:
        found: list[Derivation] = []
        ways = self.complete.get((head, start, end), [])
        for production in sorted(ways, key=lambda way: way.number):
            operator = self.operators.get(production)
            if len(found) < self.limit and (not operator or operator.allows(bounds)):
                item = (production, len(production.body), start)
                rows = yield (item, end, bounds if operator else FREE)
                found += (Derivation(production, row, start, end) for row in rows)
        return found[: self.limit]

    def rows(
        self, item: _Item, end: int, bounds: Bounds
    ) -> Generator[_Goal, list[_Row], list[_Row]]:
        production, dot, origin = item
        if dot == 0:
            return [()]
        symbol, inner = production.body[dot - 1], FREE
        if operator := self.operators.get(production):
            if dot == 1 and operator.left_operand:
                inner = operator.left(bounds)
            elif dot == len(production.body) and operator.right_operand:
                inner = operator.right(bounds)
        found: list[_Row] = []
        for split in sorted(self.splits[end][item], reverse=True):
            lasts: Sequence[Derivation | str]
            if isinstance(symbol, str):
                lasts = [symbol]
            else:
                lasts = yield from self.trees(symbol, split, end, inner)
            if lasts:
                firsts = yield ((production, dot - 1, origin), split, bounds)
                joined = ((*first, last) for first in firsts for last in lasts)
                found += islice(joined, self.limit - len(found))
            if len(found) == self.limit:
                break
        return found

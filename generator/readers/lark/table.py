"""The parse table that Lark's LALR parser would have, to find where descant differs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from ...grammar.model import Alternative, Grammar, Rule, RuleRef, TokenRef
from .lalr import END, Items, State
from .productions import Production, Productions

_MAX_REDUCTIONS = 1_000  # before one token; only a cyclic grammar needs more


@dataclass(frozen=True)
class Conflict:
    """Before `terminal`, Lark could end `reduced`, but prefers to shift in `rivals`, or to
    reduce the first of them. If it has no way to choose, it refuses the grammar.
    """

    terminal: str
    reduced: Production
    rivals: tuple[Production, ...]
    is_shift: bool
    is_refused: bool = False


@dataclass(frozen=True)
class _Row:
    """`reductions` have the bits of their lookaheads, and the highest priority is first."""

    moves: dict[str, int]
    reductions: list[tuple[int, Production]]


class Table:
    """The first states are those of the `roots`. Raises TooLarge."""

    def __init__(
        self, grammar: Grammar, roots: list[str], priorities: Mapping[str, int]
    ) -> None:
        self.productions = Productions(grammar)
        self.roots = roots
        self._priorities = priorities
        items = Items(self._plain_grammar())
        self._bit = items.bit
        self._names: dict[int, frozenset[str]] = {}
        self._rows: list[_Row] = []
        # What Lark's lexer tries in each state.
        self.expected: list[frozenset[str]] = []
        self.conflicts: list[Conflict] = []
        for state in items.states(roots):
            self._add(state)
        self.conflicts = list(dict.fromkeys(self.conflicts))

    def _plain_grammar(self) -> Grammar:
        of = self.productions.of

        def alternative(production: Production) -> Alternative:
            refs = (RuleRef(s) if s in of else TokenRef(s) for s in production.symbols)
            return Alternative(tuple(refs))

        return Grammar(tuple(Rule(r, tuple(map(alternative, of[r]))) for r in of))

    def _add(self, state: State) -> None:
        of = self.productions.of
        reductions = [
            (follow, of[item.owner.rule][item.owner.alternative])
            for item, follow in state.follows.items()
            if item.final
        ]
        reductions.sort(key=lambda reduction: -self._priority(reduction[1]))
        self._rows.append(_Row(state.moves, reductions))
        expected = shifted = sum(self._bit.get(symbol, 0) for symbol in state.moves)
        for index, (follow, reduced) in enumerate(reductions):
            for terminal in sorted(self._terminals(follow & expected)):
                bit = self._bit[terminal]
                better = [other for bits, other in reductions[:index] if bits & bit]
                if better:
                    is_tie = self._priority(better[0]) == self._priority(reduced)
                    conflict = Conflict(terminal, reduced, (better[0],), False, is_tie)
                    self.conflicts.append(conflict)
                if bit & shifted:
                    rivals = tuple(self._shifting(state, terminal))
                    self.conflicts.append(Conflict(terminal, reduced, rivals, True))
            expected |= follow
        self.expected.append(self._terminals(expected))

    def _shifting(self, state: State, terminal: str) -> Iterator[Production]:
        for item in state.follows:
            if any(after.symbol == terminal for after in item.next):
                yield self.productions.of[item.owner.rule][item.owner.alternative]

    def _priority(self, production: Production) -> int:
        return self._priorities.get(production.rule, 0)

    def _terminals(self, bits: int) -> frozenset[str]:
        if bits not in self._names:
            self._names[bits] = frozenset(
                n for n, bit in self._bit.items() if bits & bit
            )
        return self._names[bits]

    @cached_property
    def followers(self) -> dict[str, set[str]]:
        """For each terminal, those that can come next."""
        found: dict[str, set[str]] = {name: set() for name in self._bit}
        for symbol, state in {move for row in self._rows for move in row.moves.items()}:
            if symbol in found:
                found[symbol] |= self.expected[state]
        return found

    def reduced_before(self, stack: list[int], terminal: str) -> list[int]:
        """The stack of states once the parser has made all its reductions."""
        stack = list(stack)
        bit = self._bit[terminal]
        for _ in range(_MAX_REDUCTIONS):
            row = self._rows[stack[-1]]
            ending = (production for bits, production in row.reductions if bits & bit)
            production = next(ending, None)
            if terminal in row.moves or production is None or self.is_whole(stack, bit):
                break
            del stack[len(stack) - len(production.symbols) :]
            stack.append(self._rows[stack[-1]].moves[production.rule])
        return stack

    def after(self, stack: list[int], terminal: str) -> list[int] | None:
        """The stack once the terminal is read, or None if it is an error."""
        stack = self.reduced_before(stack, terminal)
        if self.is_whole(stack, self._bit[terminal]):
            return stack
        state = self._rows[stack[-1]].moves.get(terminal)
        return None if state is None else [*stack, state]

    def is_whole(self, stack: list[int], bit: int) -> bool:
        """Whether the input ends, and the stack holds only the root."""
        root = stack[0]
        return bit == self._bit[END] and stack[1:] == [
            self._rows[root].moves[self.roots[root]]
        ]

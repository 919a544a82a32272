"""Finds the first whole parse, with a pass forwards and a pass back."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import cache

from ..errors.syntax import Mismatch
from ..recogniser.points import RULE_END, RulePoint, link
from .automaton import Automaton, TooMuchWork
from .readings import Answers, Move, Readings
from .search import search

# An ambiguous text can reach one place in many ways. Finding those costs time too, so it
# is done only in a state with more readings than this.
WORTH_PRUNING = 50

# The work that even the shortest text may spend on building the automaton.
BASIC_BUDGET = 100_000


def first_parse(start: object, kinds: list[str]) -> list[Answers]:
    """The answers at each token that give the first whole parse. Mismatch if none do."""
    with suppress(TooMuchWork, RecursionError):
        path = AutomatonPath(Automaton(budget=BASIC_BUDGET + 10 * len(kinds)), start)
        read_all(path, kinds)
        return path.trace_back()
    return search(start, kinds)


def read_all(path: AutomatonPath, kinds: list[str]) -> None:
    if not path.read(kinds):
        raise Mismatch


class AutomatonPath:
    """The way that a text takes through the automaton.

    After a token such as an opening bracket, where no reading can end, the outer readings
    are set aside. They are joined again once one of the innermost rules can end.
    """

    def __init__(self, automaton: Automaton, start: object) -> None:
        self.automaton = automaton
        self.readings = automaton.at(whole_text(start))
        self.set_aside: list[Readings] = []
        self.moves: list[Move | None] = []  # None where readings were set aside

    def read(self, kinds: Iterable[str]) -> bool:
        """Go on over these tokens, and say whether any reading is left.

        `readings` is up to date whenever the next kind is asked for.
        """
        automaton, set_aside, moves = self.automaton, self.set_aside, self.moves
        readings = self.readings
        for kind in kinds:
            move = readings.moves.get(kind) or automaton.move(readings, kind)
            moves.append(move)
            readings = move.target
            while readings.can_end and set_aside:
                outer = set_aside.pop()
                move = outer.moves.get(readings) or automaton.join(outer, readings)
                moves.append(move)
                readings = move.target
            if readings.count > WORTH_PRUNING:
                move = automaton.prune(readings, frozenset())
                moves.append(move)
                readings = move.target
            if readings.is_open:
                if not readings.branches:
                    return False
                set_aside.append(readings)
                moves.append(None)
                readings = readings.inner or automaton.innermost(readings)
            self.readings = readings
        return True

    def trace_back(self) -> list[Answers]:
        """Follow the best reading of the whole text back to the first token."""
        found = []
        outer_ranks: list[int] = []
        rank = 0
        for move in reversed(self.moves):
            if move is None:
                rank = outer_ranks.pop()
                continue
            rank, answers = move.traces.get(rank) or self.automaton.trace(move, rank)
            if move.reads:
                found.append(answers)
            elif move.inner_count:
                outer_ranks.append(rank // move.inner_count)
                rank %= move.inner_count
        found.reverse()
        return found


@cache
def whole_text(start: object) -> RulePoint:
    return link((start, "EOF"), RULE_END, RULE_END)

"""Builds the automaton behind `viable`, a move at a time, as texts need it."""

from __future__ import annotations

from collections import defaultdict
from functools import cache
from typing import Any

from ..recogniser.ambiguous import steps_from
from ..recogniser.points import RULE_END, RulePoint, entry_of
from .readings import (
    FINISHED,
    NO_ANSWERS,
    Answers,
    Branch,
    Move,
    Origin,
    Readings,
    add_branches,
    in_turn,
    stand_in_for,
)


class TooMuchWork(Exception):
    """A very ambiguous text can have more Readings than are worth listing."""


class ReadingsCache:
    """Equal Readings are one object, so a context that comes again costs one look-up."""

    LIMIT = 2**18

    def __init__(self) -> None:
        self.by_branches: dict[tuple[Branch, ...], Readings] = {}
        self.size = 0


shared_cache = cache(ReadingsCache)


class Automaton:
    """Adds what one parse needs to the cache that all share, within a `budget` of work."""

    def __init__(self, budget: int) -> None:
        self.budget = budget
        self.cache = shared_cache()

    def spend(self, work: int) -> None:
        self.cache.size += work
        if self.cache.size > self.cache.LIMIT and self.cache is shared_cache():
            shared_cache.cache_clear()  # parses that are under way keep the old one
        self.budget -= work
        if self.budget < 0:
            raise TooMuchWork

    def readings(self, branches: tuple[Branch, ...]) -> Readings:
        known = self.cache.by_branches
        return known.get(branches) or known.setdefault(branches, Readings(branches))

    def at(self, point: RulePoint) -> Readings:
        return self.readings(((None, point),))

    def move(self, readings: Readings, kind: str, may_end: bool = False) -> Move:
        """Read a token. With `may_end`, the caller of the rule could read it instead."""
        known = readings.moves_or_ends if may_end else readings.moves
        if kind in known:
            return known[kind]

        # Depth first, best first. An entry is a branch and its Origin, or else
        # readings that have read the token and only wait for their place in the order.
        pending: list[tuple[Any, RulePoint, Origin]] = []
        rank = readings.count
        for callee, point in reversed(readings.branches):
            rank -= callee.count if callee else 1
            pending.append((callee, point, Origin(rank, NO_ANSWERS)))
        origins: dict[Branch, Origin] = {}
        seen: set[RulePoint] = set()
        end, preferred = None, 0
        while pending:
            callee, point, origin = pending.pop()
            rank, answers, has_read, _ = origin
            if has_read:
                add_branches(origins, callee, point, origin)
            elif callee:
                first = point.first()
                goes_on = kind in first or may_end and not end and None in first
                may_return = goes_on and callee.can_end and point not in seen
                inner = self.move(callee, kind, may_return)
                if inner.target.branches:
                    add_branches(
                        origins, inner.target, point, Origin(rank, answers, inner)
                    )
                if inner.rest:
                    origin = Origin(rank, answers, inner, inner.target.count)
                    pending.append((inner.rest, point, origin))
                if inner.end:
                    answers = in_turn(answers, inner.end.answers)
                    pending.append(
                        (None, point, Origin(rank + inner.end.rank, answers))
                    )
            elif point not in seen and point.admits(kind):
                seen.add(point)
                if point.kinds:
                    origins.setdefault((None, point.after[0]), origin)
                elif point is not RULE_END:
                    pending += reversed(self.ways_on(point, kind, origin))
                elif may_end:
                    end, preferred = origin, len(origins)

        branches, rest = tuple(origins), None
        if end and preferred < len(branches):
            branches, rest = branches[:preferred], self.readings(branches[preferred:])
        move = Move(origins, self.readings(branches), rest, end)
        move.reads = True
        known[kind] = move
        self.spend(1 + len(readings.branches) + len(origins))
        return move

    def ways_on(
        self, point: RulePoint, kind: str, origin: Origin
    ) -> list[tuple[Readings | None, RulePoint, Origin]]:
        """From a point that reads nothing itself, best first."""
        if point.rule:
            return [(self.at(entry_of(point.rule)), point.after[0], origin)]
        if point.attempt and point.after[0].admits(kind):
            yes = in_turn(origin.answers, {point.attempt: (True,)})
            no = in_turn(origin.answers, {point.attempt: (False,)})
            return [
                (None, point.after[0], Origin(origin.rank, yes)),
                (None, point.after[1], Origin(origin.rank, no)),
            ]
        return [(None, step, origin) for step in steps_from(point, kind)]

    def innermost(self, readings: Readings) -> Readings:
        """The leaves alone. Going on with these, the states don't depend on nesting."""
        if not readings.innermost:
            branches: list[Branch] = []
            for callee, point in readings.branches:
                if callee:
                    branches += self.innermost(callee).branches
                else:
                    branches.append((self.at(point), stand_in_for(point)))
            readings.innermost = self.readings(tuple(dict.fromkeys(branches)))
            self.spend(len(branches))
        return readings.innermost

    def join(self, outer: Readings, inner: Readings) -> Move:
        """Put back what the `innermost` of `outer` have become.

        This move leads back to a pair of ranks: outer * inner.count + inner.
        """
        if inner in outer.moves:
            return outer.moves[inner]
        origins: dict[Branch, Origin] = {}
        rank = 0
        for callee, point in outer.branches:
            if callee:
                move = self.join(callee, inner)
                add_branches(
                    origins, move.target, point, Origin(rank, NO_ANSWERS, move)
                )
                rank += callee.count * inner.count
                continue
            for progress, stand_in in inner.branches:
                progress = progress or self.readings(FINISHED)
                if stand_in is stand_in_for(point):
                    add_branches(origins, progress, RULE_END, Origin(rank, NO_ANSWERS))
                rank += progress.count
        move = Move(origins, self.readings(tuple(origins)))
        move.inner_count = inner.count
        outer.moves[inner] = move
        self.spend(1 + len(outer.branches) + len(origins))
        return move

    def prune(self, readings: Readings, earlier: frozenset[Branch]) -> Move:
        """Drop each reading that goes on just as a better one does, here or in `earlier`."""
        if earlier in readings.moves:
            return readings.moves[earlier]
        # For each point to return to, the better branches of the rule that is called.
        better: dict[RulePoint, set[Branch]] = defaultdict(set)
        for callee, point in earlier:
            if callee:
                better[point].update(callee.branches)
        origins: dict[Branch, Origin] = {}
        rank = 0
        for callee, point in readings.branches:
            if callee:
                move = self.prune(callee, frozenset(better[point]))
                better[point].update(callee.branches)
                add_branches(
                    origins, move.target, point, Origin(rank, NO_ANSWERS, move)
                )
            elif (None, point) not in earlier:
                origins.setdefault((None, point), Origin(rank, NO_ANSWERS))
            rank += callee.count if callee else 1
        readings.moves[earlier] = move = Move(origins, self.readings(tuple(origins)))
        self.spend(1 + len(earlier) + len(readings.branches))
        return move

    def trace(self, move: Move, rank: int) -> tuple[int, Answers]:
        """For a reading after the move: its rank before it, and the answers between."""
        if rank not in move.traces:
            origin, within = move.origin_of(rank)
            before, answers = origin.offset + within, NO_ANSWERS
            if origin.move:
                before, answers = self.trace(origin.move, before)
            move.traces[rank] = origin.rank + before, in_turn(origin.answers, answers)
            self.spend(1)
        return move.traces[rank]

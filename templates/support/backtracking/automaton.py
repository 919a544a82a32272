"""Builds the automaton behind `viable`, a move at a time, as texts need it."""

from __future__ import annotations

from collections import defaultdict
from functools import cache
from typing import TypeAlias

from ..recogniser.ambiguous import steps_from
from ..recogniser.points import RULE_END, RulePoint, entry_of
from .readings import (
    FINISHED,
    Answers,
    Branch,
    Choices,
    Move,
    Origin,
    Readings,
    add_call,
    answers_for,
    origins_of,
    stand_in_for,
)

# A branch, with the rank and the choices that led to it. One that has an Origin has read
# the token, and only waits for its place in the order.
PendingBranch: TypeAlias = (
    "tuple[Readings | None, RulePoint, int, Choices, Origin | None]"
)


class TooMuchWork(Exception):
    """A very ambiguous text can have more Readings than are worth listing."""


class ReadingsCache:
    """Equal Readings are one object, so a context that comes again costs one look-up."""

    LIMIT = 2**18

    def __init__(self) -> None:
        self.by_branches: dict[tuple[Branch, ...], Readings] = {}
        self.traces: dict[tuple[int, Choices], tuple[int, Answers]] = {}
        self.size = 0


shared_cache = cache(ReadingsCache)


class Automaton:
    """Adds what one parse needs to the cache that all share, within a `budget` of work."""

    def __init__(self, budget: int) -> None:
        self.budget = budget
        self.cache = shared_cache()

    def spend(self, work: int) -> None:
        self.budget -= work
        if self.budget < 0:
            raise TooMuchWork

    def note_added(self, size: int) -> None:
        self.cache.size += size
        if self.cache.size > self.cache.LIMIT and self.cache is shared_cache():
            shared_cache.cache_clear()  # parses that are under way keep the old one
        self.spend(size)

    def readings(self, branches: tuple[Branch, ...]) -> Readings:
        known = self.cache.by_branches
        return known.get(branches) or known.setdefault(branches, Readings(branches))

    def at(self, point: RulePoint) -> Readings:
        return self.readings(((None, point),))

    def move(self, readings: Readings, kind: str, may_end: bool = False) -> Move:
        """Read a token. With `may_end`, the caller of the rule could read it instead."""
        known = readings.ends if may_end else readings.moves
        if kind in known:
            return known[kind]
        callee, returns = past_waiting_callers(readings, kind)
        if returns and not may_end:
            known[kind] = self.for_callers(self.move(callee, kind), returns)
        else:
            known[kind] = self.new_move(readings, kind, may_end)
        return known[kind]

    def for_callers(self, inner: Move, returns: list[RulePoint]) -> Move:
        """The same move, inside calls that return to these points, outermost first."""
        target = inner.target
        if target.branches:
            for point in reversed(returns):
                callee = None if target.branches == FINISHED else target
                target = self.readings(((callee, point),))
        move = Move(inner.origins, target)
        move.reads, move.inner_count = inner.reads, inner.inner_count
        self.note_added(1 + len(returns))
        return move

    def new_move(self, readings: Readings, kind: str, may_end: bool) -> Move:
        pending: list[PendingBranch] = []  # the best is last
        rank = readings.count
        for callee, point in reversed(readings.branches):
            rank -= callee.count if callee else 1
            pending.append((callee, point, rank, (), None))
        origins: dict[Branch, Origin] = {}
        seen: set[RulePoint] = set()
        end, preferred = None, 0
        while pending:
            callee, point, rank, choices, origin = pending.pop()
            if callee and origin:
                add_call(origins, callee, point, origin)
            elif callee:
                first = point.known_first or point.first()
                goes_on = kind in first or may_end and not end and None in first
                may_return = goes_on and callee.can_end and point not in seen
                inner = self.move(callee, kind, may_return)
                count = inner.target.count
                if count:
                    origin = count, rank, choices, inner.origins, 0
                    add_call(origins, inner.target, point, origin)
                if inner.rest:
                    origin = inner.rest.count, rank, choices, inner.origins, count
                    pending.append((inner.rest, point, rank, choices, origin))
                if inner.end:
                    end_rank, made = inner.end
                    pending.append((None, point, rank + end_rank, choices + made, None))
            elif point not in seen and point.admits(kind):
                seen.add(point)
                if point.kinds:
                    origins.setdefault(
                        (None, point.after[0]), (1, rank, choices, (), 0)
                    )
                elif point.rule:
                    callee = self.at(entry_of(point.rule))
                    pending.append((callee, point.after[0], rank, choices, None))
                elif point is not RULE_END:
                    for step, made in options_at(point, kind):
                        pending.append((None, step, rank, choices + made, None))
                elif may_end:
                    end, preferred = (rank, choices), len(origins)

        branches = tuple(origins)
        target = self.readings(branches[:preferred] if end else branches)
        move = Move(origins_of(origins), target)
        move.reads, move.end = True, end
        if end and preferred < len(branches):
            move.rest = self.readings(branches[preferred:])
        self.note_added(1 + len(readings.branches) + len(origins))
        return move

    def innermost(self, readings: Readings) -> Readings:
        """The leaves alone. Going on with these, the states don't depend on nesting."""
        if not readings.inner:
            branches: list[Branch] = []
            for callee, point in readings.branches:
                if callee:
                    branches += self.innermost(callee).branches
                else:
                    branches.append((self.at(point), stand_in_for(point)))
            readings.inner = self.readings(tuple(dict.fromkeys(branches)))
            self.note_added(len(branches))
        return readings.inner

    def join(self, outer: Readings, inner: Readings) -> Move:
        """Put back what the `innermost` of `outer` have become.

        This move leads back to two ranks in one: outer rank * inner.count + inner rank.
        """
        if inner in outer.moves:
            return outer.moves[inner]
        callee, returns = past_waiting_callers(outer, inner)
        if returns:
            outer.moves[inner] = self.for_callers(self.join(callee, inner), returns)
        else:
            outer.moves[inner] = self.new_join(outer, inner)
        return outer.moves[inner]

    def new_join(self, outer: Readings, inner: Readings) -> Move:
        origins: dict[Branch, Origin] = {}
        rank = 0
        for callee, point in outer.branches:
            if callee:
                move = self.join(callee, inner)
                origin: Origin = move.target.count, rank, (), move.origins, 0
                add_call(origins, move.target, point, origin)
                rank += callee.count * inner.count
            else:
                for progress, stand_in in inner.branches:
                    progress = progress or self.readings(FINISHED)
                    if stand_in is stand_in_for(point):
                        origin = progress.count, rank, (), (), 0
                        add_call(origins, progress, RULE_END, origin)
                    rank += progress.count
        move = Move(origins_of(origins), self.readings(tuple(origins)))
        move.inner_count = inner.count
        self.note_added(1 + len(outer.branches) + len(origins))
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
                origin: Origin = move.target.count, rank, (), move.origins, 0
                add_call(origins, move.target, point, origin)
            elif (None, point) not in earlier:
                origins.setdefault((None, point), (1, rank, (), (), 0))
            rank += callee.count if callee else 1
        move = Move(origins_of(origins), self.readings(tuple(origins)))
        readings.moves[earlier] = move
        self.note_added(1 + len(earlier) + len(readings.branches))
        return move

    def trace(self, move: Move, rank: int) -> tuple[int, Answers]:
        """As `Move.trace`, kept for the next time."""
        before, choices = found = move.trace(rank)
        if found not in self.cache.traces:
            self.cache.traces[found] = before, answers_for(choices)
        move.traces[rank] = self.cache.traces[found]
        self.note_added(1)
        return move.traces[rank]


def past_waiting_callers(
    readings: Readings, key: object
) -> tuple[Readings, list[RulePoint]]:
    """Most callers only wait for their one callee, and need no move of their own.

    This gives the first callee that may do more on the move of this key, and the points
    to return to from there. It stops every so often, so that deep nesting shares moves.
    """
    returns: list[RulePoint] = []
    while len(readings.branches) == 1 and len(returns) < 16:
        callee, point = readings.branches[0]
        if not callee or key in readings.moves:
            break
        if callee.can_end and key in point.first():
            break
        readings = callee
        returns.append(point)
    return readings, returns


def options_at(fork: RulePoint, kind: str) -> list[tuple[RulePoint, Choices]]:
    """Where to go on if this token is next, worst first, and what each way answers."""
    if fork.attempt and fork.after[0].admits(kind):
        taken, others = fork.after
        return [(others, ((fork.attempt, False),)), (taken, ((fork.attempt, True),))]
    return [(step, ()) for step in reversed(steps_from(fork, kind))]

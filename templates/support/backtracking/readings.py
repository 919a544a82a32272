"""The states of the automaton behind `viable`, and the moves between them."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple, TypeAlias

from ..recogniser.points import RULE_END, RulePoint

# For one token: the answers about each Attempt, in the order asked. The last one repeats.
Answers: TypeAlias = dict[str, tuple[bool, ...]]

# A point to go on from, once the rule that was called just before it, if any, has ended.
Branch: TypeAlias = "tuple[Readings | None, RulePoint]"


class Readings:
    """All the ways to read a rule as far as some token, in order of preference.

    They form a tree, from the rule inwards. Each leaf is one reading, and its place among
    the leaves is its rank. A called rule has the same Readings whoever called it, so its
    moves are worked out only once.
    """

    __slots__ = (
        "branches",
        "can_end",
        "count",
        "innermost",
        "is_open",
        "moves",
        "moves_or_ends",
    )

    def __init__(self, branches: tuple[Branch, ...]) -> None:
        self.branches = branches
        self.count = 0
        self.can_end = False  # whether some reading may need no more tokens
        self.is_open = (
            True  # whether every leaf needs more, as after an opening bracket
        )
        for callee, point in branches:
            first = point.known_first or point.first()
            can_end = None in first or "EOF" in first
            if callee:
                self.count += callee.count
                self.can_end |= callee.can_end and can_end
                self.is_open &= callee.is_open
            else:
                self.count += 1
                self.can_end |= can_end
                self.is_open &= not can_end
        # What the Automaton has worked out so far.
        self.moves: dict[object, Move] = {}
        self.moves_or_ends: dict[object, Move] = {}
        self.innermost: Readings | None = None


class Origin(NamedTuple):
    """Where the readings of a branch come from: those from `rank` on, by these `answers`.
    In a called rule, they are the ones that `move` leads to, from `offset` on.
    """

    rank: int
    answers: Answers
    move: Move | None = None
    offset: int = 0


class Move:
    """What a token does to some Readings, and how to trace each new reading back.

    If the rule can `end` before the token instead, then `target` has only the readings
    that are preferred to ending, and `rest` has the others.
    """

    __slots__ = ("end", "inner_count", "origins", "reads", "rest", "target", "traces")

    def __init__(
        self,
        origins: dict[Branch, Origin],
        target: Readings,
        rest: Readings | None = None,
        end: Origin | None = None,
    ) -> None:
        self.origins = origins
        self.target = target
        self.rest = rest
        self.end = end
        self.reads = False  # some moves only rearrange the readings
        self.inner_count = 0  # in a move that joins inner readings to outer ones
        self.traces: dict[int, tuple[int, Answers]] = {}

    def origin_of(self, rank: int) -> tuple[Origin, int]:
        """That of the branch that has this reading, and its rank within the branch."""
        for (callee, _), origin in self.origins.items():
            count = callee.count if callee else 1
            if rank < count:
                return origin, rank
            rank -= count
        raise IndexError(rank)


# The branches of a rule that has nothing left to read.
FINISHED: tuple[Branch, ...] = ((None, RULE_END),)
NO_ANSWERS: Answers = {}


def add_branches(
    origins: dict[Branch, Origin], callee: Readings, after: RulePoint, origin: Origin
) -> None:
    """Add a call. A branch that is there already keeps its origin, which is preferred."""
    if not callee.branches:
        return
    if after is not RULE_END:
        is_finished = callee.branches == FINISHED
        origins.setdefault((None if is_finished else callee, after), origin)
        return
    # A call that ends its rule adds no level, so right recursion keeps the tree flat.
    rank, answers, move, offset = origin
    for branch in callee.branches:
        if branch not in origins:
            origins[branch] = Origin(rank, answers, move, offset)
        offset += branch[0].count if branch[0] else 1


def in_turn(earlier: Answers, later: Answers) -> Answers:
    if not earlier or not later:
        return earlier or later
    both = earlier | later
    for name in earlier.keys() & later.keys():
        both[name] = earlier[name] + later[name]
    return both


@cache
def stand_in_for(point: RulePoint) -> RulePoint:
    """Stands for whatever called the point's rule, while that is set aside."""
    return RulePoint([RULE_END])

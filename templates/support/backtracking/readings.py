"""The states of the automaton behind `viable`, and the moves between them."""

from __future__ import annotations

from typing import Any, TypeAlias

from ..recogniser.points import RULE_END, RulePoint

# A point to go on from, once the rule that was called just before it, if any, has ended.
Branch: TypeAlias = "tuple[Readings | None, RulePoint]"

# The Attempts that a reading meets before a token, each with whether it is taken.
Choices: TypeAlias = tuple[tuple[str, bool], ...]

# The same by name, for `viable`. The last answer about an Attempt holds from then on.
Answers: TypeAlias = dict[str, tuple[bool, ...]]

# Where the readings of a branch come from: (count, rank, choices, inner, skip). They are
# the `count` readings from `rank` on, after these `choices`. If the token was read in a
# called rule, `inner` has the origins of that move, less its first `skip` readings.
# It is a plain tuple, because the garbage collector soon stops visiting those.
Origin: TypeAlias = tuple[int, int, Choices, tuple[Any, ...], int]


class Readings:
    """All the ways to read a rule as far as some token, in order of preference.

    They form a tree, from the rule inwards. Each leaf is one reading, and its place among
    the leaves is its rank. A called rule has the same Readings whoever called it, so its
    moves are worked out only once.
    """

    __slots__ = (
        "allowed_next",
        "branches",
        "can_end",
        "count",
        "ends",
        "inner",
        "is_open",
        "kinds_next",
        "moves",
    )

    def __init__(self, branches: tuple[Branch, ...]) -> None:
        self.branches = branches
        self.count = 0
        self.can_end = False  # some reading may need no more tokens
        self.is_open = True  # every leaf needs more, as after an opening bracket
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
        self.ends: dict[object, Move] = {}  # moves where the rule may end instead
        self.inner: Readings | None = None
        # What a scanner that depends on the context has worked out.
        self.kinds_next: frozenset[Any] | None = None
        self.allowed_next: frozenset[str] | None = None


class Move:
    """What a token does to some Readings, with the origin of each new branch.

    If the rule can end before the token instead, `end` has the rank and the choices of
    the best reading that does. Then `target` has only the readings that are preferred to
    that one, and `rest` has the others.
    """

    __slots__ = ("end", "inner_count", "origins", "reads", "rest", "target", "traces")

    def __init__(self, origins: tuple[Origin, ...], target: Readings) -> None:
        self.origins = origins
        self.target = target
        self.rest: Readings | None = None
        self.end: tuple[int, Choices] | None = None
        self.reads = False  # some moves only rearrange the readings
        self.inner_count = 0  # in a move that joins inner readings to outer ones
        self.traces: dict[int, tuple[int, Answers]] = {}

    def trace(self, rank: int) -> tuple[int, Choices]:
        """For a reading after the move: its rank before it, and the choices between."""
        before = 0
        made: Choices = ()
        origins = self.origins
        while origins:
            for count, first_rank, choices, inner, skip in origins:
                if rank < count:
                    before += first_rank
                    made += choices
                    origins, rank = inner, rank + skip
                    break
                rank -= count
        return before + rank, made


# The branches of a rule that has nothing left to read.
FINISHED: tuple[Branch, ...] = ((None, RULE_END),)


def add_call(
    origins: dict[Branch, Origin], callee: Readings, after: RulePoint, origin: Origin
) -> None:
    """A branch that is there already keeps its origin, which is the preferred one."""
    if not callee.branches:
        return
    if after is not RULE_END:
        is_finished = callee.branches == FINISHED
        origins.setdefault((None if is_finished else callee, after), origin)
        return
    # A call that ends its rule adds no level, so right recursion keeps the tree flat.
    _, rank, choices, inner, skip = origin
    for branch in callee.branches:
        count = branch[0].count if branch[0] else 1
        origins.setdefault(branch, (count, rank, choices, inner, skip))
        skip += count


def origins_of(branches: dict[Branch, Origin]) -> tuple[Origin, ...]:
    """A lone origin that adds nothing gives way to those inside it, to save memory."""
    origins = tuple(branches.values())
    if len(origins) == 1:
        _, rank, choices, inner, skip = origins[0]
        if not (rank or choices or skip):
            return inner
    return origins


def answers_for(choices: Choices) -> Answers:
    answers: Answers = {}
    for name, is_taken in choices:
        answers[name] = (*answers.get(name, ()), is_taken)
    return answers


STAND_INS: dict[RulePoint, RulePoint] = {}


def stand_in_for(point: RulePoint) -> RulePoint:
    """Stands for whatever called the point's rule, while that is set aside.

    It is known by its identity, so threads that ask at once must all get the same one.
    """
    return STAND_INS.get(point) or STAND_INS.setdefault(point, RulePoint([RULE_END]))

"""LL(k) for one branch at a time: which next tokens tell it from the competing ones.

Both sides are run over the network, a class of alike tokens at a time, and only along
the inputs that they share. No FIRST_k set is ever built.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import TypeAlias

from ..ir.steps import Call, LookaheadTest, Match, Restriction
from ..limits import LOOKAHEAD_WORK
from .network import Network, Point
from .sets import EOF_BIT

# With an empty stack, a routine may return to any of its callers.
Stack: TypeAlias = "tuple[Point, Stack] | None"
Thread = tuple[Point, Stack]


@dataclass(frozen=True)
class Overlap:
    """Tokens that both sides can go on with; fewer than k if the work ran out."""

    kinds: tuple[str, ...]
    out_of_work: bool = False


class Separation:
    """One attempt. `lost` has a bit for each undeclared start that the test is wrong for."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.work = 0
        self.lost = 0

    def run(
        self, branch: Point, rivals: Collection[Point], k: int
    ) -> LookaheadTest | Overlap:
        """Tokens are looked at only where the ones before them decide nothing."""
        return self.separate([(branch, None)], [(point, None) for point in rivals], k)

    def separate(
        self, mine: Collection[Thread], theirs: Collection[Thread], k: int
    ) -> LookaheadTest | Overlap:
        yes, my_ends = self.next_tokens(mine)
        no, their_ends = self.next_tokens(theirs)
        both = yes & no
        if both & EOF_BIT or (both and (k == 1 or self.work > LOOKAHEAD_WORK)):
            kinds = self.network.sets.alphabet.names(both & -both)
            return Overlap(kinds, out_of_work=k > 1 and not both & EOF_BIT)
        if my_ends and not no & EOF_BIT:
            yes |= EOF_BIT
            self.lost |= their_ends
        elif their_ends:
            no |= EOF_BIT
            self.lost |= my_ends
        shared: dict[LookaheadTest, int] = {}
        rest = both
        while rest:
            bit = rest & -rest
            my_next, alike = self.advance(mine, bit)
            their_next, also_alike = self.advance(theirs, bit)
            alike &= also_alike & rest
            rest &= ~alike
            test = self.separate(my_next, their_next, k - 1)
            if isinstance(test, Overlap):
                kinds = self.network.sets.alphabet.names(bit)
                return Overlap(kinds + test.kinds, test.out_of_work)
            shared[test] = shared.get(test, 0) | alike
        classes = tuple((mask, test) for test, mask in shared.items())
        return LookaheadTest(yes & ~both, no & ~both, classes)

    def next_tokens(self, threads: Collection[Thread]) -> tuple[int, int]:
        """What can come next, and the starts for which the input can end here."""
        tokens = ends = 0
        self.work += len(threads)
        for point, stack in threads:
            tokens |= point.first
            passes = point.passes
            while passes and stack:
                point, stack = stack
                tokens |= passes & point.first
                passes &= point.passes
            tokens |= passes & self.network.follow[point.routine]
            if passes & EOF_BIT:
                ends |= self.network.ends[point.routine]
        return tokens, ends

    def advance(
        self, threads: Collection[Thread], bit: int
    ) -> tuple[dict[Thread, None], int]:
        """The threads after one token, and all tokens that would give the same."""
        network = self.network
        alike = -1
        moved: dict[Thread, None] = {}
        seen = set()
        pending = list(threads)
        while pending:
            point, stack = thread = pending.pop()
            self.work += 1
            possible = point.first | point.passes if stack else network.predict(point)
            if not possible & bit:
                alike &= ~possible
                continue
            if thread in seen:
                continue
            seen.add(thread)
            step = point.step
            if isinstance(step, Call):
                after = point.next[0]
                # A call at the end of a called routine needs no place on the stack.
                below = stack if stack and after.step is None else (after, stack)
                pending.append((network.entry[step.routine], below))
            elif isinstance(step, Match):
                alike &= point.mask
                moved[point.next[0], stack] = None
            elif step is not None:
                if isinstance(step, Restriction):
                    alike &= point.mask
                pending += [(after, stack) for after in point.next]
            elif stack:
                pending.append(stack)
            else:
                pending += [(after, None) for after in network.returns[point.routine]]
            if self.work > 2 * LOOKAHEAD_WORK:
                raise OutOfWork
        return moved, alike


class OutOfWork(Exception):
    """The routes to a single token can be exponentially many."""


def separate(
    network: Network, branch: Point, rivals: Collection[Point], k: int
) -> tuple[LookaheadTest | Overlap, int]:
    """The test for a branch, and the bits of the undeclared starts it is wrong for."""
    separation = Separation(network)
    try:
        return separation.run(branch, rivals, k), separation.lost
    except OutOfWork:
        overlap = separation.run(branch, rivals, 1)
        assert isinstance(overlap, Overlap)
        return Overlap(overlap.kinds, out_of_work=True), 0

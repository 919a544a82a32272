"""Operators that group to the right under `%greedy` or `%backtrack`, as right recursion.

Without its left recursion, `e: e "+" e | e "!" | N` is `e: N ("+" e | "!")*`. Under either
directive the inner `e` takes every operator that it can, which leaves none for the loop
around it. So this is `e: N "!"* ("+" e)?`, which is unambiguous, and a list like any other.
"""

from __future__ import annotations

from dataclasses import replace

from ..analysis.entrances import Entrances
from ..graphs import reachable
from ..ir.steps import (
    Branch,
    Call,
    Fork,
    Origin,
    Routine,
    Step,
    Steps,
    either,
    last_reading,
)


def grouped_right(routine: Routine, entrances: Entrances) -> Steps | None:
    """The new steps, if the routine ends in a loop that can come after a call of itself."""
    steps = routine.steps
    end = last_reading(steps)
    loop = steps[end] if end >= 0 else None
    if routine.helper or routine.operand or not _is_plain_loop(loop):
        return None
    assert isinstance(loop, Fork)
    if entrances.sets.nullable(steps) or entrances.are_guarded((loop,)):
        return None
    sorter = _Sorter(routine.name, entrances)
    *operators, stop = loop.branches
    infixes, postfixes = sorter.split(operators)
    tail: Steps = ()
    if postfixes:
        tail += (Fork((*postfixes, replace(stop, origin=_skipping(postfixes[0])))),)
    if infixes:
        tail += (Fork((*infixes, Branch((), _skipping(infixes[0])))),)

    start = last_reading(steps[:end])
    choice = steps[start]
    if isinstance(choice, Fork) and not choice.loops:
        prefixes, operands = sorter.split(list(choice.branches))
        if prefixes and operands:
            between = steps[start + 1 : end]
            branches = [replace(b, steps=b.steps + between) for b in prefixes]
            branches.append(
                Branch(either(operands) + between + tail, operands[0].origin)
            )
            return (*steps[:start], Fork(tuple(branches)), *steps[end + 1 :])
    return steps[:end] + tail + steps[end + 1 :] if infixes else None


def _is_plain_loop(step: Step | None) -> bool:
    """Not a lazy one, and with no head."""
    return isinstance(step, Fork) and step.branches[-1].exit and not step.head


def _skipping(branch: Branch) -> Origin:
    return replace(branch.origin, skips=True)


class _Sorter:
    def __init__(self, name: str, entrances: Entrances) -> None:
        self.name = name
        self.routines = entrances.routines
        self.sets = entrances.sets

    def split(self, branches: list[Branch]) -> tuple[list[Branch], list[Branch]]:
        """Those that always end in the routine, and the others.

        Branches that can start alike stay together, and so keep their order.
        """
        recursive = [
            branch for branch in branches if self.ends_in_routine(branch.steps)
        ]
        while True:
            others = [branch for branch in branches if branch not in recursive]
            if not others:
                return recursive, others
            opening = self.sets.opening(either(others))
            apart = [
                branch
                for branch in recursive
                if not (
                    opening.passes
                    or opening.first & self.sets.opening(branch.steps).first
                )
            ]
            if apart == recursive:
                return recursive, others
            recursive = apart

    def ends_in_routine(self, steps: Steps) -> bool:
        def endings(name: str | None) -> list[str | None]:
            if name is None or name == self.name:
                return []
            return last_calls(self.routines[name].steps)

        return None not in reachable(last_calls(steps), endings)


def last_calls(steps: Steps) -> list[str | None]:
    """For each path, the routine that it ends in, or None if it ends otherwise."""
    last = last_reading(steps)
    step = steps[last] if last >= 0 else None
    if isinstance(step, Fork) and not step.loops:
        return [name for branch in step.branches for name in last_calls(branch.steps)]
    return [step.routine if isinstance(step, Call) else None]

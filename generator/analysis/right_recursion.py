"""Right recursion that must not grow the stack, as it may be a list of any length."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from ..graphs import cycles
from ..ir.steps import (
    Call,
    Compute,
    Fork,
    Op,
    Role,
    Routine,
    Routines,
    Steps,
    first_reading,
    last_reading,
    tail_calls,
    walk,
)
from .sets import Sets

# A cycle of more rules than this, through one that only picks among others, is nesting:
# `statement` and its `while_statement`, not a list. But see `_is_flat`.
_LIST_RULES = 3
_SPLICES = (Op.SPLICE, Op.SPLICE_IF_NODE)


def list_cycles(routines: Routines, sets: Sets) -> dict[str, frozenset[str]]:
    """For each routine of a right-recursive list, the routines of that list."""
    operands = {routine.operand for routine in routines.values()}
    tails: dict[str, list[str]] = {name: [] for name in routines}
    for name, routine in routines.items():
        if name not in operands:
            tails[name] = [call.routine for call in tail_calls(routine.steps)]
    found = {}
    for group in cycles(routines, tails.__getitem__):
        members = frozenset(group)
        # A finisher is a part of its rule, and doesn't count as one more.
        rules = [name for name in group if routines[name].role is not Role.FINISHER]
        if (
            len(rules) <= _LIST_RULES
            or any(sets.of[name].passes or routines[name].parameters for name in rules)
            or not any(_only_picks(routines[name].steps, members) for name in rules)
            or _is_flat([routines[name] for name in group], members)
        ):
            found.update(dict.fromkeys(group, members))
        else:
            found.update({n: frozenset([n]) for n in group if n in tails[n]})
    return found


def with_own_endings(steps: Steps, members: Collection[str]) -> Steps:
    """Copy what is computed after a last fork into its branches, if it recurses."""
    last = last_reading(steps)
    fork = steps[last] if last >= 0 else None
    if not isinstance(fork, Fork):
        return steps
    if not any(call.routine in members for call in tail_calls(steps)):
        return steps
    branches = (
        replace(b, steps=with_own_endings(b.steps + steps[last + 1 :], members))
        for b in fork.branches
    )
    return (*steps[:last], Fork(tuple(branches)))


def _is_flat(cycle: list[Routine], members: Collection[str]) -> bool:
    """Whether its rules all splice one another, or only add prefix operators to a choice."""
    others = [routine for routine in cycle if not _only_picks(routine.steps, members)]
    if all(callee in members for routine in others for callee in routine.callees):
        return True
    for routine in cycle:
        spliced = {
            step.args[0]
            for step in walk(routine.steps)
            if isinstance(step, Compute) and step.operation in _SPLICES
        }
        calls = (call for call in tail_calls(routine.steps) if call.routine in members)
        if any(call.target not in spliced for call in calls):
            return False
    return True


def _only_picks(steps: Steps, members: Collection[str]) -> bool:
    last = last_reading(steps)
    step = steps[last] if last == first_reading(steps) else None
    if isinstance(step, Fork) and not step.loops:
        return any(_only_picks(branch.steps, members) for branch in step.branches)
    return isinstance(step, Call) and step.routine in members

"""Operands whose extent `%nonassoc` depends on, as routines of their own.

An operator table is rewritten as a flat list of operands and operators. That has its
language only if a `closed` operand takes all the operators of its level, and tighter.
"""

from __future__ import annotations

from dataclasses import replace

from ..analysis.decisions import Decisions
from ..ir.steps import (
    Call,
    Fork,
    Helper,
    Restriction,
    Role,
    Routine,
    Routines,
    Step,
    Steps,
    transform,
    walk,
)


def with_closed_operands(routines: Routines, decisions: Decisions) -> Routines:
    found = dict(routines)
    for table in routines.values():
        if table.operand:
            found.update(_closed(table, routines[table.operand], decisions))
    return found


def _closed(table: Routine, operand: Routine, decisions: Decisions) -> Routines:
    operators = _loop(table).branches
    helpers = {
        step.level: Helper(table.name, Role.OPERAND, step.level)
        for step in walk(table.steps + operand.steps)
        if isinstance(step, Call) and step.closed
        if any(branch.level >= step.level for branch in operators)
    }
    made = [table, operand]
    for level, helper in sorted(helpers.items()):
        inside = tuple(b for b in operators if b.exit or b.level >= level)
        steps: Steps = (Call(None, operand.name), Fork(inside))
        taken = 0
        for branch in _loop(decisions.routines[table.name]).branches:
            is_sure = not branch.exit and not branch.guards
            if branch.test and is_sure and branch.level >= level:
                taken |= branch.test.yes
        if taken:
            steps += (Restriction(decisions.network.sets.alphabet.names(taken)),)
        made.append(operand.make_helper(helper, f"from level {level}", steps))

    def close(step: Step) -> Step:
        if isinstance(step, Call) and step.closed and step.level in helpers:
            return Call(None, helpers[step.level].name)
        return step

    return {r.name: replace(r, steps=transform(r.steps, close)) for r in made}


def _loop(table: Routine) -> Fork:
    return next(step for step in table.steps if isinstance(step, Fork))

"""Keeps the module from using a guard's verdict after an action may have changed it.

A choice asks ahead about the guards inside its branches, and the module remembers their
verdicts until the next token is read. An action may run before that, so it has to make
the module forget them.
"""

from __future__ import annotations

from dataclasses import replace

from ..analysis.decisions import Decisions
from ..analysis.sets import Sets
from ..grammar.value_types import NONE
from ..ir.steps import (
    Call,
    Compute,
    ForgetVerdicts,
    Fork,
    Guard,
    Routines,
    RunAction,
    Step,
    Steps,
    Var,
    walk,
)


def asked_ahead(routines: Routines) -> dict[str, Guard]:
    """By name, the guards that a choice asks before the parser has come to them."""
    steps = (step for routine in routines.values() for step in walk(routine.steps))
    branches = (b for step in steps if isinstance(step, Fork) for b in step.branches)
    return {guard.name: guard for b in branches if b.guards for guard in b.guards.inner}


def with_fresh_verdicts(decisions: Decisions) -> Decisions:
    if not asked_ahead(decisions.routines):
        return decisions
    asking = _Asking(decisions.routines, decisions.network.sets)
    routines = {
        # Its caller may have asked.
        name: replace(routine, steps=asking.with_forgetting(routine.steps, asked=True))
        for name, routine in decisions.routines.items()
    }
    return replace(decisions, routines=routines)


class _Asking:
    """`at_end` has the routines that may ask a guard after the last token they read."""

    def __init__(self, routines: Routines, sets: Sets) -> None:
        self.sets = sets
        self.remembered = asked_ahead(routines)
        self.at_end: set[str] = set()
        while True:
            found = {
                name for name in routines if self.after(routines[name].steps, False)
            }
            if found == self.at_end:
                break
            self.at_end = found

    def after(self, steps: Steps, asked: bool) -> bool:
        """Whether a guard may have been `asked` about the next token, after the steps."""
        for step in steps:
            asked = self.asks(step) or (asked and self.sets.nullable((step,)))
        return asked

    def asks(self, step: Step) -> bool:
        if isinstance(step, Fork):
            tests = self.tests(step)
            ends = [self.after(b.steps, tests) for b in step.branches]
            return any(ends) or self.after(step.head, False)
        if isinstance(step, Call):
            return step.routine in self.at_end
        return isinstance(step, Guard) and step.name in self.remembered

    def tests(self, fork: Fork) -> bool:
        tests = (branch.guards for branch in fork.branches if branch.guards)
        return any(g.name in self.remembered for t in tests for g in (*t.own, *t.inner))

    def with_forgetting(self, steps: Steps, asked: bool) -> Steps:
        found: list[Step] = []
        for step in steps:
            if (
                asked
                and isinstance(step, Compute)
                and isinstance(step.operation, RunAction)
            ):
                found += [Compute(Var("_", NONE), ForgetVerdicts()), step]
                asked = False
            else:
                found.append(self.fork(step, asked) if isinstance(step, Fork) else step)
                asked = self.after((step,), asked)
        return tuple(found)

    def fork(self, fork: Fork, asked: bool) -> Fork:
        asked = asked or self.tests(fork) or (fork.loops and self.asks(fork))
        return fork.map(lambda body: self.with_forgetting(body, asked))

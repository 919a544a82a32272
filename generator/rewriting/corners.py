"""Bringing a left-recursive call to the front, out of groups and past nullable symbols.

Nullable steps are split into "matches something" and "matches nothing", which keeps the
result quadratic where multiplying out the cases would be exponential.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from ..analysis.sets import Opening, Sets
from ..grammar.value_types import NONE, OFFSET
from ..ir.steps import (
    Branch,
    Call,
    Compute,
    Fork,
    Guard,
    Helper,
    Op,
    Origin,
    Restriction,
    Role,
    Routines,
    Schedule,
    Step,
    Steps,
    Var,
    either,
    has_action,
    inline,
    transform,
    unrolled,
)
from ..limits import REWRITE_WORK

# Empty rules that use others twice can take exponentially many steps to match nothing.
_EMPTY_STEPS = 1000


class TooMuchWork(Exception):
    pass


@dataclass(frozen=True)
class Lead:
    """One way through a routine. `before` reads nothing, and then comes `call`, a
    recursive one; where there is none, all the steps are in `rest`.
    """

    origin: Origin
    before: Steps
    call: Call | None
    rest: Steps

    def after(self, value: Var, beginning: Beginning) -> Steps:
        """The steps to run once the call has given `value`."""

        def look_back(step: Step) -> Step:
            match step:
                case Compute(target, Op.HERE):
                    return Compute(target, Op.COPY, (beginning.start,))
                case Compute(target, Op.SPAN | Op.LEADING_SPAN, args):
                    return Compute(target, Op.EMPTY_SPAN, args)
            return step

        assert self.call
        target = self.call.target
        given = (Compute(target, Op.COPY, (value,)),) if target else ()
        before = transform(self.before, look_back)
        if has_action(before):
            rewind = Compute(Var("_", NONE), Schedule("rewind"), (beginning.mark,))
            before = (rewind, *before, Compute(Var("_", NONE), Schedule("resume")))
        return (*before, *given, *self.rest)


class Beginning:
    """What a routine notes as it begins, for the steps that are moved behind a call."""

    def __init__(self, leads: Iterable[Lead]) -> None:
        self.start, self.mark = Var("start", OFFSET), Var("mark", OFFSET)
        self.steps: tuple[Compute, ...] = (Compute(self.start, Op.HERE),)
        if any(has_action(lead.before) for lead in leads):
            self.steps += (Compute(self.mark, Schedule("mark")),)
        self.variables = tuple(step.target for step in self.steps)


class Corners:
    """Adds to `routines` and `sets` the non-empty versions of routines that it needs."""

    def __init__(self, routines: Routines, sets: Sets) -> None:
        self.routines = routines
        self.sets = sets
        self.work = 0

    def reaches(self, steps: Steps, names: Collection[str]) -> bool:
        return any(name in names for name in self.sets.first_calls(steps))

    def leads(
        self,
        steps: Steps,
        origin: Origin,
        members: Collection[str],
        hiding: Collection[str] = (),
    ) -> list[Lead]:
        """Split steps by which member they start with. `hiding` routines are nullable,
        and their non-empty versions are members.
        """
        recursive = {*members, *hiding}
        found: list[Lead] = []
        before: Steps = ()
        for index, step in enumerate(steps):
            self.spend()
            rest = steps[index + 1 :]
            if isinstance(step, Compute | Restriction | Guard):
                before += (step,)
                continue
            if isinstance(step, Call) and step.routine in members:
                return [*found, Lead(origin, before, step, rest)]
            if not self.reaches(steps[index:], recursive):
                return [*found, Lead(origin, (), None, before + steps[index:])]
            hides = self.sets.nullable((step,)) and self.reaches(rest, recursive)
            if isinstance(step, Fork) and not hides:
                for branch in _ways(step):
                    whole = before + branch.steps + rest
                    found += self.leads(whole, branch.origin, members, hiding)
                return found
            for way in self._nonempty_step(step):
                found += self.leads(before + way + rest, origin, members, hiding)
            before += self.empty((step,))
        return [*found, Lead(origin, (), None, before)]

    def nonempty(self, steps: Steps) -> list[Steps]:
        """The ways to match at least one token."""
        found: list[Steps] = []
        before: Steps = ()
        for index, step in enumerate(steps):
            if not self.sets.nullable((step,)):
                return [*found, before + steps[index:]]
            rest = steps[index + 1 :]
            found += [before + way + rest for way in self._nonempty_step(step)]
            before += self.empty((step,))
        return found

    def nonempty_routine(self, name: str) -> str:
        helper = Helper(name, Role.NONEMPTY)
        if helper.name not in self.routines:
            routine = self.routines[name]
            self.sets.of[helper.name] = Opening(self.sets.of[name].first, 0)
            self.routines[helper.name] = routine  # a placeholder, for recursive calls
            ways = [Branch(way, routine.origin) for way in self.nonempty(routine.steps)]
            self.routines[helper.name] = routine.make_helper(
                helper,
                "nonempty",
                either(ways),
                routine.parameters,
                purpose=f"{routine.rule}, where it isn't empty.",
            )
        return helper.name

    def empty(self, steps: Steps) -> Steps:
        """What nullable steps do when they match nothing."""
        found: Steps = ()
        for step in steps:
            self.spend()
            if isinstance(step, Call):
                found += self.empty(inline(step, self.routines[step.routine]))
            elif isinstance(step, Fork) and step.loops:
                found += self.empty(step.head)
            elif isinstance(step, Fork):
                ways = [b for b in step.branches if self.sets.nullable(b.steps)]
                found += either([replace(b, steps=self.empty(b.steps)) for b in ways])
            else:
                found += (step,)
            if len(found) > _EMPTY_STEPS:
                raise TooMuchWork
        return found

    def spend(self) -> None:
        self.work += 1
        if self.work > REWRITE_WORK:
            raise TooMuchWork

    def _nonempty_step(self, step: Step) -> list[Steps]:
        if not self.sets.step(step).first:
            return []
        if isinstance(step, Call):
            return [(replace(step, routine=self.nonempty_routine(step.routine)),)]
        assert isinstance(step, Fork)
        ways = [
            Branch(way, branch.origin)
            for branch in _ways(step)
            for way in self.nonempty(branch.steps)
        ]
        return [either(ways)]


def _ways(fork: Fork) -> list[Branch]:
    if not fork.loops:
        return list(fork.branches)
    if not fork.head:
        return unrolled(fork)
    return [Branch((*fork.head, *either(unrolled(fork))), fork.branches[0].origin)]

"""Left factoring through rule calls, for a routine that lookahead can't resolve.

The starts of conflicting branches are opened up, outermost first, until the same step
shows in each and plain factoring can share it. It is all or nothing: a routine that
still has a conflict keeps the shape its author gave it. Where a branch competes with what
follows its fork, that is moved into the fork first.
"""

from __future__ import annotations

from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

from ..analysis.decisions import first_conflict
from ..analysis.network import Network, Point
from ..graphs import components
from ..ir.liveness import Live, Liveness, written
from ..ir.steps import (
    Branch,
    Call,
    Compute,
    Fork,
    Match,
    Op,
    Routine,
    Step,
    Steps,
    Stop,
    Var,
    continued,
    depth,
    either,
    first_reading,
    inline,
    rotated,
    stops,
    unrolled,
    walk,
)
from .factoring import Factoring

# How far one routine may grow, in steps and in nesting, and in how many rounds.
_GROWTH = 600
_NESTING = 12
_ROUNDS = 60


@dataclass(frozen=True)
class Factored:
    """A routine's new `steps`, the routines `inlined` in them, and those whose calls are
    now `shared` among branches.
    """

    steps: Steps
    inlined: tuple[str, ...]
    shared: set[str]


class _Stuck(Exception):
    pass


def _weight(steps: Steps) -> int:
    return sum(1 for _ in walk(steps))


def _reads_nothing(steps: Steps) -> bool:
    return all(isinstance(step, Compute | Stop) for step in steps)


def _as_exit(branch: Branch) -> Branch:
    return replace(branch, steps=(), exit=True) if branch.steps == (Stop(),) else branch


def _is_default(step: Step, in_use: Container[Var]) -> bool:
    if not isinstance(step, Compute) or step.target in in_use:
        return False
    return step.operation in (Op.NONE, Op.LIST)


class ThroughCalls:
    def __init__(self, network: Network, k: int) -> None:
        self.network = network
        self.sets = network.sets
        self.k = k
        self.inlined: dict[str, None] = {}

    def factor(
        self, routine: Routine, factoring: Factoring, tidy: Callable[[Steps], Steps]
    ) -> Factored | None:
        """Steps without a conflict, if any are found. `tidy` is run on each candidate."""
        self.inlined = {}
        steps = routine.steps
        limit, nesting = _weight(steps) + _GROWTH, depth(steps) + _NESTING
        for _ in range(_ROUNDS):
            conflict = first_conflict(self.network, routine.name, steps, self.k)
            if conflict is None:
                return Factored(steps, tuple(self.inlined), factoring.shared)
            try:
                opened = self.at_fork(steps, *conflict, factoring)
            except _Stuck:
                break
            steps, _ = Liveness().prune(factoring.steps(opened), Live([routine.result]))
            if _weight(steps) > limit or depth(steps) > nesting:
                break
            if any(map(self.guards_a_stop, walk(steps))):
                break
            steps = tidy(steps)
        return None

    def at_fork(
        self, steps: Steps, point: Point, bit: int, factoring: Factoring
    ) -> Steps:
        for index, step in enumerate(steps):
            if step is point.step and isinstance(step, Fork):
                rest = steps[index + 1 :]
                return steps[:index] + self.open(step, rest, point, bit, factoring)
        return tuple(
            (
                s.map(lambda body: self.at_fork(body, point, bit, factoring))
                if isinstance(s, Fork)
                else s
            )
            for s in steps
        )

    def open(
        self, fork: Fork, rest: Steps, point: Point, bit: int, factoring: Factoring
    ) -> Steps:
        """Open up the branches that can go on with the token `bit`."""
        competing = [
            branch
            for branch, entry in zip(fork.branches, point.next, strict=True)
            if self.network.predict(entry) & bit
        ]
        if any(_reads_nothing(branch.steps) for branch in competing):
            return self.take_in(fork, rest, factoring)
        heads = {
            branch: branch.steps[first_reading(branch.steps)] for branch in competing
        }
        heights = {branch: self.height(head) for branch, head in heads.items()}
        tallest = max(heights.values())
        branches: list[Branch] = []
        for branch in fork.branches:
            if heights.get(branch) != tallest:
                branches.append(branch)
                continue
            contested = -1 if tallest == 0 else 0
            for other in competing:
                first = self.sets.opening(other.steps).first
                if tallest == 0:
                    contested &= first
                elif other is not branch:
                    contested |= first
            index = first_reading(branch.steps)
            before, after = branch.steps[:index], branch.steps[index + 1 :]
            ways = self.ways(heads[branch], contested)
            branches += [replace(branch, steps=before + way + after) for way in ways]
        if tallest == 0 and len(branches) == len(fork.branches):
            raise _Stuck
        if fork.loops:
            branches = list(map(_as_exit, branches))
        return (Fork(tuple(branches), fork.head), *rest)

    def take_in(self, fork: Fork, rest: Steps, factoring: Factoring) -> Steps:
        """The conflict is with what follows the fork, so bring that inside."""
        if first_reading(rest) == len(rest):
            raise _Stuck
        if not fork.loops:
            return either([replace(b, steps=b.steps + rest) for b in fork.branches])
        if any(branch.level for branch in fork.branches):
            raise _Stuck
        if fork.head:
            return fork.head + self.take_into_loop(rotated(fork), rest)
        # `(a ",")* a` reads an `a`, and only then decides whether to repeat.
        again = [branch for branch in fork.branches if not branch.exit]
        prefix, tails = factoring.share([*(branch.steps for branch in again), rest])
        if not prefix or any(branch.in_loop for branch in again):
            return self.take_into_loop(fork, rest)
        changed = dict(zip(again, tails, strict=False))
        branches = (replace(b, steps=changed.get(b, ())) for b in fork.branches)
        return (Fork(tuple(branches), prefix), *tails[-1])

    def take_into_loop(self, loop: Fork, rest: Steps) -> Steps:
        """In `(a ",")* a?`, the `a?` becomes a last round of the loop, to share its `a`."""
        contested = self.sets.decision(loop).first
        end = 0
        for index, step in enumerate(rest):
            opening = self.sets.step(step)
            if opening.first & contested:
                end = index + 1
            if not opening.passes:
                break
        taken = rest[:end]
        if not taken or stops(taken):
            raise _Stuck
        # A label's default stays outside, so that a loop with no last round just ends.
        in_use = written((loop,))
        defaults = tuple(takewhile(lambda s: _is_default(s, in_use), taken))
        last_round = (*taken[len(defaults) :], Stop())
        branches = []
        for branch in loop.branches:
            steps = (
                last_round if branch.exit else continued(branch.steps, (), last_round)
            )
            branches.append(replace(branch, steps=steps, exit=False, in_loop=True))
        return (*defaults, Fork(tuple(branches)), *rest[end:])

    def guards_a_stop(self, step: Step) -> bool:
        """Guards are analysed on the premise that the branches of a choice meet again."""
        if not isinstance(step, Fork) or not stops((step,)):
            return False
        return self.network.entrances.are_guarded((step,))

    def ways(self, step: Step, contested: int) -> list[Steps]:
        """A step as alternatives, where those that start with `contested` are kept apart."""
        match step:
            case Match(_, kinds):
                mask = self.sets.alphabet.mask
                inside = tuple(kind for kind in kinds if mask([kind]) & contested)
                outside = tuple(kind for kind in kinds if kind not in inside)
                return [
                    (replace(step, kinds=part),) for part in (inside, outside) if part
                ]
            case Call(routine=name) if name not in self.tables:
                self.inlined[name] = None
                return [inline(step, self.network.routines[name])]
            case Fork() if self.guard_decides(step):
                raise _Stuck
            case Fork(head=head) if head:
                return [head + either(unrolled(step))]
            case Fork():
                apart: list[Steps] = []
                together = []
                branches = unrolled(step) if step.loops else step.branches
                for branch in branches:
                    opening = self.sets.opening(branch.steps)
                    if opening.passes or opening.first & contested:
                        apart.append(branch.steps)
                    else:
                        together.append(branch)
                if not apart:
                    raise _Stuck
                return [*apart, either(together)] if together else apart
        raise _Stuck

    def guard_decides(self, fork: Fork) -> bool:
        """Whether a guard may choose among the branches, which must then stay together."""
        bodies = [branch.until_next_choice(fork.head) for branch in fork.branches]
        for index, body in enumerate(bodies):
            if self.network.entrances.are_guarded(body):
                own = self.sets.opening(body)
                later = map(self.sets.opening, bodies[index + 1 :])
                if any(own.passes or o.passes or own.first & o.first for o in later):
                    return True
        return False

    @cached_property
    def tables(self) -> set[str]:
        tables = [r for r in self.network.routines.values() if r.operand]
        return {
            name for table in tables for name in (table.name, table.operand) if name
        }

    @cached_property
    def heights(self) -> dict[str, int]:
        routines = self.network.routines

        found: dict[str, int] = {}
        for (name,) in components(
            routines, lambda n: self.sets.first_calls(routines[n].steps)
        ):
            found[name] = 1 + self.body_height(routines[name].steps, found)
        return found

    def height(self, step: Step) -> int:
        """How many times the step can be opened up before only tokens show."""
        return self.body_height((step,), self.heights)

    def body_height(self, steps: Steps, heights: dict[str, int]) -> int:
        found = 0
        for step in steps:
            if isinstance(step, Call):
                found = max(found, heights[step.routine])
            elif isinstance(step, Fork):
                bodies = [step.head]
                if self.sets.nullable(step.head):
                    bodies += [branch.steps for branch in step.branches]
                found = max(found, *(1 + self.body_height(b, heights) for b in bodies))
            if not isinstance(step, Compute) and not self.sets.nullable((step,)):
                break
        return found

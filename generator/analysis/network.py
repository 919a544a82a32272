"""The routines as a network of points, with the contexts that each is called in."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property, reduce

from ..graphs import reachable
from ..ir.steps import (
    Call,
    Compute,
    Fork,
    Guard,
    Match,
    Restriction,
    Routines,
    Steps,
    Stop,
    stops,
)
from .entrances import Entrances
from .sets import EOF_BIT, Opening, Sets


@dataclass(eq=False, slots=True)
class Point:
    """A place in a routine, just before `step`, or at its end if that is None.

    `first` and `passes` describe the rest of the routine. A fork has one `next` for
    each branch, and goes on to `onward` in the end.
    """

    routine: str
    step: Match | Call | Restriction | Guard | Fork | None
    first: int
    passes: int
    mask: int = 0  # the kinds that a match reads or a restriction lets by
    next: list[Point] = field(default_factory=list)
    onward: Point | None = None

    @property
    def opening(self) -> Opening:
        return Opening(self.first, self.passes)


class Network:
    """Contexts come from the routines that `roots` reach; EOF follows the `starts`."""

    def __init__(
        self,
        routines: Routines,
        sets: Sets,
        starts: Iterable[str],
        roots: Iterable[str] = (),
    ) -> None:
        self.routines = routines
        self.sets = sets
        self.starts = tuple(starts)
        self.live = reachable((*self.starts, *roots), lambda n: routines[n].callees)
        self.end = {name: Point(name, None, *sets.empty) for name in routines}
        self.entry: dict[str, Point] = {}
        self.forks: dict[Fork, Point] = {}
        self.returns: dict[str, list[Point]] = {name: [] for name in routines}
        for name, routine in routines.items():
            made: list[Point] = []
            self.entry[name] = self.link(routine.steps, self.end[name], made)
            self.forks.update({p.step: p for p in made if isinstance(p.step, Fork)})
            if name not in self.live:
                continue
            for point in made:
                if isinstance(point.step, Call):
                    self.returns[point.step.routine].append(point.next[0])
        # Any rule may be the start: `ends[name]` has a bit for each routine that, as
        # the start, can end the input where `name` ends.
        self.routine_bit = {name: 1 << index for index, name in enumerate(routines)}
        self.declared = sum({self.routine_bit[name] for name in self.starts})
        self.ends = dict(self.routine_bit)
        self.follow = dict.fromkeys(routines, 0)
        self.follow.update(dict.fromkeys(self.starts, EOF_BIT))
        self._propagate()

    def link(
        self,
        steps: Steps,
        then: Point,
        made: list[Point] | None = None,
        leaving: Point | None = None,
    ) -> Point:
        """The point before `steps`, which go on to `then`, or from a `Stop` to `leaving`."""
        for step in reversed(steps):
            if isinstance(step, Compute):
                continue
            if isinstance(step, Stop):
                then = leaving or then
                continue
            if isinstance(step, Fork):
                opening = self.sets.decision(step).then(then.opening)
                point = Point(then.routine, step, *opening, onward=then)
                top = self.link(step.head, point, made)
                again, out = (top, then) if step.loops else (then, leaving)
                point.next = [
                    then if branch.exit else self.link(branch.steps, again, made, out)
                    for branch in reversed(step.branches)
                ][::-1]
                if stops((step,)):
                    # Its branches don't all go on to `then`.
                    openings = (after.opening for after in point.next)
                    point.first, point.passes = reduce(Opening.either, openings)
            else:
                own = self.sets.step(step)
                mask = own.first if isinstance(step, Match) else own.passes
                opening = own.then(then.opening)
                top = point = Point(then.routine, step, *opening, mask, [then])
            if made is not None:
                made.append(point)
            then = top
        return then

    def predict(self, point: Point) -> int:
        return point.first | point.passes & self.follow[point.routine]

    @cached_property
    def entrances(self) -> Entrances:
        return Entrances(self.routines, self.sets)

    @cached_property
    def always_follow(self) -> dict[str, int]:
        """For each routine, the tokens that can follow it whoever has called it."""
        found = dict(self.follow)
        found.update(dict.fromkeys(self.starts, EOF_BIT))
        pending = dict.fromkeys(self.live)
        while pending:
            name, _ = pending.popitem()
            always = found[name]
            for point in self.returns[name]:
                always &= point.opening.predict(found[point.routine])
            if always != found[name]:
                found[name] = always
                pending.update(dict.fromkeys(self.routines[name].callees))
        return found

    def _propagate(self) -> None:
        pending = dict.fromkeys(reversed(self.live))
        while pending:
            name, _ = pending.popitem()
            follow, ends = self.follow[name], self.ends[name]
            for point in self.returns[name]:
                follow |= self.predict(point)
                if point.passes & EOF_BIT:
                    ends |= self.ends[point.routine]
            if (follow, ends) != (self.follow[name], self.ends[name]):
                self.follow[name], self.ends[name] = follow, ends
                pending.update(dict.fromkeys(self.routines[name].callees))

"""The guards that some steps pass before they read their first token.

To the sets and to lookahead, a guard is an empty step. Here the opening of the steps is
split up by the guards on the way, so that a choice can ask them ahead of time.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from ..diagnostics import GrammarError, error
from ..grammar import model
from ..graphs import components
from ..ir.steps import (
    Call,
    Compute,
    Fork,
    Guard,
    Match,
    Op,
    Routines,
    RunAction,
    Step,
    Steps,
    Var,
    walk,
)
from ..limits import MAX_ENTRANCES
from .sets import IMPOSSIBLE, Opening, Sets

# These give values that a condition can spell out, with no statement before it.
_FREE = (Op.COPY, Op.NONE, Op.TUPLE, Op.LIST)


@dataclass(frozen=True)
class Blind:
    """A guard that can't be asked ahead: an `action` comes first, or else a label's value."""

    guard: Guard
    action: model.Python | None


@dataclass(frozen=True)
class Entrance:
    """A path that has read nothing yet, and the `guards` on it that can be asked ahead.

    They end before any that is `blind`. On the path, `action` is the first to run, and
    `unset` has the labels that it gives a value.
    """

    guards: tuple[Guard, ...] = ()
    blind: Blind | None = None
    action: model.Python | None = None
    unset: frozenset[Var] = frozenset()

    @property
    def is_guarded(self) -> bool:
        return bool(self.guards or self.blind)

    def past(self, guard: Guard, has_labels: bool) -> Entrance:
        if self.blind:
            return self
        if self.action or not has_labels:
            return replace(self, blind=Blind(guard, self.action))
        return replace(self, guards=(*self.guards, guard))


Openings = dict[Entrance, Opening]


class Entrances:
    """For routines without left recursion."""

    def __init__(self, routines: Routines, sets: Sets) -> None:
        self.routines = routines
        self.sets = sets
        steps = (step for routine in routines.values() for step in walk(routine.steps))
        self.guarded = any(isinstance(step, Guard) for step in steps)

    def of(self, steps: Steps) -> Openings:
        """The opening of the steps, for each entrance to them."""
        labels = {a for s in walk(steps) if isinstance(s, Guard) for a in s.args}
        paths = _Paths(self.sets, self._of_routine, labels, label_steps(steps, labels))
        return paths.through(steps, {Entrance(): self.sets.empty})

    def are_guarded(self, steps: Steps) -> bool:
        """Whether the steps can come to a guard before they read a token."""
        return self.guarded and any(way.is_guarded for way in self.of(steps))

    def unguarded(self, steps: Steps) -> Opening:
        """The opening of the steps if all guards fail."""
        if not self.guarded:
            return self.sets.opening(steps)
        found = IMPOSSIBLE
        for way, opening in self.of(steps).items():
            if not way.is_guarded:
                found = found.either(opening)
        return found

    @cached_property
    def _of_routine(self) -> dict[str, Openings]:
        found: dict[str, Openings] = {}
        routines, sets = self.routines, self.sets
        for (name,) in components(
            routines, lambda n: sets.first_calls(routines[n].steps)
        ):
            paths = _Paths(sets, found, (), ())
            found[name] = paths.through(routines[name].steps, {Entrance(): sets.empty})
        return found


def label_steps(steps: Steps, labels: Collection[Var]) -> list[Compute]:
    """Of the computations that the steps begin with, the free ones that the labels need."""
    free: list[Compute] = []
    costly: set[Var] = set()
    new_lists: set[Var] = set()
    for step in steps:
        if isinstance(step, Match | Call | Fork):
            break
        if not isinstance(step, Compute):
            continue
        grows = step.operation in (Op.APPEND, Op.EXTEND) and step.target in new_lists
        if (step.operation in _FREE or grows) and costly.isdisjoint(
            (step.target, *step.args)
        ):
            free.append(step)
        else:
            costly.add(step.target)
        if step.operation is Op.LIST:
            new_lists.add(step.target)
    needed = set(labels)
    found = []
    for step in reversed(free):
        if step.target in needed:
            found.append(step)
            needed.update(step.args)
    return found[::-1]


class _Paths:
    """Follows the paths in one routine. Of its `labels`, the `free` steps set some early."""

    def __init__(
        self,
        sets: Sets,
        of_routine: dict[str, Openings],
        labels: Collection[Var],
        free: Iterable[Compute],
    ) -> None:
        self.sets = sets
        self.of_routine = of_routine
        self.labels = labels
        self.free = set(map(id, free))

    def through(self, steps: Steps, before: Openings) -> Openings:
        found: Openings = {}
        for step in steps:
            if not before:
                break
            after: Openings = {}
            for way, opening in self.step(step, before).items():
                _add(found, _at_rest(way), Opening(opening.first, 0))
                _add(after, way, Opening(0, opening.passes))
            before = after
        for way, opening in before.items():
            _add(found, way, opening)
        return found

    def step(self, step: Step, before: Openings) -> Openings:
        """Nothing in `before` has read a token."""
        found: Openings = {}
        if isinstance(step, Fork):
            for branch in step.branches:
                # After a round of a loop, a token has been read.
                paths = self.through(
                    step.head + branch.until_next_choice(step.head), before
                )
                for way, opening in paths.items():
                    _add(found, way, opening)
            return found
        for way, opening in before.items():
            if isinstance(step, Call):
                for inner, inside in self.of_routine[step.routine].items():
                    _add(
                        found,
                        self.setting(_joined(way, inner), step.target),
                        opening.then(inside),
                    )
            else:
                _add(found, self.past(way, step), opening.then(self.sets.step(step)))
        return found

    def past(self, way: Entrance, step: Step) -> Entrance:
        if isinstance(step, Guard):
            has_labels = all(a in self.labels and a not in way.unset for a in step.args)
            return way.past(step, has_labels)
        if not isinstance(step, Compute) or id(step) in self.free:
            return way
        if isinstance(step.operation, RunAction):
            way = replace(way, action=way.action or step.operation.code)
        return self.setting(way, step.target)

    def setting(self, way: Entrance, var: Var | None) -> Entrance:
        return (
            replace(way, unset=way.unset | {var}) if var and var in self.labels else way
        )


def _joined(outer: Entrance, inner: Entrance) -> Entrance:
    """A path into a called routine."""
    for guard in inner.guards:
        outer = outer.past(guard, has_labels=True)
    blind = outer.blind or inner.blind
    return replace(outer, blind=blind, action=outer.action or inner.action)


def _at_rest(way: Entrance) -> Entrance:
    """Once a path has read a token, only its guards matter."""
    return Entrance(way.guards, way.blind)


def _add(openings: Openings, way: Entrance, opening: Opening) -> None:
    if opening == IMPOSSIBLE:
        return
    openings[way] = openings.get(way, IMPOSSIBLE).either(opening)
    if len(openings) > MAX_ENTRANCES and way.guards:
        message = (
            f"this guard is on one of more than {MAX_ENTRANCES} ways to start a rule"
        )
        remedy = "join the guards that come before one token into a single guard"
        at = way.guards[-1].written.position
        raise GrammarError([error("too-complex", message, at, remedy)])

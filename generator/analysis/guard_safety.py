"""Refuses the guards that deferred actions or backtracking would make unreliable.

Backtracking reads ahead of the actions, so it can't ask a guard, and takes each to hold.
That is harmless only if the two kinds of choice never overlap: neither may lie inside the
competing branches of the other, nor after them unless those always end at the same token.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import permutations

from ..diagnostics import Diagnostic, Note, error
from ..grammar.model import Grammar
from ..graphs import reachable
from ..ir.steps import (
    Branch,
    Call,
    Compute,
    Fork,
    Guard,
    Match,
    Schedule,
    Step,
    Steps,
    walk,
)
from .decisions import Decisions
from .network import Network, Point


def unsafe_guards(grammar: Grammar, decisions: Decisions) -> list[Diagnostic]:
    """For a grammar that has guards."""
    for routine in decisions.routines.values():
        if any(map(_is_schedule, walk(routine.steps))):
            return [
                error(
                    "unsafe-guard",
                    "this guard can't see the earlier actions, which are held back until the text is read",
                    grammar.guards[0].position,
                    "remove the action that matches nothing before the left-recursive call",
                    notes=[
                        Note(
                            "that is because this rule can run an action before it calls itself",
                            routine.origin.position,
                        )
                    ],
                )
            ]
    if not decisions.backtracking:
        return []
    # Rewrites may have copied a guard, and one finding for each is enough.
    found = {d.position: d for d in _Overlaps(decisions).find()}
    return list(found.values())


def _is_schedule(step: Step) -> bool:
    return isinstance(step, Compute) and isinstance(step.operation, Schedule)


def _attempt_in(step: Step | None) -> Branch | None:
    branches = step.branches if isinstance(step, Fork) else ()
    return next((branch for branch in branches if branch.attempt), None)


class _Overlaps:
    def __init__(self, decisions: Decisions) -> None:
        known = decisions.network
        self.network = Network(decisions.routines, known.sets, known.starts)

    def find(self) -> Iterator[Diagnostic]:
        for fork, point in self.network.forks.items():
            for index, branch in enumerate(fork.branches):
                if not branch.attempt and not branch.guards:
                    continue
                competing = self.competing(fork, point, index)
                if branch.attempt:
                    steps = self.affected(point, competing)
                    if guards := [s for s in steps if isinstance(s, Guard)]:
                        yield _refusal(guards[0], branch)
                elif branch.guards and len(competing) > 1:
                    attempts = [b for b in competing if b.attempt]
                    attempts += filter(
                        None, map(_attempt_in, self.affected(point, competing))
                    )
                    if attempts:
                        guard = (*branch.guards.own, *branch.guards.inner)[0]
                        yield _refusal(guard, attempts[0])

    def competing(self, fork: Fork, point: Point, index: int) -> list[Branch]:
        """A branch, and the later ones that can go on with one of its tokens."""
        own = self.network.predict(point.next[index])
        pairs = zip(fork.branches[index:], point.next[index:], strict=True)
        return [branch for branch, entry in pairs if self.network.predict(entry) & own]

    def affected(self, point: Point, competing: list[Branch]) -> list[Step | None]:
        """The steps that one of the branches may come to while another still fits."""
        fork = point.step
        assert isinstance(fork, Fork) and point.onward
        bodies = [branch.until_next_choice(fork.head) for branch in competing]
        inside = [self.points(point, body) for body in bodies]
        found: list[Step | None] = [
            p.step for points in inside for p in self.with_callees(points)
        ]
        following = self.network.predict(point if fork.loops else point.onward)
        for own, other in permutations(range(len(bodies)), 2):
            if self.may_end_inside(bodies[own], inside[own], following, inside[other]):
                return found + [p.step for p in self.after(point)]
        return found

    def may_end_inside(
        self, body: Steps, own: list[Point], following: int, other: list[Point]
    ) -> bool:
        """Whether the two tokens around the end of one branch occur together in another."""
        if self.network.sets.nullable(body):
            return True
        last = self.last_of(own, self.last)
        return any(
            self.read_last(point, self.last) & last and point.next[0].first & following
            for point in self.with_callees(other)
        )

    def points(self, place: Point, steps: Steps) -> list[Point]:
        """Those of some steps alone, as if their routine ended with them."""
        made: list[Point] = []
        self.network.link(steps, self.network.end[place.routine], made)
        return made

    def with_callees(self, points: list[Point]) -> list[Point]:
        return list(reachable(points, self.onward))

    def onward(self, point: Point) -> list[Point]:
        if isinstance(point.step, Call):
            return [self.network.entry[point.step.routine], *point.next]
        return point.next

    def after(self, point: Point) -> list[Point]:
        """All that the parser can come to from a fork, up to the end of the text."""
        returns = self.network.returns
        routines = reachable([point.routine], lambda n: [p.routine for p in returns[n]])
        return self.with_callees(
            [point, *(p for name in routines for p in returns[name])]
        )

    @cached_property
    def last(self) -> dict[str, int]:
        """For each routine, the tokens that it can end with."""
        entries = self.network.entry
        points = {
            name: list(reachable([entries[name]], lambda p: p.next)) for name in entries
        }
        last = dict.fromkeys(entries, 0)
        while True:
            wider = {name: self.last_of(points[name], last) for name in entries}
            if wider == last:
                return last
            last = wider

    def last_of(self, points: list[Point], last: dict[str, int]) -> int:
        found = 0
        for point in points:
            if point.next and point.next[0].passes:
                found |= self.read_last(point, last)
        return found

    def read_last(self, point: Point, last: dict[str, int]) -> int:
        """The tokens that the step at this point can end with."""
        if isinstance(point.step, Call):
            return last[point.step.routine]
        return point.mask if isinstance(point.step, Match) else 0


def _refusal(guard: Guard, attempt: Branch) -> Diagnostic:
    origin = attempt.origin
    return error(
        "unsafe-guard",
        f"this guard could change which way is right for a choice in {origin.rule} that "
        "backtracks, but backtracking reads ahead of the actions, and so can't ask it",
        guard.written.position,
        "let a guard at the start of that choice decide it",
        f"if it should take all it can, as an `else` does, add `%greedy {origin.rule}`",
        "change that choice so that lookahead decides it, or raise --lookahead",
        notes=[
            Note(
                f"this is the choice that backtracks: {origin.summary}", origin.position
            )
        ],
    )

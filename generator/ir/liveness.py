"""Which variables are live where, and dropping the steps whose results are dead."""

from __future__ import annotations

from dataclasses import replace

from .steps import (
    Call,
    Compute,
    Effect,
    Fork,
    Guard,
    Match,
    Step,
    Steps,
    Stop,
    Var,
    walk,
)

Live = frozenset[Var]


def written(steps: Steps) -> dict[Var, bool]:
    """Each variable that changes, and whether it is ever given a new value outright."""
    found: dict[Var, bool] = {}
    for step in walk(steps):
        if isinstance(step, Compute | Match | Call) and step.target:
            mutates = isinstance(step, Compute) and step.mutates
            found[step.target] = found.get(step.target, False) or not mutates
    return found


class Liveness:
    """For one routine; it remembers forks, so that nested loops aren't exponential.

    For steps inside a loop, `leaving` is what is live where a `Stop` leads, if that
    differs from what is live after them.
    """

    def __init__(self) -> None:
        self._known: dict[tuple[Fork, Live, Live | None], tuple[Fork, Live]] = {}

    def before(self, steps: Steps, after: Live) -> Live:
        return self.prune(steps, after)[1]

    def after_each(self, steps: Steps, after: Live, leaving: Live | None) -> list[Live]:
        found = []
        for step in reversed(steps):
            found.append(after)
            after = self._step(step, after, leaving)[1]
        return found[::-1]

    def prune(
        self, steps: Steps, live: Live, leaving: Live | None = None
    ) -> tuple[Steps, Live]:
        kept = []
        for step in reversed(steps):
            pruned, live = self._step(step, live, leaving)
            if pruned:
                kept.append(pruned)
        return tuple(reversed(kept)), live

    def _step(
        self, step: Step, live: Live, leaving: Live | None
    ) -> tuple[Step | None, Live]:
        match step:
            case Compute(target, operation, args):
                if target not in live and not isinstance(operation, Effect):
                    return None, live
                return step, (live if step.mutates else live - {target}).union(args)
            case Match(target) | Call(target):
                args = step.args if isinstance(step, Call) else ()
                kept = step if target in live else replace(step, target=None)
                return kept, (live - {target}).union(args)
            case Guard(args=args):
                return step, live.union(args)
            case Fork():
                key = step, live, live if step.loops else leaving
                if key not in self._known:
                    self._known[key] = self._fork(*key)
                return self._known[key]
            case Stop() if leaving is not None:
                return step, leaving
        return step, live

    def _fork(self, fork: Fork, after: Live, leaving: Live | None) -> tuple[Fork, Live]:
        again = Live() if fork.loops else after
        while True:
            ends = [after if branch.exit else again for branch in fork.branches]
            pruned = [
                self.prune(b.steps, e, leaving)
                for b, e in zip(fork.branches, ends, strict=True)
            ]
            head, top = self.prune(
                fork.head, Live().union(*(live for _, live in pruned))
            )
            if not fork.loops or top <= again:
                break
            again |= top
        branches = zip(fork.branches, pruned, strict=True)
        return (
            Fork(tuple(replace(b, steps=steps) for b, (steps, _) in branches), head),
            top,
        )

"""The suffixes of a routine, and replacing the copies of one by calls."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..ir.liveness import Live, Liveness, written
from ..ir.steps import (
    Call,
    Compute,
    Fork,
    Match,
    Op,
    Routine,
    Step,
    Steps,
    Var,
    either,
    rotated,
    substitute,
    unrolled,
    walk,
)
from .sharing import shapes, signature


@dataclass(frozen=True)
class Suffix:
    """The `steps` from some place to the end of a routine. `prefix` is read before them.

    `body` does the same as `steps`, in the form that gives the plainest code.
    """

    prefix: Steps
    steps: Steps
    body: Steps
    follows_head: bool = False  # of a loop, which `body` then repeats


def suffixes(steps: Steps, prefix: Steps = (), rest: Steps = ()) -> Iterator[Suffix]:
    """One between any two items of a sequence, each before the ones that it contains.

    None starts inside a loop, as it would have to jump back. `rest` follows `steps`.
    """
    has_read = False
    for index, step in enumerate(steps):
        if not isinstance(step, Match | Call | Fork):
            continue
        after = steps[index + 1 :] + rest
        if has_read:
            start = index
            while _is_default(steps[start - 1]):
                start -= 1
            yield Suffix(prefix, steps[start:] + rest, steps[start:] + rest)
        if isinstance(step, Fork) and step.head:
            read = tuple(s for s in step.head if isinstance(s, Match | Call | Fork))
            peeled, body = _after_head(step), (rotated(step), *after)
            yield Suffix(prefix + read, peeled + after, body, follows_head=True)
        elif isinstance(step, Fork) and not step.loops:
            for branch in step.branches:
                yield from suffixes(branch.steps, prefix, after)
        prefix += (step,)
        has_read = True


def _is_default(step: Step) -> bool:
    """A label's default belongs with the item that may set the label."""
    return isinstance(step, Compute) and step.operation in (Op.NONE, Op.LIST)


def _after_head(loop: Fork) -> Steps:
    """What is left of a loop once its head has been read, as inlining writes it."""
    return either(unrolled(loop))


class Replacer:
    """Puts a call of `callee` in place of each copy of a suffix, and keeps a `count`."""

    def __init__(self, suffix: Suffix, result: Var, callee: str) -> None:
        self.steps = suffix.steps
        self.result = result
        self.callee = callee
        self.count = 0
        self.liveness = Liveness()
        self.variables = _variables(self.steps)
        needed = self.liveness.before(self.steps, Live([result]))
        self.parameters = tuple(var for var in self.variables if var in needed)
        self._types = [type(step) for step in self.steps]
        self._shapes = shapes(self.steps)
        self._signature = signature(self.steps, ())

    def routine(self, routine: Routine) -> Routine:
        count, live = self.count, Live([routine.result])
        steps = self.replace(self.liveness.prune(routine.steps, live)[0], live)
        return replace(routine, steps=steps) if self.count > count else routine

    def replace(self, steps: Steps, live: Live) -> Steps:
        """`live` are the variables that are used after the steps."""
        found: Steps = ()
        while steps:
            step, rest = steps[0], steps[1:]
            if call := self.call_for(steps, live):
                self.count += 1
                found += (call,)
                steps = steps[len(self.steps) :]
            elif not isinstance(step, Fork):
                found += (step,)
                steps = rest
            elif self.starts_after_head(step, rest, live):
                steps = step.head + _after_head(step) + rest
            elif self.starts_inside(step, rest, live):
                branches = [replace(b, steps=b.steps + rest) for b in step.branches]
                steps = (Fork(tuple(branches)),)
            else:
                found += (self.inside(step, rest, live),)
                steps = rest
        return found

    def inside(self, fork: Fork, rest: Steps, live: Live) -> Fork:
        after = self.liveness.before(rest, live)
        if fork.loops:
            after |= self.liveness.before((fork,), after)
            after |= self.liveness.before(_after_head(fork), after)
        return fork.map(lambda body: self.replace(body, after))

    def starts_after_head(self, step: Step, rest: Steps, live: Live) -> bool:
        if not isinstance(step, Fork) or not step.head:
            return False
        return self.call_for(_after_head(step) + rest, live) is not None

    def starts_inside(self, fork: Fork, rest: Steps, live: Live) -> bool:
        """Whether a copy starts in one of the branches and ends with all of `rest`."""
        if fork.loops or not 0 < len(rest) < len(self.steps):
            return False
        for branch in fork.branches:
            for index, step in enumerate(branch.steps):
                after = branch.steps[index + 1 :] + rest
                steps = (step, *after)
                if isinstance(step, Fork) and self.starts_inside(step, after, live):
                    return True
                if len(steps) != len(self.steps):
                    continue
                if self.call_for(steps, live):
                    return True
                if self.starts_after_head(step, after, live):
                    return True
        return False

    def call_for(self, steps: Steps, live: Live) -> Call | None:
        """The call to make, if the steps begin with a copy that has its own variables."""
        copy, rest = steps[: len(self.steps)], steps[len(self.steps) :]
        if [type(step) for step in copy] != self._types or shapes(copy) != self._shapes:
            return None
        own = _variables(copy)
        if [var.type for var in own] != [var.type for var in self.variables]:
            return None
        renamed = substitute(copy, dict(zip(own, self.variables, strict=True)))
        if signature(renamed, ()) != self._signature:
            return None
        names = dict(zip(self.variables, own, strict=True))
        target = names[self.result]
        used_after = self.liveness.before(rest, live)
        if any(var in used_after and var is not target for var in written(copy)):
            return None
        return Call(target, self.callee, tuple(names[var] for var in self.parameters))


def _variables(steps: Steps) -> list[Var]:
    """In the order of their first mention."""
    found: list[Var] = []
    for step in walk(steps):
        if isinstance(step, Compute | Call):
            found += step.args
        if isinstance(step, Compute | Call | Match) and step.target:
            found.append(step.target)
    return list(dict.fromkeys(found))

"""Left factoring within a routine: `a b | a c` becomes `a (b | c)`."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from dataclasses import replace

from ..analysis.entrances import Entrances
from ..ir.steps import (
    Branch,
    Call,
    Fork,
    Match,
    Step,
    Steps,
    either,
    first_reading,
    substitute,
    walk,
)
from .sharing import first_shape, share, signature, temporaries


class Factoring:
    """Factors one routine.

    Sharing a prefix that can be read in several ways changes which parse is found
    first. So `shared` records the routines in shared prefixes, and `reordered` whether
    the routine's own decisions changed order; a `cautious` factoring does neither.
    """

    def __init__(
        self, entrances: Entrances, acting: Collection[str], cautious: bool
    ) -> None:
        self.entrances = entrances
        self.sets = entrances.sets
        self.acting = acting
        self.cautious = cautious
        self.shared: set[str] = set()
        self.reordered = False

    def steps(self, steps: Steps) -> Steps:
        found: Steps = ()
        for step in steps:
            if not isinstance(step, Fork):
                found += (step,)
                continue
            branches = [self.join(group) for group in self.groups(step.branches)]
            if step.loops:
                found += (Fork(tuple(branches), self.steps(step.head)),)
            else:
                found += either(branches)
        return found

    def share(self, bodies: list[Steps]) -> tuple[Steps, list[Steps]]:
        prefix, tails = share(bodies, self.allowed, self.acting)
        for step in walk(prefix):
            if isinstance(step, Fork):
                self.reordered = True
            elif isinstance(step, Call):
                self.shared.add(step.routine)
        return prefix, tails

    def allowed(self, step: Step) -> bool:
        return not (self.cautious and isinstance(step, Call | Fork))

    def groups(self, branches: tuple[Branch, ...]) -> list[list[Branch]]:
        """Branches that start alike, each group in the place of its first member."""
        groups: list[list[Branch]] = []
        places: dict[Hashable, int] = {}
        for branch in branches:
            shape = first_shape(branch.steps)
            place = places.get((shape, branch.level))
            if (
                shape is not None
                and place is not None
                and self.joins(branch, groups, place)
            ):
                groups[place].append(branch)
            else:
                places[shape, branch.level] = len(groups)
                groups.append([branch])
        return groups

    def joins(self, branch: Branch, groups: list[list[Branch]], place: int) -> bool:
        bodies = [member.steps for member in (*groups[place], branch)]
        fronts = [body[: first_reading(body) + 1] for body in bodies]
        if not share(fronts, self.allowed, self.acting)[0]:
            return False
        own = self.sets.opening(branch.steps)
        overtaken = []
        for other in (other for group in groups[place + 1 :] for other in group):
            opening = self.sets.opening(other.steps)
            if own.passes or opening.passes or own.first & opening.first:
                overtaken.append(other.steps)
        if overtaken:
            if self.cautious or any(map(self.entrances.are_guarded, overtaken)):
                return False
            self.reordered = True
        return True

    def join(self, group: list[Branch]) -> Branch:
        if len(group) == 1:
            return replace(group[0], steps=self.steps(group[0].steps))
        prefix, tails = self.share([branch.steps for branch in group])
        rest = [Branch(tail, b.origin) for b, tail in zip(group, tails, strict=True)]
        return replace(group[0], steps=self.steps(prefix + either(rest)))


def merge_tokens(steps: Steps, names: Collection[str]) -> Steps:
    """Make one of neighbouring branches that differ only in their first token.

    `names` stay apart, as a soft keyword read as one of them must take its kind.
    """
    found: Steps = ()
    for step in steps:
        if not isinstance(step, Fork):
            found += (step,)
            continue
        step = step.map(lambda body: merge_tokens(body, names))
        branches: list[Branch] = []
        for branch in step.branches:
            if branches and _differ_in_a_token(branches[-1], branch, names):
                branches[-1] = _merged(branches[-1], branch)
            else:
                branches.append(branch)
        if step.loops:
            found += (Fork(tuple(branches), step.head),)
        else:
            found += either(branches)
    return found


def _differ_in_a_token(first: Branch, second: Branch, names: Collection[str]) -> bool:
    index = first_reading(first.steps)
    if first.level != second.level or not index < len(first.steps) == len(second.steps):
        return False
    token, other = first.steps[index], second.steps[index]
    if not (isinstance(token, Match) and isinstance(other, Match)):
        return False
    kinds = {*token.kinds, *other.kinds}
    if len(kinds) < len(token.kinds + other.kinds) or not kinds.isdisjoint(names):
        return False
    alike = list(second.steps)
    alike[index] = replace(other, kinds=token.kinds)
    own = signature(first.steps, temporaries(first.steps))
    return own == signature(tuple(alike), temporaries(second.steps))


def _merged(first: Branch, second: Branch) -> Branch:
    index = first_reading(first.steps)
    token, other = first.steps[index], second.steps[index]
    assert isinstance(token, Match) and isinstance(other, Match)
    var = token.target
    both = Match(var, token.kinds + other.kinds)
    steps = (*first.steps[:index], both, *first.steps[index + 1 :])
    if var and not var.label and var.hint in token.kinds:
        steps = substitute(steps, {var: replace(var, hint="token")})
    return replace(first, steps=steps)

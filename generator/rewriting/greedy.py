"""`%greedy`: where a rule could stop or go on with the next token, it may not stop."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from functools import reduce

from ..analysis.entrances import Entrances
from ..analysis.network import Network
from ..analysis.sets import IMPOSSIBLE, Opening
from ..ir.steps import Branch, Compute, Fork, Restriction, Steps, stops
from .factoring import Factoring
from .sharing import shapes


def greedy_routines(network: Network, rules: Collection[str]) -> dict[str, set[str]]:
    """The routines to make greedy, each with the rules that it is greedy for.

    A routine that only ever appears at the end of greedy ones is part of their choice to
    stop, as `else_part` is in `s: "if" s else_part`.
    """
    found = {name: {r.rule} for name, r in network.routines.items() if r.rule in rules}
    pending = list(found)
    while pending:
        for callee in network.routines[pending.pop()].callees:
            returns = [p for p in network.returns[callee] if p.routine != callee]
            if callee not in found and all(
                point.passes and point.routine in found for point in returns
            ):
                found[callee] = set().union(*(found[p.routine] for p in returns))
                pending.append(callee)
    return found


class Greed:
    """Adds restrictions to one routine, which `follow` can come after.

    If its common prefixes have been left unfactored, `factoring` is one that would share
    them.
    """

    def __init__(
        self, entrances: Entrances, follow: int, factoring: Factoring | None
    ) -> None:
        self.factoring = factoring
        self.entrances = entrances
        self.sets = entrances.sets
        self.follow = follow
        self.resolved = False

    def steps(
        self, steps: Steps, rest: Opening | None = None, leaving: Opening = IMPOSSIBLE
    ) -> Steps:
        """`rest` opens what follows the steps, and `leaving` what follows their loop."""
        after = rest or self.sets.empty
        found: Steps = ()
        for index in reversed(range(len(steps))):
            step = steps[index]
            if not after.passes and not stops((step,)):
                return steps[: index + 1] + found
            own = self.fork(step, after, leaving) if isinstance(step, Fork) else (step,)
            found = own + found
            after = self.opening(own, after, leaving)
        return found

    def opening(self, steps: Steps, after: Opening, leaving: Opening) -> Opening:
        """Of the steps and the rest of the routine."""
        if not stops(steps):
            return self.sets.opening(steps).then(after)
        last, end = steps[-1], leaving
        if isinstance(last, Fork):
            ends = (self.opening(b.steps, after, leaving) for b in last.branches)
            end = reduce(Opening.either, ends)
        return self.sets.opening(steps[:-1]).then(end)

    def fork(self, fork: Fork, after: Opening, leaving: Opening) -> Steps:
        decision = self.sets.decision(fork)
        if fork.loops:
            leaving = after
        inside = decision.then(after) if fork.loops else after
        head = self.steps(fork.head, inside)
        again = self.sets.opening(fork.head).then(inside)
        # Before a token that only a guard lets in, the rule has to be able to stop.
        going_on = 0
        for branch in fork.branches:
            going_on |= self.entrances.unguarded(
                branch.until_next_choice(fork.head)
            ).first
        may_stop = decision.then(after).passes & self.follow
        branches = []
        at_exit: Steps = ()
        for branch in fork.branches:
            onward = after if branch.exit else again
            steps = self.after_prefixes(branch, fork, onward)
            steps = self.steps(steps, onward, leaving)
            until_choice = steps if branch.exit else steps + head
            stop = self.opening(until_choice, after, leaving)
            contested = going_on & self.follow & stop.passes & ~stop.first
            if contested:
                self.resolved = True
                restriction = Restriction(
                    self.sets.alphabet.names(contested), checked=False
                )
                if branch.exit:
                    at_exit = (restriction,)
                else:
                    steps = (restriction, *steps)
            if may_stop & stop.first & ~going_on and self.entrances.are_guarded(
                until_choice
            ):
                self.resolved = True
                branch = replace(branch, greedy=True)
            branches.append(replace(branch, steps=steps))
        return (Fork(tuple(branches), head), *at_exit)

    def after_prefixes(self, branch: Branch, fork: Fork, after: Opening) -> Steps:
        """In `a | a "x"`, the first branch may not end before an `"x"`.

        That is checked, as no test comes between the prefix and the end.
        """
        steps = branch.steps
        if not self.factoring:
            return steps
        going_on: dict[int, int] = defaultdict(int)  # by the length of the prefix
        for other in fork.branches:
            if other is not branch and other.level == branch.level:
                prefix, (_, tail) = self.factoring.share([steps, other.steps])
                if length := len(shapes(prefix)):
                    going_on[length] |= self.entrances.unguarded(tail).first
        readings = [i for i, step in enumerate(steps) if not isinstance(step, Compute)]
        for length in sorted(going_on, reverse=True):
            cut = readings[length - 1] + 1
            stop = self.sets.opening(steps[cut:]).then(after)
            if contested := going_on[length] & self.follow & stop.passes & ~stop.first:
                self.resolved = True
                restriction = Restriction(self.sets.alphabet.names(contested))
                steps = (*steps[:cut], restriction, *steps[cut:])
        return steps

"""`%greedy`: where a rule could stop or go on with the next token, it may not stop."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from ..analysis.entrances import Entrances
from ..analysis.network import Network
from ..analysis.sets import Opening
from ..ir.steps import Fork, Restriction, Steps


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
    """Adds restrictions to one routine, which `follow` can come after."""

    def __init__(self, entrances: Entrances, follow: int) -> None:
        self.entrances = entrances
        self.sets = entrances.sets
        self.follow = follow
        self.resolved = False

    def steps(self, steps: Steps, rest: Opening | None = None) -> Steps:
        after = rest or self.sets.empty
        found: Steps = ()
        for index in reversed(range(len(steps))):
            step = steps[index]
            if not after.passes:
                return steps[: index + 1] + found
            own = self.fork(step, after) if isinstance(step, Fork) else (step,)
            found = own + found
            after = self.sets.opening(own).then(after)
        return found

    def fork(self, fork: Fork, after: Opening) -> Steps:
        decision = self.sets.decision(fork)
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
            steps = self.steps(branch.steps, onward)
            until_choice = steps if branch.exit else steps + head
            stop = self.sets.opening(until_choice).then(after)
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

"""The factoring passes in order, and the retries around them.

Each pass takes routines and returns new ones. What a later pass needs to know about an
earlier one is kept in a `Trial`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from ..analysis.decisions import Decisions, decide, first_conflict
from ..analysis.entrances import Entrances
from ..analysis.network import Network
from ..analysis.sets import Sets
from ..ir.steps import Origin, Routines, Steps, callers, has_action, has_guard
from .factoring import Factoring, merge_tokens
from .greedy import Greed, greedy_routines
from .left_cycles import WithoutLeftRecursion
from .policy import Policy
from .through_calls import ThroughCalls


@dataclass(frozen=True)
class Rewritten:
    """`stages` holds the routines after each pass, by its title, for `explain`.

    `greedy` and `backtracking` are the rules in which those directives resolved a choice.
    `inlined_into` has, for each routine, the routines that hold a copy of its steps.
    """

    stages: dict[str, Routines]
    decisions: Decisions
    greedy: frozenset[str]
    backtracking: frozenset[str]
    inlined_into: dict[str, list[str]]


class Trial:
    """One run of the passes.

    The `cautious` routines get no factoring that could change which parse is found first.
    With `merges`, alternatives that differ only in their first token become one.
    """

    def __init__(
        self,
        start: WithoutLeftRecursion,
        policy: Policy,
        cautious: set[str],
        merges: bool,
    ) -> None:
        routines = start.routines
        self.policy = policy
        self.cautious = cautious
        self.merges = merges
        self.sets = start.sets
        self.acting = callers(
            routines,
            (
                name
                for name, routine in routines.items()
                if has_action(routine.steps) or has_guard(routine.steps)
            ),
        )
        entrances = Entrances(routines, self.sets)
        self.factorings = {
            name: Factoring(entrances, self.acting, name in cautious)
            for name in routines
        }
        self.greeds: dict[str, Greed] = {}
        self.greedy_rules: dict[str, set[str]] = {}  # that each routine is greedy for
        self.inlined_into: dict[str, list[str]] = {}
        self.greedy_through_calls: set[str] = set()  # inlining gave %greedy a choice

    def restricted(self, name: str, steps: Steps) -> Steps:
        return self.greeds[name].steps(steps) if name in self.greeds else steps

    def merged(self, steps: Steps) -> Steps:
        if not self.merges:
            return steps
        return merge_tokens(steps, set(self.sets.alphabet.soft.values()))

    def refresh_sets(self, routines: Routines) -> None:
        """Restrictions narrow FIRST sets; the other passes leave them as they are."""
        if self.greeds:
            self.sets = Sets(routines, self.sets.alphabet)

    def greedy_routines(self) -> list[str]:
        """Those in which `%greedy` resolved a choice."""
        resolved = (name for name, greed in self.greeds.items() if greed.resolved)
        return [*resolved, *self.greedy_through_calls]


def left_factor(routines: Routines, trial: Trial) -> Routines:
    """`a b | a c` becomes `a (b | c)`."""
    return {
        name: replace(routine, steps=trial.factorings[name].steps(routine.steps))
        for name, routine in routines.items()
    }


def apply_greedy(routines: Routines, trial: Trial) -> Routines:
    """A `%greedy` rule may not stop before a token that it could go on with."""
    if not trial.policy.greedy:
        return routines
    network = Network(routines, trial.sets, trial.policy.starts, routines)
    trial.greedy_rules = greedy_routines(network, trial.policy.greedy)
    for name in trial.greedy_rules:
        factoring = None
        if name in trial.cautious:
            factoring = Factoring(network.entrances, trial.acting, cautious=False)
        trial.greeds[name] = Greed(network.entrances, network.follow[name], factoring)
    return {
        name: replace(routine, steps=trial.restricted(name, routine.steps))
        for name, routine in routines.items()
    }


def merge_alternatives(routines: Routines, trial: Trial) -> Routines:
    """`"+" a | "-" a` becomes `("+" | "-") a`."""
    return {
        name: replace(routine, steps=trial.merged(routine.steps))
        for name, routine in routines.items()
    }


def factor_through_calls(routines: Routines, trial: Trial) -> Routines:
    """Where lookahead fails, inline called rules until their common prefix shows."""
    policy = trial.policy
    trial.refresh_sets(routines)
    network = Network(routines, trial.sets, policy.starts)
    through_calls = ThroughCalls(network, policy.k)
    found = dict(routines)

    restricted: set[str] = set()

    def tidy(name: str, steps: Steps) -> Steps:
        if name in trial.greeds:
            greed = Greed(network.entrances, trial.greeds[name].follow, None)
            steps = greed.steps(steps)
            if greed.resolved:
                restricted.add(name)
        return trial.merged(steps)

    def factor_all_or_none(names: list[str]) -> None:
        results = {}
        for name in names:
            if not first_conflict(network, name, routines[name].steps, policy.k):
                continue
            factoring = Factoring(network.entrances, trial.acting, cautious=False)
            result = through_calls.factor(
                routines[name], factoring, partial(tidy, name)
            )
            if result is None:
                return
            results[name] = result
        for name, result in results.items():
            found[name] = replace(routines[name], steps=result.steps)
            trial.factorings[name].shared |= result.shared
            if name in restricted:
                trial.greedy_through_calls.add(name)
            for callee in result.inlined:
                trial.inlined_into.setdefault(callee, []).append(name)

    for name, routine in routines.items():
        if routine.rule not in policy.backtrack and name not in trial.cautious:
            factor_all_or_none([name])
    if not trial.cautious:
        # Where backtracking is allowed, this is worth it only if none is left after.
        factor_all_or_none(
            [name for name in network.live if routines[name].rule in policy.backtrack]
        )
    return found


PASSES: dict[str, Callable[[Routines, Trial], Routines]] = {
    "left factoring": left_factor,
    "greedy choice": apply_greedy,
    "token merging": merge_alternatives,
    "factoring through calls": factor_through_calls,
}


def factor_and_decide(start: WithoutLeftRecursion, policy: Policy) -> Rewritten:
    """Run the passes, and give each branch its test.

    Sharing a prefix that backtracks can change which parse is found first, and what
    backtracks is known only at the end. So the passes may run again: once without such
    factoring in the routines affected, and after that without it anywhere.
    """
    cautious: set[str] = set()
    while True:
        trial = Trial(start, policy, cautious, merges=True)
        rewritten = _run(start, trial)
        if rewritten.decisions.conflicts:
            # Merged alternatives could no longer be told apart in a report.
            return _run(start, Trial(start, policy, cautious, merges=False))
        # A greedy choice between two rules exists only while they are inlined.
        undoable = start.routines.keys() - trial.greedy_through_calls
        reordered = undoable & _reordered(trial, rewritten.decisions)
        if not reordered:
            return rewritten
        cautious = cautious | undoable if cautious else reordered


def decide_once(start: WithoutLeftRecursion, policy: Policy) -> Decisions:
    """Without the retries, which is enough to tell what conflicts there are."""
    return _run(start, Trial(start, policy, set(), merges=False)).decisions


def _run(start: WithoutLeftRecursion, trial: Trial) -> Rewritten:
    routines, policy = start.routines, trial.policy
    stages = {"left-recursion removal": routines}
    for title, run_pass in PASSES.items():
        routines = stages[title] = run_pass(routines, trial)

    def may_backtrack(name: str, origin: Origin) -> bool:
        return name in trial.cautious or policy.may_backtrack(routines[name], origin)

    trial.refresh_sets(routines)
    # Right grouping leaves nothing to backtrack, but only from the declared starts.
    exact = start.grouped & policy.backtrack
    decisions = decide(
        routines, trial.sets, policy.starts, policy.k, may_backtrack, exact
    )
    greedy = frozenset(
        rule for name in trial.greedy_routines() for rule in trial.greedy_rules[name]
    )
    greedy |= start.grouped & policy.greedy
    backtracking = start.ranked.union(
        decisions.backtracking_rules(), start.grouped - policy.greedy
    )
    return Rewritten(stages, decisions, greedy, backtracking, trial.inlined_into)


def _reordered(trial: Trial, decisions: Decisions) -> set[str]:
    """The routines whose factoring may have changed which parse is found first."""
    can_backtrack = callers(decisions.routines, decisions.backtracking)
    return {
        name
        for name, factoring in trial.factorings.items()
        if not factoring.shared.isdisjoint(can_backtrack)
        or (factoring.reordered and name in decisions.backtracking)
    }

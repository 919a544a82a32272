"""The rewrites in order: left recursion, factoring, greed, factoring through calls."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from ..analysis.decisions import Decisions, decide, first_conflict
from ..analysis.network import Network
from ..analysis.sets import Sets, TokenAlphabet
from ..diagnostics import GrammarError, error
from ..grammar.model import Grammar, Scope
from ..graphs import cycles
from ..ir.steps import Origin, Routines, Steps, callers, has_action
from .corners import Corners, TooMuchWork
from .factoring import Factoring, merge_tokens
from .greedy import Greed, greedy_routines
from .left_recursion import remove_left_recursion
from .operators import build_table, is_ambiguous_table
from .through_calls import ThroughCalls

# After this many rounds of taking back risky factoring, all of it is taken back.
_CAREFUL_ROUNDS = 2


@dataclass(frozen=True)
class Rewritten:
    """`stages` holds the routines after each pass, for showing the work. `greedy` and
    `backtracking` are the rules in which those directives settled something.
    """

    stages: dict[str, Routines]
    decisions: Decisions
    greedy: frozenset[str]
    backtracking: frozenset[str]


def covered(scopes: tuple[Scope, ...], grammar: Grammar) -> set[str]:
    named = {ref.name for scope in scopes for ref in scope.rules}
    return set(grammar.rule) if any(not scope.rules for scope in scopes) else named


def rewrite(
    grammar: Grammar,
    written: Routines,
    alphabet: TokenAlphabet,
    k: int,
    progress: Callable[[str], None],
) -> Rewritten:
    passes = _Passes(grammar, written, alphabet, k)
    progress("removing left recursion")
    passes.remove_left_recursion()
    cautious: set[str] = set()
    rounds = 0
    while True:
        progress("settling decisions")
        rewritten, risky = passes.settle(cautious, merge=True)
        if rewritten.decisions.conflicts:
            # Merged alternatives could no longer be told apart in a report.
            return passes.settle(cautious, merge=False)[0]
        if not risky:
            return rewritten
        rounds += 1
        cautious |= risky if rounds < _CAREFUL_ROUNDS else passes.riskable


class _Passes:
    def __init__(
        self, grammar: Grammar, written: Routines, alphabet: TokenAlphabet, k: int
    ) -> None:
        self.grammar = grammar
        self.routines = dict(written)
        self.sets = Sets(written, alphabet)
        self.k = k
        self.starts = tuple(dict.fromkeys(start.name for start in grammar.starts))
        self.greedy = covered(grammar.greedy, grammar)
        self.backtrack = covered(grammar.backtrack, grammar)
        self.ranked: set[str] = set()
        self.riskable: set[str] = set()

    def remove_left_recursion(self) -> None:
        written = dict(self.routines)
        corners = Corners(self.routines, self.sets)
        order = {name: index for index, name in enumerate(written)}
        for group in cycles(
            written, lambda name: self.sets.first_calls(written[name].steps)
        ):
            group.sort(key=order.__getitem__)
            rules = [self.grammar.rule[name] for name in group]
            tables = [rule for rule in rules if rule.is_operator_table]
            if not tables and self.can_rank(group):
                self.ranked.update(group)
                tables = rules
            try:
                if tables:
                    build_table(
                        tables[0], group, corners, tables[0].name in self.greedy
                    )
                else:
                    remove_left_recursion(group, corners)
            except (TooMuchWork, RecursionError):
                message = (
                    f"removing the left recursion of {group[0]} takes too much work"
                )
                remedy = "write its lists with * or +, and its empty rules with ?"
                found = error("too-complex", message, rules[0].position, remedy)
                raise GrammarError([found]) from None

    def can_rank(self, group: list[str]) -> bool:
        """Whether the parse that `%backtrack` promises is that of an operator table."""
        name = group[0]
        if len(group) > 1 or name not in self.backtrack - self.greedy:
            return False
        routine = self.routines[name]
        return not self.sets.of[name].passes and is_ambiguous_table(routine)

    def settle(self, cautious: set[str], merge: bool) -> tuple[Rewritten, set[str]]:
        """Also gives the routines whose factoring may have reordered parses."""
        routines, alphabet = dict(self.routines), self.sets.alphabet
        stages = {"left recursion": dict(routines)}
        acting = callers(
            routines, (n for n in routines if has_action(routines[n].steps))
        )
        factorings = {n: Factoring(self.sets, acting, n in cautious) for n in routines}
        names = set(alphabet.soft.values())

        def update(name: str, steps: Steps) -> None:
            routines[name] = replace(routines[name], steps=steps)

        for name, routine in routines.items():
            update(name, factorings[name].steps(routine.steps))
        stages["left factoring"] = dict(routines)

        greeds: dict[str, Greed] = {}
        greedy_for: dict[str, set[str]] = {}
        if self.greedy:
            network = Network(routines, self.sets, self.starts, routines)
            greedy_for = greedy_routines(network, self.greedy)
            greeds = {
                name: Greed(self.sets, network.follow[name]) for name in greedy_for
            }

        def finish(name: str, steps: Steps) -> Steps:
            steps = greeds[name].steps(steps) if name in greeds else steps
            return merge_tokens(steps, names) if merge else steps

        for name, routine in routines.items():
            update(name, finish(name, routine.steps))
        stages["tidying"] = dict(routines)

        sets = Sets(routines, alphabet) if greeds else self.sets
        network = Network(dict(routines), sets, self.starts)
        through_calls = ThroughCalls(network, self.k)
        # Where backtracking is allowed, this is worth it only if none is left after.
        optional = [n for n in network.live if routines[n].rule in self.backtrack]
        required = [
            name
            for name, routine in routines.items()
            if routine.rule not in self.backtrack and name not in cautious
        ]
        for batch in (*([n] for n in required), *([] if cautious else [optional])):
            factored = {}
            for name in batch:
                if first_conflict(network, name, routines[name].steps, self.k):
                    factoring = Factoring(sets, acting, cautious=False)
                    finisher = partial(finish, name)
                    steps = through_calls.factor(routines[name], factoring, finisher)
                    if steps is None:
                        break
                    factored[name] = steps, factoring
            else:
                for name, (steps, factoring) in factored.items():
                    update(name, steps)
                    factorings[name].shared |= factoring.shared
        stages["factoring through calls"] = dict(routines)

        def may_backtrack(name: str, origin: Origin) -> bool:
            rules = (routines[name].rule, origin.rule)
            return name in cautious or not self.backtrack.isdisjoint(rules)

        sets = Sets(routines, alphabet) if greeds else sets
        decisions = decide(routines, sets, self.starts, self.k, may_backtrack)
        settled = [name for name, greed in greeds.items() if greed.settled]
        self.riskable = routines.keys() - settled
        unsure = callers(routines, decisions.backtracking)
        risky = {
            name
            for name in self.riskable
            if not factorings[name].shared.isdisjoint(unsure)
            or (factorings[name].reordered and name in decisions.backtracking)
        }
        backtracking = {c.origin.rule for c in decisions.non_ll1 if c.k is None}
        backtracking.update(routines[name].rule for name in decisions.backtracking)
        greedy = frozenset(rule for name in settled for rule in greedy_for[name])
        rewritten = Rewritten(
            stages, decisions, greedy, frozenset(backtracking | self.ranked)
        )
        return rewritten, risky

"""What the grammar's directives and the options allow in resolving its choices."""

from __future__ import annotations

from dataclasses import dataclass

from ..grammar.model import Grammar, Scope
from ..ir.steps import Origin, Routine


@dataclass(frozen=True)
class Policy:
    """`k` is the most tokens of lookahead. `greedy` and `backtrack` are the rules that
    those directives cover.
    """

    starts: tuple[str, ...]
    k: int
    greedy: frozenset[str]
    backtrack: frozenset[str]

    def may_backtrack(self, routine: Routine, origin: Origin) -> bool:
        """At a branch of the routine, which a rewrite may have taken from another rule."""
        return routine.rule in self.backtrack or origin.rule in self.backtrack


def policy_of(grammar: Grammar, k: int) -> Policy:
    starts = tuple(dict.fromkeys(start.name for start in grammar.starts))
    greedy = _covered(grammar.greedy, grammar)
    return Policy(starts, k, greedy, _covered(grammar.backtrack, grammar))


def _covered(scopes: tuple[Scope, ...], grammar: Grammar) -> frozenset[str]:
    if any(not scope.rules for scope in scopes):
        return frozenset(grammar.rule)
    return frozenset(ref.name for scope in scopes for ref in scope.rules)

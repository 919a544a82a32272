"""The first rewrite: each left-recursive cycle becomes loops, or an operator table."""

from __future__ import annotations

from dataclasses import dataclass

from ..analysis.sets import Sets, TokenAlphabet
from ..diagnostics import GrammarError, error
from ..grammar.model import Grammar
from ..graphs import cycles
from ..ir.steps import Routines
from .corners import Corners, TooMuchWork
from .left_recursion import rewrite_cycle
from .operators import build_table, is_ambiguous_table
from .policy import Policy


@dataclass(frozen=True)
class WithoutLeftRecursion:
    """`ranked` are the ambiguous rules that `%backtrack` turned into operator tables."""

    routines: Routines
    sets: Sets
    ranked: frozenset[str]


def remove_left_recursion(
    written: Routines, grammar: Grammar, alphabet: TokenAlphabet, policy: Policy
) -> WithoutLeftRecursion:
    sets = Sets(written, alphabet)
    corners = Corners(dict(written), sets)
    order = {name: index for index, name in enumerate(written)}
    ranked: set[str] = set()
    for group in cycles(written, lambda name: sets.first_calls(written[name].steps)):
        group.sort(key=order.__getitem__)
        rules = [grammar.rule[name] for name in group]
        tables = [rule for rule in rules if rule.is_operator_table]
        if not tables and _can_rank(group, corners, policy):
            ranked.update(group)
            tables = rules
        try:
            if tables:
                build_table(tables[0], group, corners, tables[0].name in policy.greedy)
            else:
                rewrite_cycle(group, corners)
        except (TooMuchWork, RecursionError):
            message = f"removing the left recursion of {group[0]} takes too much work"
            remedy = "write its lists with * or +, and its empty rules with ?"
            found = error("too-complex", message, rules[0].position, remedy)
            raise GrammarError([found]) from None
    return WithoutLeftRecursion(corners.routines, sets, frozenset(ranked))


def _can_rank(group: list[str], corners: Corners, policy: Policy) -> bool:
    """Whether the parse that `%backtrack` promises is that of an operator table."""
    name = group[0]
    if len(group) > 1 or name not in policy.backtrack or name in policy.greedy:
        return False
    if corners.sets.of[name].passes:
        return False
    return is_ambiguous_table(corners.routines[name])

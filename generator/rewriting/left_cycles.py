"""The first rewrite: each left-recursive cycle becomes loops, or an operator table."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..analysis.entrances import Entrances
from ..analysis.sets import Sets, TokenAlphabet
from ..diagnostics import GrammarError, error
from ..grammar.model import Grammar
from ..graphs import cycles
from ..ir.steps import Routines
from .corners import Corners, TooMuchWork
from .left_recursion import rewrite_cycle
from .operators import build_table, is_ambiguous_table
from .policy import Policy
from .right_grouping import grouped_right


@dataclass(frozen=True)
class WithoutLeftRecursion:
    """`ranked` are the ambiguous rules that `%backtrack` turned into operator tables,
    and `grouped` those whose operators it or `%greedy` groups to the right.
    """

    routines: Routines
    sets: Sets
    ranked: frozenset[str]
    grouped: frozenset[str]


def remove_left_recursion(
    written: Routines, grammar: Grammar, alphabet: TokenAlphabet, policy: Policy
) -> WithoutLeftRecursion:
    sets = Sets(written, alphabet)
    corners = Corners(dict(written), sets)
    order = {name: index for index, name in enumerate(written)}
    ranked: set[str] = set()
    grouped: set[str] = set()
    for group in cycles(written, lambda name: sets.first_calls(written[name].steps)):
        group.sort(key=order.__getitem__)
        rules = [grammar.rule[name] for name in group]
        tables = [rule for rule in rules if rule.is_operator_table]
        if not tables and _can_rank(group, corners, policy):
            ranked.update(group)
            tables = rules
        try:
            if not tables:
                rewrite_cycle(group, corners)
            elif build_table(tables[0], group, corners, policy):
                grouped.add(tables[0].name)
        except (TooMuchWork, RecursionError):
            message = f"removing the left recursion of {group[0]} takes too much work"
            remedy = "write its lists with * or +, and its empty rules with ?"
            found = error("too-complex", message, rules[0].position, remedy)
            raise GrammarError([found]) from None
    routines = corners.routines
    grouped |= _group_right(routines, sets, policy)
    return WithoutLeftRecursion(routines, sets, frozenset(ranked), frozenset(grouped))


def _group_right(routines: Routines, sets: Sets, policy: Policy) -> set[str]:
    """Rewrite the routines in which a directive groups operators so, and name them."""
    entrances = Entrances(dict(routines), sets)
    grouped = set()
    for name, routine in entrances.routines.items():
        is_covered = name in policy.greedy or name in policy.backtrack
        if is_covered and (steps := grouped_right(routine, entrances)):
            routines[name] = replace(routine, steps=steps)
            grouped.add(name)
    return grouped


def _can_rank(group: list[str], corners: Corners, policy: Policy) -> bool:
    """Whether the parse that `%backtrack` promises is that of an operator table."""
    name = group[0]
    if len(group) > 1 or name not in policy.backtrack or name in policy.greedy:
        return False
    if corners.sets.of[name].passes:
        return False
    return is_ambiguous_table(corners.routines[name])

"""Nullable, productive and reachable rules, and left corners, in time linear in the grammar.

All of these work on an unchecked grammar: an undefined name matches something and is not
nullable, and a rule that is defined twice has the alternatives of both.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass

from ..graphs import reachable
from .model import (
    Assertion,
    Choice,
    Drop,
    Expr,
    Grammar,
    Label,
    Option,
    Repeat,
    RuleRef,
    Sequence,
    TokenRef,
    children,
    walk,
)


def rule_bodies(grammar: Grammar) -> dict[str, Expr]:
    """Each rule as one expression."""
    options: dict[str, list[Expr]] = defaultdict(list)
    for rule in grammar.rules:
        options[rule.name] += [Sequence(a.items) for a in rule.alternatives]
    return {name: Choice(tuple(found)) for name, found in options.items()}


def calls(grammar: Grammar) -> dict[str, list[str]]:
    """For each rule, the defined rules that it names."""
    return {
        name: [
            e.name
            for e in walk(body)
            if isinstance(e, RuleRef) and e.name in grammar.rule
        ]
        for name, body in rule_bodies(grammar).items()
    }


def reachable_rules(grammar: Grammar) -> dict[str, None]:
    """The starts and the rules that they lead to, as an ordered set."""
    starts = [start.name for start in grammar.starts if start.name in grammar.rule]
    return reachable(starts, calls(grammar).__getitem__)


def nullable_rules(grammar: Grammar) -> set[str]:
    """The rules that can match without consuming a token, as `EOF` and guards do."""
    return deriving(
        rule_bodies(grammar), RuleRef, lambda leaf: isinstance(leaf, Assertion)
    )


def productive_rules(grammar: Grammar) -> set[str]:
    """The rules that match some input."""
    return deriving(rule_bodies(grammar), RuleRef, lambda _: True)


def is_nullable(expr: Expr, nullable: Container[str]) -> bool:
    """`nullable` is the result of `nullable_rules`."""
    return derives(
        expr,
        lambda leaf: isinstance(leaf, Assertion)
        or (isinstance(leaf, RuleRef) and leaf.name in nullable),
    )


def derives(expr: Expr, allowed: Callable[[Expr], bool]) -> bool:
    """Whether there is a way through `expr` that meets only allowed leaves."""
    needs = _needs(expr)
    if needs is None:
        return allowed(expr)
    return sum(derives(part, allowed) for part in needs.parts) >= needs.least


def deriving(
    bodies: Mapping[str, Expr],
    reference: type[RuleRef | TokenRef],
    allowed: Callable[[Expr], bool],
) -> set[str]:
    """The names that derive a string of allowed leaves.

    A `reference` to one of `bodies` stands for that body; any other counts as a leaf.
    """
    users: dict[str, list[_Goal]] = defaultdict(list)
    met: list[_Goal] = []  # A goal is listed once for each part of it that is met.
    for name, body in bodies.items():
        pending = [(body, _Goal(1, name))]
        while pending:
            expr, parent = pending.pop()
            needs = _needs(expr)
            if isinstance(expr, reference) and expr.name in bodies:
                users[expr.name].append(parent)
            elif needs and needs.least:
                goal = _Goal(needs.least, parent)
                pending += [(part, goal) for part in needs.parts]
            elif needs or allowed(expr):
                met.append(parent)
    found = set()
    while met:
        goal = met.pop()
        goal.missing -= 1
        if goal.missing == 0 and isinstance(goal.parent, str):
            found.add(goal.parent)
            met += users[goal.parent]
        elif goal.missing == 0 and isinstance(goal.parent, _Goal):
            met.append(goal.parent)
    return found


def leading(expr: Expr, nullable: Callable[[Expr], bool]) -> Iterator[Expr]:
    """The leaves that `expr` can reach before it has consumed anything."""
    if _needs(expr) is None:
        yield expr
    for part in children(expr):
        yield from leading(part, nullable)
        if not isinstance(expr, Choice) and not nullable(part):
            return


@dataclass
class _Goal:
    missing: int
    parent: _Goal | str


@dataclass(frozen=True)
class _Needs:
    """A match must go through at `least` so many of the `parts`."""

    least: int
    parts: tuple[Expr, ...]


def _needs(expr: Expr) -> _Needs | None:
    """`None` for a leaf."""
    match expr:
        case Sequence(items):
            return _Needs(len(items), items)
        case Choice(options):
            return _Needs(1, options)
        case Option() | Repeat(at_least_one=False):
            return _Needs(0, ())
        case Repeat(item) | Label(_, item) | Drop(item):
            return _Needs(1, (item,))
        case _:
            return None

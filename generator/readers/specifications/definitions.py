"""Rules and tokens alike, since in a specification any rule may turn out to be a token."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from ...grammar.model import (
    Expr,
    Grammar,
    RuleRef,
    TokenRef,
    transform,
    transform_items,
    walk,
)
from ...graphs import reachable
from .parts import body_of


def bodies_of(grammar: Grammar) -> dict[str, Expr]:
    tokens = {t.name: t.pattern for t in grammar.tokens if t.pattern is not None}
    return {**{name: body_of(rule) for name, rule in grammar.rule.items()}, **tokens}


def references(body: Expr) -> list[RuleRef | TokenRef]:
    return [expr for expr in walk(body) if isinstance(expr, RuleRef | TokenRef)]


def uses_of(bodies: dict[str, Expr]) -> dict[str, list[str]]:
    """For each definition, the others that it names."""
    return {
        name: [ref.name for ref in references(body) if ref.name in bodies]
        for name, body in bodies.items()
    }


def named_tokens(grammar: Grammar) -> list[TokenRef]:
    """Those that directives name, `%token` among them."""
    terminals = (*grammar.skip, *grammar.comments, *grammar.soft, *grammar.drop)
    named = [
        t for t in (*terminals, *grammar.dynamic_tokens) if isinstance(t, TokenRef)
    ]
    declared = (token for token in grammar.tokens if token.declared)
    return named + [TokenRef(token.name, position=token.position) for token in declared]


def root_names(grammar: Grammar) -> list[str]:
    """What a parser needs even if no rule uses it."""
    starts = [start.name for start in grammar.starts]
    return starts + [token.name for token in named_tokens(grammar)]


def changed(grammar: Grammar, change: Callable[[Any], Any]) -> Grammar:
    """With `change` applied to each part of each definition, and to what directives name."""
    rules, tokens = [], []
    for rule in grammar.rules:
        alternatives = tuple(transform_items(a, change) for a in rule.alternatives)
        rules.append(replace(rule, alternatives=alternatives))
    for token in grammar.tokens:
        pattern = token.pattern and transform(token.pattern, change)
        tokens.append(replace(token, pattern=pattern))
    return replace(
        grammar,
        rules=tuple(rules),
        tokens=tuple(tokens),
        skip=tuple(map(change, grammar.skip)),
        comments=tuple(map(change, grammar.comments)),
        drop=tuple(map(change, grammar.drop)),
        dynamic_tokens=tuple(map(change, grammar.dynamic_tokens)),
        descriptions=tuple(
            replace(entry, symbol=change(entry.symbol))
            for entry in grammar.descriptions
        ),
    )


def without(grammar: Grammar, names: Iterable[str]) -> Grammar:
    """Without these definitions, and without those that use them."""
    users: dict[str, list[str]] = {}
    for name, used in uses_of(bodies_of(grammar)).items():
        for other in used:
            users.setdefault(other, []).append(name)
    lost = reachable(names, lambda name: users.get(name, ()))
    return replace(
        grammar,
        rules=tuple(rule for rule in grammar.rules if rule.name not in lost),
        tokens=tuple(token for token in grammar.tokens if token.name not in lost),
    )

"""Builders for the expressions of rules. They simplify, and None matches no input."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

from ...grammar.model import (
    Choice,
    Drop,
    Expr,
    Grammar,
    Option,
    Placeholder,
    Repeat,
    Rule,
    Sequence,
)
from ...source import Position

EMPTY = Sequence(())
Change = Callable[[Expr], Expr | None]


def items_of(expr: Expr) -> tuple[Expr, ...]:
    return expr.items if type(expr) is Sequence else (expr,)


def series(parts: Iterable[Expr], at: Position) -> Expr:
    items = tuple(item for part in parts for item in items_of(part))
    return items[0] if len(items) == 1 else Sequence(items, position=at)


def all_of(parts: Iterable[Expr | None], at: Position) -> Expr | None:
    present = []
    for part in parts:
        if part is None:
            return None
        present.append(part)
    return series(present, at)


def any_of(parts: Iterable[Expr | None], at: Position) -> Expr | None:
    options: dict[Expr, None] = {}
    for part in parts:
        if isinstance(part, Choice):
            options.update(dict.fromkeys(part.options))
        elif part is not None:
            options[part] = None
    if EMPTY in options:
        return optional(any_of((o for o in options if o != EMPTY), at), at)
    if len(options) > 1:
        return Choice(tuple(options), position=at)
    return next(iter(options), None)


def optional(item: Expr | None, at: Position, lazy: bool = False) -> Expr:
    if item is None or item == EMPTY:
        return EMPTY
    if lazy:
        return Option(item, lazy, position=at)
    match item:
        case Option():
            return item
        case Repeat():
            return replace(item, at_least_one=False)
    return Option(item, position=at)


def loop(item: Expr | None, at: Position, at_least_one: bool = False) -> Expr:
    """An `item` of None is only for a loop that may stop at once."""
    if item is None or item == EMPTY:
        return EMPTY
    match item:
        case Option(inner) | Repeat(inner, False):
            return loop(inner, at)
        case Repeat(inner):
            return loop(inner, at, at_least_one)
    return Repeat(item, at_least_one, position=at)


def rebuild(expr: Expr, change: Change) -> Expr | None:
    """The expression with `change` applied to each part of it, from the leaves up."""
    at = expr.position
    built: Expr | None
    match expr:
        case Placeholder():
            return change(expr)
        case Sequence(items):
            built = all_of((rebuild(item, change) for item in items), at)
        case Choice(options):
            built = any_of((rebuild(option, change) for option in options), at)
        case Option(item, lazy):
            built = optional(rebuild(item, change), at, lazy)
        case Repeat(item, at_least_one):
            inner = rebuild(item, change)
            built = loop(inner, at, at_least_one) if inner or not at_least_one else None
        case Drop(item):
            inner = rebuild(item, change)
            built = inner and Drop(inner, position=at)
        case _:
            return change(expr)
    # A compound that shrank to one of its parts has been through `change` already.
    return change(built) if built and type(built) is type(expr) else built


def rebuild_rule(rule: Rule, change: Change) -> Rule:
    alternatives = (
        replace(alternative, items=items_of(body))
        for alternative in rule.alternatives
        if (body := rebuild(Sequence(alternative.items), change))
    )
    return replace(rule, alternatives=tuple(dict.fromkeys(alternatives)))


def rebuild_rules(grammar: Grammar, change: Change) -> Grammar:
    return replace(grammar, rules=tuple(rebuild_rule(r, change) for r in grammar.rules))

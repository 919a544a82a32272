"""Which rules of a specification get a node in the tree."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ...checks.wording import closest
from ...diagnostics import error, raise_errors
from ...grammar import model
from ...grammar.model import Expr, Grammar
from ...graphs import components
from ...regex.patterns import Chars
from ...scanning.translation import pattern_of
from .definitions import bodies_of, uses_of
from .linking import spelling_of

# The lengths that a match can have, where 2 stands for all that are longer too.
Lengths = frozenset[int]
_ANY_LENGTH: Lengths = frozenset({0, 1, 2})


def with_nodes(grammar: Grammar, keep: str | None) -> Grammar:
    """The core rules are inlined already."""
    if keep is not None:
        kept = {*_named(keep, grammar), *(start.name for start in grammar.starts)}
        inlined = grammar.rule.keys() - kept
    else:
        inlined = {rule.name for rule in grammar.rules if rule.splice}
        if grammar.scannerless:
            inlined.update(_single_characters(grammar))
    rules = (replace(rule, splice=rule.name in inlined) for rule in grammar.rules)
    return replace(grammar, rules=tuple(rules))


def _named(keep: str, grammar: Grammar) -> list[str]:
    names = [spelling_of(name, grammar) for name in keep.replace(",", " ").split()]
    problems = []
    for name in names:
        if name not in grammar.rule:
            guess = closest(name, grammar.rule)
            remedy = "name rules that the start uses, with commas between them"
            remedies = [f"did you mean {guess}?", remedy] if guess else [remedy]
            message = f"keep names {name}, which is no rule of this grammar"
            problems.append(error("bad-option", message, grammar.position, *remedies))
    raise_errors(problems)
    return names


def _single_characters(grammar: Grammar) -> Iterator[str]:
    bodies = bodies_of(grammar)
    lengths: dict[str, Lengths] = dict.fromkeys(bodies, frozenset())
    for group in components(bodies, uses_of(bodies).__getitem__):
        while True:
            before = [lengths[name] for name in group]
            for name in group:
                lengths[name] = _lengths(bodies[name], lengths)
            if before == [lengths[name] for name in group]:
                break
    return (name for name in grammar.rule if lengths[name] == {1})


def _lengths(expr: Expr, known: dict[str, Lengths]) -> Lengths:
    parts = [_lengths(part, known) for part in model.children(expr)]
    match expr:
        case model.Literal(text):
            return frozenset({min(len(text), 2)})
        case model.Regex() if isinstance(pattern_of(expr, {}), Chars):
            return frozenset({1})
        case model.RuleRef(name) | model.TokenRef(name) if name in known:
            return known[name]
        case model.Choice():
            return frozenset().union(*parts)
        case model.Sequence():
            total = frozenset({0})
            for part in parts:
                total = frozenset(min(a + b, 2) for a in total for b in part)
            return total
        case model.Option() | model.Repeat() if parts[0] == {0}:
            return parts[0]
    return _ANY_LENGTH

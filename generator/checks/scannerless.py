"""What `%scannerless` can't be combined with."""

from __future__ import annotations

from collections.abc import Iterator

from ..diagnostics import Diagnostic, error
from ..grammar import model
from ..grammar.model import Alias, Expr, Grammar, walk_rule
from .chart import Use, replayed, staged

_TOKENS = "to read tokens, name them with %token; a specification then gets a scanner"
_PARTS: dict[type, str] = {
    model.Label: "labels",
    model.Drop: "~",
    model.End: "EOF",
    model.Placeholder: "%none",
}


def check_scannerless(grammar: Grammar) -> Iterator[Diagnostic]:
    if not grammar.scannerless:
        return
    shaping = dict(reversed(list(_shaping(grammar))))
    scanning = dict(
        reversed([*_scanning(grammar), *staged(grammar), *replayed(grammar)])
    )
    for feature, at in (shaping | scanning).items():
        remedy = "remove it"
        if feature in shaping:
            remedy += ", and work on the tree with %visitor"
        message = f"a scannerless grammar, which reads characters, can't have {feature}"
        yield error("unsupported-mix", message, at, remedy, _TOKENS)


def _shaping(grammar: Grammar) -> Iterator[Use]:
    """All that goes beyond default trees."""
    for block in grammar.python:
        yield "%python", block.position
    if grammar.context:
        yield "%context", grammar.context.position
    for rule in grammar.rules:
        if rule.collapse:
            yield "a ?rule", rule.position
        if rule.is_operator_table:
            yield "an operator table", rule.position
        if rule.type:
            yield "a rule's type", rule.position
        for alternative in rule.alternatives:
            if alternative.result and not isinstance(alternative.result, Alias):
                yield "actions or classes", alternative.result.position
    for expr in _exprs(grammar):
        if type(expr) in _PARTS:
            yield _PARTS[type(expr)], expr.position


def _scanning(grammar: Grammar) -> Iterator[Use]:
    """All that is about tokens, or that rules out some matches."""
    switches = {
        "%contextual": grammar.contextual,
        "%dynamic": grammar.dynamic,
        "%ambiguous": grammar.ambiguous,
    }
    yield from ((name, grammar.position) for name, is_on in switches.items() if is_on)
    yield from (("%skip", terminal.position) for terminal in grammar.skip)
    yield from (("%drop", terminal.position) for terminal in grammar.drop)
    yield from (("%greedy", scope.position) for scope in grammar.greedy)
    for description in grammar.descriptions:
        if not isinstance(description.symbol, model.RuleRef):
            yield "%describe for a token", description.position
    for token in grammar.tokens:
        if token.pattern is None or token.name in grammar.rule:
            yield "%token", token.position
        if token.priority:
            yield "%priority", token.position
    for expr in _exprs(grammar):
        if isinstance(expr, model.Option | model.Repeat) and expr.lazy:
            yield "lazy operators", expr.position


def _exprs(grammar: Grammar) -> Iterator[Expr]:
    for rule in grammar.rules:
        yield from walk_rule(rule)
    for token in grammar.tokens:
        yield from token.walk()

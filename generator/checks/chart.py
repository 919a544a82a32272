"""What `%dynamic` and `%ambiguous` can't be combined with, and what needs them."""

from __future__ import annotations

from collections.abc import Iterator

from ..diagnostics import Diagnostic, error
from ..grammar.model import MAIN_MODE, End, Grammar, RuleRef, walk_rule
from ..source import Position

Use = tuple[str, Position]


def check_chart(grammar: Grammar) -> Iterator[Diagnostic]:
    if grammar.ambiguous:
        yield from _refused("%ambiguous", [*_rewritten(grammar), *replayed(grammar)])
    else:
        for rule in grammar.rules:
            for alternative in rule.alternatives:
                if alternative.priority:
                    yield error(
                        "misplaced-mark",
                        "%priority on an alternative needs %ambiguous",
                        alternative.position,
                        "add %ambiguous",
                        "remove it, and put the preferred alternative first",
                    )
    if grammar.dynamic:
        yield from _refused("%dynamic", [*staged(grammar), *replayed(grammar)])
    elif grammar.chart_scans:
        yield from _refused("%ambiguous with %contextual", list(staged(grammar)))


def _refused(directive: str, uses: list[Use]) -> Iterator[Diagnostic]:
    first_uses = dict(reversed(uses))
    for feature, at in first_uses.items():
        message = f"{directive} can't be combined with {feature}"
        yield error("unsupported-mix", message, at, "remove one of the two")


def replayed(grammar: Grammar) -> Iterator[Use]:
    """What needs the recogniser to follow one list of tokens."""
    if grammar.recover:
        yield "%recover", grammar.position
    if grammar.lossless:
        yield "%lossless", grammar.position
    if grammar.prefix:
        yield "%prefix", grammar.position
    if grammar.filter:
        yield "%filter", grammar.filter.position
    for guard in grammar.guards:
        yield "guards", guard.position
    for terminal in grammar.soft:
        yield "%soft", terminal.position
    for description in grammar.descriptions:
        if isinstance(description.symbol, RuleRef):
            yield "%describe for a rule", description.position


def _rewritten(grammar: Grammar) -> Iterator[Use]:
    """The other ways to rule out parses."""
    for scope in grammar.greedy:
        yield "%greedy", scope.position
    for rule in grammar.rules:
        if rule.is_operator_table:
            yield "an operator table", rule.position
        for expr in walk_rule(rule):
            if isinstance(expr, End):
                yield "EOF", expr.position


def staged(grammar: Grammar) -> Iterator[Use]:
    """What the scanner does in stages, which follow one cut of the text."""
    if grammar.indentation:
        yield "%indent", grammar.indentation.position
    for terminal in grammar.comments:
        yield "%comments", terminal.position
    for token in grammar.tokens:
        if token.mode_changes or token.modes != (MAIN_MODE,):
            yield "modes", token.position
        if token.emits:
            yield "%as", token.position
        if token.more:
            yield "%more", token.position

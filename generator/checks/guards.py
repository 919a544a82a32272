"""Guards are not combined with `%prefix`, none is optional, and none hides another."""

from __future__ import annotations

from collections.abc import Iterator

from ..diagnostics import Diagnostic, Note, error, warning
from ..grammar.model import Alternative, Expr, Grammar, Guard, Label, Option, Rule, walk


def check_guards(grammar: Grammar) -> Iterator[Diagnostic]:
    if grammar.prefix and grammar.guards:
        yield error(
            "guard-unsupported",
            "a grammar can't have both guards and %prefix, which finds the end of the "
            "prefix before any action or guard runs",
            grammar.guards[0].position,
            "remove %prefix (or --prefix)",
        )
    for rule in grammar.rules:
        yield from _hidden_alternatives(rule)
        yield from _optional_guards(rule)


def _optional_guards(rule: Rule) -> Iterator[Diagnostic]:
    for alternative in rule.alternatives:
        for expr in walk(*alternative.items):
            if isinstance(expr, Option) and isinstance(expr.item, Guard):
                yield warning(
                    "optional-guard",
                    "the `?` makes this guard optional, so it can never fail",
                    expr.item.position,
                    "remove the `?`, which a guard doesn't need as ANTLR's predicate does",
                )


def _hidden_alternatives(rule: Rule) -> Iterator[Diagnostic]:
    firsts: dict[tuple[Expr, ...], Alternative] = {}
    for alternative in rule.alternatives:
        start = tuple(
            i.item if isinstance(i, Label) else i for i in alternative.items[:2]
        )
        if not start or not isinstance(start[0], Guard) or isinstance(start[-1], Guard):
            continue
        first = firsts.setdefault(start, alternative)
        if first is not alternative:
            yield warning(
                "repeated-guard",
                "an earlier alternative starts with the same guard and item, and is "
                "taken wherever this one's guard holds and that item fits",
                alternative.position,
                "write the guard once, in front of a group or a rule that has both",
                notes=[Note("this is the earlier one", first.position)],
            )

"""Guards are not combined with `%prefix`, and none hides a later alternative."""

from __future__ import annotations

from collections.abc import Iterator

from ..diagnostics import Diagnostic, Note, error, warning
from ..grammar.model import Alternative, Expr, Grammar, Guard, Label, Rule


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

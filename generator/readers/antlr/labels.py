"""Element labels, `x=a` and `xs+=a`, and the `# Label` of an alternative."""

from __future__ import annotations

from dataclasses import replace

from ...checks.labels import check_labels, labels_of
from ...grammar.model import (
    Alias,
    Alternative,
    Expr,
    Grammar,
    Label,
    Rule,
    transform_items,
)


def with_sound_labels(alternative: Alternative) -> Alternative:
    """ANTLR lets `x=` be set again and again. Here that is `x+=`, whose last item is
    ANTLR's value. A label whose name Python would change is left out.
    """
    if not labels_of(alternative):
        return alternative
    repeated = _refused_labels(alternative)

    def as_list(expr: Expr) -> Expr:
        if isinstance(expr, Label) and expr.name in repeated:
            return replace(expr, append=True)
        return expr

    alternative = transform_items(alternative, as_list)
    misspelled = _refused_labels(alternative)

    def unlabelled(expr: Expr) -> Expr:
        if isinstance(expr, Label) and expr.name in misspelled:
            return expr.item
        return expr

    return transform_items(alternative, unlabelled)


def named_by_labels(rule: Rule) -> Rule:
    """For `labels=true`: an alternative's node has the name of its `# Label`."""
    alternatives = []
    for alternative in rule.alternatives:
        if alternative.label:
            name = Alias(alternative.label, position=alternative.position)
            alternative = replace(alternative, result=name, label=None)
        alternatives.append(alternative)
    return replace(rule, alternatives=tuple(alternatives))


def _refused_labels(alternative: Alternative) -> set[str]:
    faults = {d.position for d in check_labels(Grammar((Rule("", (alternative,)),)))}
    return {label.name for label in labels_of(alternative) if label.position in faults}

"""`%describe` for rules."""

from __future__ import annotations

from ..recogniser.points import RULE_END, RulePoint, entry_of
from ..recogniser.states import ParseState
from ..tables import DESCRIBED, STARTS_WITH
from .syntax import describe_kind


def expected_words(state: ParseState) -> list[str]:
    """A rule's description stands for the tokens that it can start with."""
    descriptions = []
    others = set(state.expected)
    for rule in described_rules_at(state):
        kinds = state.expected & entry_of(rule).first()
        if kinds:
            descriptions.append(DESCRIBED[rule])
            others -= kinds
    return sorted(descriptions) + [describe_kind(kind) for kind in sorted(others)]


def described_rules_at(state: ParseState) -> list[object]:
    """The outermost described rules that can start here."""
    rules: list[object] = []
    pending: list[tuple[RulePoint, ParseState | None]] = list(state.threads)
    seen = set()
    for point, caller in pending:
        if (point, caller) in seen or point.kinds:
            continue
        seen.add((point, caller))
        if point.rule in DESCRIBED:
            rules.append(point.rule)
        elif point.rule in STARTS_WITH:
            rules += STARTS_WITH[point.rule]
        elif point.rule:
            pending.append((entry_of(point.rule), None))
        elif point is RULE_END and caller:
            pending += caller.threads
        if not point.rule or None in entry_of(point.rule).first():
            pending += [(after, caller) for after in point.after]
    return rules

"""From token definitions to the plan of a scanner."""

from __future__ import annotations

import re

from .. import model
from ..diagnostics import Diagnostic
from ..model import Grammar
from ..vocabulary import Vocabulary
from .plan import Mode, Needs, ScannerPlan

__all__ = ["Needs", "ScannerPlan", "check_tokens", "plan_scanner", "soft_keywords"]


def check_tokens(grammar: Grammar, vocabulary: Vocabulary) -> list[Diagnostic]:
    return []


def soft_keywords(grammar: Grammar, vocabulary: Vocabulary) -> dict[str, str]:
    return {}


def plan_scanner(grammar: Grammar, vocabulary: Vocabulary, needs: Needs) -> ScannerPlan:
    """A first cut, for literals and single regexes: it tries every pattern that may win."""
    patterns = {}
    for kind, token in vocabulary.tokens.items():
        if isinstance(token.pattern, model.Literal):
            patterns[kind] = re.escape(token.pattern.text)
        elif isinstance(token.pattern, model.Regex):
            patterns[kind] = f"(?{token.pattern.flags}:{token.pattern.source})"
    skip = "|".join(patterns.pop(kind) for kind in sorted(vocabulary.skipped))
    ranked = tuple(sorted(patterns, key=lambda kind: not vocabulary.literal(kind)))
    mode = Mode("main", f"(?:{skip})*" if skip else "", ranked, {}, {})
    return ScannerPlan(
        needs,
        patterns,
        (mode,),
        has_groups=True,
        rivals=dict.fromkeys(ranked, ranked) if needs.lookahead else {},
    )

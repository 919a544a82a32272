"""`%ambiguous`: no rule is rewritten, since the chart makes every choice beforehand."""

from __future__ import annotations

from ..analysis.decisions import decide_by_chart
from ..analysis.sets import Sets, TokenAlphabet
from ..ir.steps import Routines
from .passes import PASSES, Rewritten
from .policy import Policy


def left_unchanged(
    written: Routines, alphabet: TokenAlphabet, policy: Policy
) -> Rewritten:
    decisions = decide_by_chart(written, Sets(written, alphabet), policy.starts)
    stages = dict.fromkeys(["left-recursion removal", *PASSES], written)
    return Rewritten(stages, decisions, frozenset(), frozenset(), {})

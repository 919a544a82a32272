"""The support files of `%dynamic` and `%ambiguous`."""

from __future__ import annotations

from ..grammar.model import Grammar
from ..scanning import ScannerPlan


def chart_files(grammar: Grammar, scanner: ScannerPlan) -> tuple[str, ...]:
    if not (grammar.dynamic or grammar.ambiguous):
        return ()
    tokens_compete = grammar.chart_scans and not grammar.all_dynamic
    scores = (
        scanner.dynamic
        or (grammar.all_dynamic and scanner.priorities)
        or any(a.priority for rule in grammar.rules for a in rule.alternatives)
    )
    wanted = {
        "chart/parsing": True,
        "chart/productions": True,
        "chart/lattice": True,
        "chart/usual_tokens": tokens_compete,
        "chart/in_context": tokens_compete and grammar.contextual,
        "chart/one_cut": not grammar.chart_scans,
        "chart/forest": True,
        "chart/scores": bool(scores),
        "chart/earley": True,
        "chart/ambiguous": grammar.ambiguous,
    }
    return tuple(file for file, is_wanted in wanted.items() if is_wanted)

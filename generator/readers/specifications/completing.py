"""From the merged files of a grammar that has a specification among them, to a whole one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...diagnostics import Diagnostic
from ...grammar.model import Grammar
from ..starts import with_starts
from .differences import without_differences
from .linking import linked, spelling_of
from .missing import without_missing
from .nodes import with_nodes
from .terminals import has_tokens, missed_white_space, with_tokens


def complete(grammar: Grammar, starts: Sequence[str], keep: str | None) -> Grammar:
    """`starts` and `keep` are as the options give them."""
    grammar = linked(grammar)
    if starts:
        grammar = with_starts(grammar, [spelling_of(name, grammar) for name in starts])
    grammar = without_differences(without_missing(grammar))
    warnings: list[Diagnostic] = []
    if not grammar.scannerless:  # With the directive, its author has chosen.
        if has_tokens(grammar):
            grammar = with_tokens(grammar)
        else:
            grammar = replace(grammar, scannerless=True)
        warnings += missed_white_space(grammar)
    return replace(
        with_nodes(grammar, keep),
        warnings=(*grammar.warnings, *warnings),
        # A specification has many roots, and defines more than any one of them needs.
        muted=grammar.muted | {"unreachable-rule"},
    )

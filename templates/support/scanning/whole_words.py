"""Under `%contextual`, a literal doesn't match the front of a longer word."""

from __future__ import annotations

from ..tables import LONGER_WORDS
from .allowed_tokens import next_allowed
from .token_sets import Candidate, TokenSet
from .token_sets import contested_by as contested_by_patterns
from .token_sets import winner as winner_of_patterns
from .words import splits_word


def contested_by(candidate: Candidate, char: str) -> set[str]:
    """A literal that may split a word is always contested."""
    if candidate.kind in LONGER_WORDS:
        return {candidate.kind}
    return contested_by_patterns(candidate, char)


def winner(
    tokens: TokenSet,
    first: Candidate,
    text: str,
    start: int,
    end: int,
    allowed: frozenset[str],
) -> tuple[str, int]:
    """As `winner_of_patterns`, but a literal that splits a word drops out."""
    kind, end = winner_of_patterns(tokens, first, text, start, end, allowed)
    if kind in LONGER_WORDS and splits_word(LONGER_WORDS[kind], text, start, end):
        kind, _, end = next_allowed(
            tokens, text, start, allowed - {kind}, ignores=False
        )
    return kind, end

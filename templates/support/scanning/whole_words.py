"""Under `%contextual`, a keyword doesn't match the front of a longer word."""

from __future__ import annotations

import re

from ..tables import LONGER_WORDS
from . import token_sets
from .longest_match import best_match, match_end
from .token_sets import token_set

WORD_REST = re.compile(r"\w+")


class TokenSet(token_sets.TokenSet):
    def find_contested(self) -> set[str]:
        """The kinds that may not be the token, though their pattern is what matched."""
        return {*self.competitors, *self.allowed.intersection(LONGER_WORDS)}

    def resolve(self, kind: str, text: str, start: int, end: int) -> tuple[str, int]:
        """The kind and end of the token, where a contested kind has matched."""
        if kind in self.competitors:
            kind, end = best_match(self.competitors[kind], text, start)
        if kind in LONGER_WORDS and splits_word(kind, text, start, end):
            return token_set(self.allowed - {kind}, self.skip).token_at(text, start)
        return kind, end


def splits_word(kind: str, text: str, start: int, end: int) -> bool:
    """Whether some token matches a longer word than this literal does."""
    rest = WORD_REST.match(text, end)
    if not rest:
        return False
    word = text[start : rest.end()]
    return any(match_end(other, word, 0) > end - start for other in LONGER_WORDS[kind])

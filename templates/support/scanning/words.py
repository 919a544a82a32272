"""What counts as splitting a word, under `%contextual`."""

from __future__ import annotations

import re
from collections.abc import Iterable

from .longest_match import match_end

WORD_REST = re.compile(r"\w+")


def splits_word(others: Iterable[str], text: str, start: int, end: int) -> bool:
    """Whether one of these tokens matches a longer word than the one that ends here."""
    rest = WORD_REST.match(text, end)
    if not rest:
        return False
    word = text[start : rest.end()]
    return any(match_end(other, word, 0) > end - start for other in others)

"""`%partial_words`: a keyword that is looked up may be the front of a longer word."""

from __future__ import annotations

from ..tables import LONGEST_KEYWORD
from .expected_keywords import WORD
from .keywords import keyword_or


def keyword_at(
    text: str, start: int, end: int, allowed: frozenset[str]
) -> tuple[str, int] | None:
    """The kind and end of the longest allowed keyword that reaches at least to `end`."""
    word = WORD.match(text, start, start + LONGEST_KEYWORD)
    assert word
    keyword_end = word.end()
    while keyword_end >= end:
        keyword = keyword_or("", text[start:keyword_end])
        if keyword and keyword in allowed:
            return keyword, keyword_end
        keyword_end -= 1
    return None

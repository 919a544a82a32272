"""Keywords such as `"select"i`."""

from __future__ import annotations

from ..tables import ANY_CASE_KEYWORDS, KEYWORDS


def keyword_or(kind: str, text: str) -> str:
    """The kind of the keyword that the text spells, or else `kind`."""
    if text.isascii():
        kind = ANY_CASE_KEYWORDS.get(text.lower(), kind)
    return KEYWORDS.get(text, kind)


def all_keywords() -> dict[str, str]:
    return KEYWORDS | ANY_CASE_KEYWORDS

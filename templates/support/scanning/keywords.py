"""A keyword that a name token matches needs no pattern of its own."""

from __future__ import annotations

from collections.abc import Iterator

from ..tables import KEYWORD_HOSTS, KEYWORDS
from ..trees.tokens import Token
from .scanner import Scanner


def find_keywords(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """A stage: a name that spells a keyword becomes that keyword."""
    for token in tokens:
        if token.kind in KEYWORD_HOSTS:
            token.kind = keyword_or(token.kind, token.text)
        yield token


def keyword_or(kind: str, text: str) -> str:
    """The kind of the keyword that the text spells, or else `kind`."""
    return KEYWORDS.get(text, kind)


def all_keywords() -> dict[str, str]:
    return KEYWORDS

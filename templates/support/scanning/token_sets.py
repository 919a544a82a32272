"""For a scanner in which one fixed regex is not enough."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, cached_property, lru_cache

from ..tables import COMPETITORS, PATTERNS, SKIP
from ..trees.tokens import Token
from .longest_match import best_match
from .patterns import joined_pattern, kinds_by_group, new_object
from .scanner import Scanner


class TokenSet:
    """The tokens that compete at some place, after the text that `skip` matches."""

    def __init__(self, allowed: frozenset[str], skip: str) -> None:
        self.allowed = allowed
        self.skip = skip
        self.order = [kind for kind in PATTERNS if kind in allowed]
        self.kinds = kinds_by_group(self.order)
        self.competitors = competitors_among(allowed)
        self.contested = self.find_contested()

    def find_contested(self) -> set[str]:
        """The kinds that may not be the token, though their pattern is what matched."""
        return set(self.competitors)

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        return joined_pattern(self.order, self.skip)

    def resolve(self, kind: str, text: str, start: int, end: int) -> tuple[str, int]:
        """The kind and end of the token, where a contested kind has matched."""
        return best_match(self.competitors[kind], text, start)

    def token_at(self, text: str, start: int) -> tuple[str, int]:
        match = self.pattern.match(text, start)
        assert match
        kind = self.kinds[match.lastindex or 0]
        if kind in self.contested:
            return self.resolve(kind, text, start, match.end())
        return kind, match.end()


@lru_cache(maxsize=2**12)
def token_set(allowed: frozenset[str], skip: str) -> TokenSet:
    return TokenSet(allowed, skip)


def competitors_among(allowed: frozenset[str]) -> dict[str, list[str]]:
    """COMPETITORS, less the tokens that aren't allowed."""
    found = {}
    for kind in allowed.intersection(COMPETITORS):
        competitors = [other for other in COMPETITORS[kind] if other in allowed]
        if len(competitors) > 1:
            found[kind] = competitors
    return found


@cache
def every_token() -> TokenSet:
    return token_set(frozenset(PATTERNS), SKIP)


def possible_tokens(scanner: Scanner) -> TokenSet:
    """The tokens that the scanner knows of, where it stands."""
    return every_token()


def active_tokens(scanner: Scanner) -> TokenSet:
    """The tokens that compete next."""
    return possible_tokens(scanner)


def match_tokens(scanner: Scanner) -> Iterator[Token]:
    """The first stage: the tokens that the patterns match, and then EOF for ever."""
    source, text, subject = scanner.source, scanner.source.text, scanner.subject
    scanner.active = active_tokens(scanner)
    while True:
        active = scanner.active
        match = active.pattern.match(subject, scanner.end)
        assert match
        kind, start, end = active.kinds[match.lastindex or 0], match.end(1), match.end()
        if kind in active.contested:
            kind, end = active.resolve(kind, subject, start, end)
        scanner.end = end
        token = new_object(Token)
        token.kind = kind
        token.text = text[start:end]
        token.start = start
        token.source = source
        yield token

"""For a scanner in which one fixed regex is not enough.

A token's first character says which patterns to try. So each pattern is compiled once,
and only if the text needs it, however many modes and contexts there are.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from ..tables import BLANKS, COMPETITORS, IGNORED, PATTERNS, STARTING_WITH
from ..trees.tokens import Token
from .longest_match import best_match, compiled
from .patterns import new_object
from .scanner import Scanner

BEYOND_ASCII = "\x80"


class Candidate:
    """A token to try at some character, beside the tokens of these `kinds`."""

    def __init__(self, kind: str, char: str, kinds: list[str]) -> None:
        self.kind = kind
        # There is no pattern where that character is all of the token.
        is_char = char.isascii() and PATTERNS[kind] in (char, "\\" + char)
        self.pattern = None if is_char or not kind else compiled(PATTERNS[kind])
        self.competitors = [k for k in COMPETITORS.get(kind, ()) if k in kinds]
        self.beaten_by = beaten_by(self)
        self.contested_by = contested_by(self, char)


def beaten_by(candidate: Candidate) -> set[str]:
    """If any of these is allowed, the candidate's competitors must be tried."""
    return set(candidate.competitors) - {candidate.kind}


def contested_by(candidate: Candidate, char: str) -> set[str]:
    """If any of these is allowed, a match of the candidate may not be the token."""
    return candidate.beaten_by


class TokenSet:
    """The tokens of a scanner, or of one of its modes."""

    def __init__(self, kinds: set[str]) -> None:
        self.kinds = frozenset({*kinds, ""})
        self.candidates: dict[str, list[Candidate]] = {}

    def candidates_at(self, char: str) -> list[Candidate]:
        """In the order in which to try them. The last, of kind "", always matches."""
        char = min(char, BEYOND_ASCII)
        if char not in self.candidates:
            kinds = [kind for kind in kinds_starting_with(char) if kind in self.kinds]
            self.candidates[char] = [Candidate(k, char, kinds) for k in (*kinds, "")]
        return self.candidates[char]


def kinds_starting_with(char: str) -> tuple[str, ...]:
    for chars, kinds in STARTING_WITH.items():
        if char in chars:
            return kinds
    return STARTING_WITH[""]


def winner(
    tokens: TokenSet,
    first: Candidate,
    text: str,
    start: int,
    end: int,
    allowed: frozenset[str],
) -> tuple[str, int]:
    """The kind and end of the token, where the first candidate to match is contested."""
    if allowed.isdisjoint(first.beaten_by):
        return first.kind, end
    return best_match([k for k in first.competitors if k in allowed], text, start)


@cache
def every_token() -> TokenSet:
    return TokenSet(set(PATTERNS))


def active_tokens(scanner: Scanner) -> TokenSet:
    """The tokens that the scanner knows of, where it stands."""
    return every_token()


def match_tokens(scanner: Scanner) -> Iterator[Token]:
    """The first stage: the tokens that the patterns match, and then EOF for ever."""
    source, text, subject = scanner.source, scanner.source.text, scanner.subject
    scanner.active = active_tokens(scanner)
    while True:
        tokens, start = scanner.active, scanner.end
        try:
            char = subject[start]
            if char in BLANKS:
                start += 1
                char = subject[start]
        except IndexError:
            scanner.end = start
            yield Token("EOF", "", start, source)
            continue
        for candidate in tokens.candidates.get(char) or tokens.candidates_at(char):
            if candidate.pattern is None:
                end = start + 1
                break
            match = candidate.pattern.match(subject, start)
            if match:
                end = match.end()
                break
        kind = candidate.kind
        if candidate.contested_by:
            kind, end = winner(tokens, candidate, subject, start, end, tokens.kinds)
        scanner.end = end
        if kind not in IGNORED:
            token = new_object(Token)
            token.kind = kind
            token.text = text[start:end]
            token.start = start
            token.source = source
            yield token

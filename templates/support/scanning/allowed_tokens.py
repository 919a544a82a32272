"""Under `%contextual`, each token is matched among those that are allowed there."""

from __future__ import annotations

from collections.abc import Iterator

from ..tables import BLANKS, IGNORED
from ..trees.tokens import Token
from .patterns import new_object
from .scanner import Scanner
from .token_sets import TokenSet, active_tokens, winner


def next_allowed(
    tokens: TokenSet,
    text: str,
    start: int,
    allowed: frozenset[str],
    ignores: bool = True,
) -> tuple[str, int, int]:
    """The kind, start and end of the next token, of those that are allowed."""
    while True:
        try:
            char = text[start]
            if char in BLANKS:
                start += 1
                char = text[start]
        except IndexError:
            return "EOF", start, start
        for candidate in tokens.candidates.get(char) or tokens.candidates_at(char):
            kind = candidate.kind
            if kind not in allowed:
                continue
            if candidate.pattern is None:
                end = start + 1
                break
            match = candidate.pattern.match(text, start)
            if match:
                end = match.end()
                break
        if candidate.contested_by and not allowed.isdisjoint(candidate.contested_by):
            kind, end = winner(tokens, candidate, text, start, end, allowed)
        if kind not in IGNORED or not ignores:
            return kind, start, end
        start = end


def match_tokens(scanner: Scanner) -> Iterator[Token]:
    """The first stage: the tokens that the patterns match, and then EOF for ever."""
    source, text, subject = scanner.source, scanner.source.text, scanner.subject
    scanner.active = active_tokens(scanner)
    while True:
        allowed = scanner.allowed or scanner.active.kinds
        kind, start, end = next_allowed(scanner.active, subject, scanner.end, allowed)
        scanner.end = end
        token = new_object(Token)
        token.kind = kind
        token.text = text[start:end]
        token.start = start
        token.source = source
        yield token

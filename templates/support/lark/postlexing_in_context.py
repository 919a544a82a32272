"""A post-lexer's `always_accept`, where the scanner tries only what the parser expects."""

from __future__ import annotations

from collections.abc import Iterator

from ..scanning.filter_in_context import match_unexpected as match_any_token
from ..scanning.scanner import Scanner
from ..trees.tokens import Token
from .postlexing import kinds_by_type, postlexer_of


def match_unexpected(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    postlex = postlexer_of(scanner)
    if postlex is None:
        return tokens
    if kinds := {kinds_by_type()[name] for name in postlex.always_accept}:
        tokens = always_allowing(kinds, tokens, scanner)
    return match_any_token(tokens, scanner)


def always_allowing(
    kinds: set[str], tokens: Iterator[Token], scanner: Scanner
) -> Iterator[Token]:
    while True:
        if not kinds <= scanner.allowed:
            scanner.allowed |= kinds
        yield next(tokens)

"""Under `%contextual`, a filter may want tokens that the parser doesn't."""

from __future__ import annotations

from collections.abc import Iterator

from ..trees.tokens import Token
from .context import unexpected_token
from .scanner import Scanner


def match_unexpected(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """A stage: where nothing that the parser expects matches, all tokens compete."""
    for token in tokens:
        yield token if token.kind else unexpected_token(scanner, token.start)

"""`prefix` under `%contextual`."""

from __future__ import annotations

from collections.abc import Iterator

from ..recogniser.states import ParseState
from ..scanning.context import context_of, unexpected_token
from ..scanning.scanner import Scanner
from ..trees.tokens import Token


def token_in_state(
    stream: Iterator[Token], scanner: Scanner, state: ParseState
) -> Token:
    """The next token, for a parse in this state."""
    scanner.allowed = context_of(state).allowed
    token = next(stream)
    return token if token.kind else unexpected_token(scanner, token.start)

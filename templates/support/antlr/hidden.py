"""The tokens of hidden channels, which `parse` skips and a lexer hands out."""

from __future__ import annotations

from collections.abc import Iterator

from ..scanning.scanner import Scanner
from ..tables import HIDDEN_TOKENS, SKIPPED
from ..trees.tokens import Token


def drop_skipped(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """A stage: leave out the skipped tokens, but not hidden ones if they are wanted."""
    dropped = SKIPPED - HIDDEN_TOKENS.keys() if scanner.keeps_hidden else SKIPPED
    for token in tokens:
        if token.kind not in dropped:
            yield token

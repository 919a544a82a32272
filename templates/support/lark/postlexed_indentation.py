"""A post-lexer takes the place of the scanner's own handling of indentation."""

from __future__ import annotations

from collections.abc import Iterator

from ..scanning.indentation import end_lines as end_own_lines
from ..scanning.indentation import track_blocks as track_own_blocks
from ..scanning.scanner import Scanner
from ..trees.tokens import Token
from .postlexing import postlexer_of


def track_blocks(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    return (
        track_own_blocks(tokens, scanner) if postlexer_of(scanner) is None else tokens
    )


def end_lines(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    return end_own_lines(tokens, scanner) if postlexer_of(scanner) is None else tokens

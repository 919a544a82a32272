"""The small stages: `%more`, skipped tokens that can lose, `%comments` and `%as`."""

from __future__ import annotations

from collections.abc import Iterator

from ..errors.source import Source
from ..tables import COMMENTS, EMITTED_AS, JOINED, SKIPPED
from ..trees.tokens import Token
from .errors import SCANNER_ERRORS
from .scanner import Scanner, new_scanner, scan


def join_pieces(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """A stage: a piece is joined to the front of the token after it."""
    text = scanner.source.text
    start = None  # of the pieces that wait for the rest of their token
    for token in tokens:
        if token.kind in JOINED:
            if start is None:
                start = token.start
            continue
        if start is not None:
            if token.kind == "EOF" or (not token.kind and token.text in "\r\n"):
                # The rest never came, so the error is at the first piece.
                token = Token("", text[start], start, scanner.source)
                scanner.end = start + 1
            elif token.kind and token.kind not in SCANNER_ERRORS:
                token.start, token.text = start, text[start : scanner.end]
            start = None
        yield token


def collect_comments(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """A stage: note the comments, if the scanner has a list for them."""
    for token in tokens:
        if token.kind in COMMENTS and scanner.comments is not None:
            kind = COMMENTS[token.kind]
            scanner.comments.append(Token(kind, token.text, token.start, token.source))
        yield token


def list_comments(source: Source, start: object) -> list[Token]:
    scanner = new_scanner(source, start)
    found: list[Token] = []
    scanner.comments = found
    scan(scanner)
    return found


def drop_skipped(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """A stage: leave out the skipped tokens."""
    for token in tokens:
        if token.kind not in SKIPPED:
            yield token


def rename_kinds(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """A stage: a token marked `%as` takes the other's kind."""
    for token in tokens:
        token.kind = EMITTED_AS.get(token.kind, token.kind)
        yield token

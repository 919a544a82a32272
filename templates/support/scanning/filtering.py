"""`%filter`: the author's generator is the last stage of the scanner."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any

from ..errors.source import FixedPosition, Source
from ..tables import FILTER
from ..trees.tokens import Token
from .scanner import LAST_KINDS, Scanner


def make_token(kind: str, text: str, where: Token | tuple[int, int]) -> Token:
    """For the filter: a token that stands for another token, or for a span."""
    start, end = where.span if isinstance(where, Token) else where
    return MadeToken(kind, text, start, None, end)


class MadeToken(Token):
    """A token of the filter's. Its text need not be what its span covers."""

    __slots__ = ("end",)

    def __init__(
        self,
        kind: str,
        text: str,
        start: int,
        source: Source | None,
        end: int | None = None,
    ) -> None:
        super().__init__(kind, text, start, source)
        self.end = start + len(text) if end is None else end

    @property
    def span(self) -> tuple[int, int]:
        return self.start, self.end

    def __reduce__(self) -> tuple[Any, ...]:
        position = FixedPosition(self.line, self.column)
        return MadeToken, (self.kind, self.text, self.start, position, self.end)


class FilterInput:
    """What the filter reads. The scanner's errors go round it, so none can be lost."""

    def __init__(self, scanned: Iterator[Token]) -> None:
        self.scanned = scanned
        self.errors: deque[Token] = deque()
        self.latest = Token("", "")
        self.is_read_out = False

    def tokens(self) -> Iterator[Token]:
        while not self.is_read_out:
            token = next(self.scanned)
            self.is_read_out = token.kind == "EOF"
            if token.kind in LAST_KINDS and not self.is_read_out:
                self.errors.append(token)
            else:
                self.latest = token
                yield token


def apply_filter(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """The last stage: the filter's tokens, with the scanner's errors in their places."""
    source = scanner.source
    given = FilterInput(tokens)
    passed = 0  # where the last token that it has yielded ends
    for token in filter_output(given, source):
        if token.source is None:
            token = placed_token(token, given.latest, passed, source)
        while given.errors and given.errors[0].start <= token.start:
            yield given.errors.popleft()
        passed = token.span[1]
        yield token
    if not given.is_read_out:
        line, column = source.locate(given.latest.start)
        raise RuntimeError(
            f"the filter returned at {line}:{column}, before the end of the text; "
            "to end the text there, yield an EOF token"
        )
    yield from given.errors
    yield Token("EOF", "", len(source.text), source)


def filter_output(given: FilterInput, source: Source) -> Iterator[Token]:
    output = FILTER(given.tokens(), source.filter_context)
    if not isinstance(output, Iterable):
        raise TypeError(f"the filter must yield tokens, but returned {output!r}")
    for token in output:
        if not isinstance(token, Token):
            raise TypeError(f"the filter must yield tokens, but yielded {token!r}")
        yield token


def placed_token(token: Token, latest: Token, passed: int, source: Source) -> Token:
    """A new token, in the source. One without a position goes by the latest one read."""
    if isinstance(token, MadeToken) or token.start:
        start, end = token.span
    elif passed > latest.start:
        start = end = passed  # inserted after it
    elif token.text == latest.text:
        start, end = latest.span  # in its place
    else:
        start = end = latest.start  # inserted before it
    return MadeToken(token.kind, token.text, start, source, end)

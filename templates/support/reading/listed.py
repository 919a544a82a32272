"""A parser that scans the whole text first, so that it can look ahead."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ..errors.source import Source
from ..errors.syntax import Mismatch
from ..scanning.scanner import new_scanner, scan
from ..trees.tokens import Token

if TYPE_CHECKING:
    from ..running.agenda import Agenda


class TokenReader:
    """A place in a list of tokens that ends with EOF. `kind` is the next one's."""

    agenda: Agenda

    def __init__(self, source: Source, tokens: list[Token], context: Any) -> None:
        self.source = source
        self.context = context
        self.tokens = tokens
        self.index = 0
        self.kind = tokens[0].kind

    def take(self) -> Token:
        """The next token, whose kind has been tested and is not EOF."""
        token = self.tokens[self.index]
        self.index += 1
        self.kind = self.tokens[self.index].kind
        return token

    def expect(self, kind: str) -> Token:
        """The next token, which must be of this kind."""
        if self.kind != kind:
            raise Mismatch
        token = self.tokens[self.index]
        self.index += 1
        self.kind = self.tokens[self.index].kind
        return token

    def take_text(self) -> str:
        return self.take().text

    def expect_text(self, kind: str) -> str:
        return self.expect(kind).text

    def advance(self) -> None:
        """Move past the next token, whose kind has been tested."""
        self.index += 1
        self.kind = self.tokens[self.index].kind

    def skip(self, kind: str) -> None:
        """Move past the next token, which must be of this kind."""
        if self.kind != kind:
            raise Mismatch
        self.index += 1
        self.kind = self.tokens[self.index].kind

    def peek(self, distance: int) -> str:
        """The kind of the token so many after the next."""
        index = self.index + distance
        return self.tokens[index].kind if index < len(self.tokens) else "EOF"

    def span_from(self, index: int) -> tuple[int, int]:
        """From the token that had this `index` to the end of the last one read."""
        start, last = self.tokens[index].start, self.tokens[self.index - 1]
        end = last.start + len(last.text) if self.index else 0
        return (start, end) if end > start else (end, end)

    def leading_span_from(self, index: int) -> tuple[int, int]:
        """As `span_from`, but an empty span is at the next token."""
        if index == self.index:
            start = self.tokens[index].start
            return start, start
        span = self.span_from(index)
        return span if span[0] < span[1] else self.empty_span_at(index)

    def empty_span_at(self, index: int) -> tuple[int, int]:
        start = self.tokens[index].start
        return start, start

    def next_token(self) -> Token:
        return self.tokens[self.index]

    def all_tokens(self) -> Iterable[Token]:
        return self.tokens


class Parser(TokenReader):
    """Scans the whole text, and then reads its tokens."""

    def __init__(self, source: Source, start: object, context: Any) -> None:
        super().__init__(source, scan(new_scanner(source, start)), context)

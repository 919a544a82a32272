"""A parser that scans as it goes, and makes a Token only where a rule keeps one.

The files that extend it give it `start_scanning` and `advance`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ..errors.source import Source
from ..errors.syntax import Mismatch
from ..scanning.patterns import new_object
from ..trees.tokens import Token

if TYPE_CHECKING:
    from ..running.agenda import Agenda


class Parser:
    """A place in the text. `kind` is that of the next token, or "" if none matches."""

    kind: str
    match: re.Match[str]  # of the skipped text and then the next token
    token_end: int
    agenda: Agenda

    def __init__(self, source: Source, start: object, context: Any) -> None:
        self.source = source
        self.text = source.text
        self.start_rule = start
        self.context = context
        self.start_scanning()

    def start_scanning(self) -> None:
        raise NotImplementedError

    def advance(self) -> None:
        raise NotImplementedError

    def skip(self, kind: str) -> None:
        """Move past the next token, which must be of this kind."""
        if self.kind != kind:
            raise Mismatch
        self.advance()

    def take(self) -> Token:
        """The next token, whose kind has been tested."""
        token = new_object(Token)
        token.kind = self.kind
        token.start = start = self.match.end(1)
        token.text = self.text[start : self.token_end]
        token.source = self.source
        self.advance()
        return token

    def expect(self, kind: str) -> Token:
        """The next token, which must be of this kind."""
        if self.kind != kind:
            raise Mismatch
        return self.take()

    def take_text(self) -> str:
        text = self.text[self.match.end(1) : self.token_end]
        self.advance()
        return text

    def expect_text(self, kind: str) -> str:
        if self.kind != kind:
            raise Mismatch
        return self.take_text()

    @property
    def index(self) -> int:
        """Where in the text the next token starts."""
        return self.match.end(1)

    def span_from(self, start: int) -> tuple[int, int]:
        """From `start` to the end of the text that has been read."""
        end = self.match.start()
        return (start, end) if end > start else (end, end)

    def leading_span_from(self, start: int) -> tuple[int, int]:
        """As `span_from`, but an empty span is at the next token."""
        return start, max(start, self.match.start())

    def empty_span_at(self, start: int) -> tuple[int, int]:
        return start, start

    def next_token(self) -> Token:
        start = self.match.end(1)
        return Token(self.kind, self.text[start : self.token_end], start, self.source)

    def all_tokens(self) -> Iterable[Token]:
        """The tokens from the start of the text, scanned again."""
        p = Parser(self.source, self.start_rule, self.context)
        while True:
            yield p.next_token()
            p.advance()

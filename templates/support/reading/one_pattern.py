"""Scanning on demand, where the match of one regex is always the token."""

from __future__ import annotations

from ..errors.syntax import Mismatch
from ..scanning.patterns import KINDS, TOKEN, new_object
from ..trees.tokens import Token
from . import on_demand


class Parser(on_demand.Parser):
    def start_scanning(self) -> None:
        self.matches = TOKEN.finditer(self.text)
        self.advance()
        if not self.kind and self.match[0] == "\ufeff":
            self.advance()

    def advance(self) -> None:
        """Move past the next token. Other methods repeat these lines to save a call."""
        self.match = match = next(self.matches)
        self.kind = KINDS[match.lastindex or 0]

    def skip(self, kind: str) -> None:
        """Move past the next token, which must be of this kind."""
        if self.kind != kind:
            raise Mismatch
        self.match = match = next(self.matches)
        self.kind = KINDS[match.lastindex or 0]

    def take(self) -> Token:
        """The next token, whose kind has been tested."""
        token = new_object(Token)
        token.kind = self.kind
        token.start = start = self.match.end(1)
        token.text = self.text[start : self.match.end()]
        token.source = self.source
        self.match = match = next(self.matches)
        self.kind = KINDS[match.lastindex or 0]
        return token

    def take_text(self) -> str:
        text = self.text[self.match.end(1) : self.match.end()]
        self.match = match = next(self.matches)
        self.kind = KINDS[match.lastindex or 0]
        return text

    def expect_text(self, kind: str) -> str:
        if self.kind != kind:
            raise Mismatch
        text = self.text[self.match.end(1) : self.match.end()]
        self.match = match = next(self.matches)
        self.kind = KINDS[match.lastindex or 0]
        return text

    def next_token(self) -> Token:
        start, end = self.match.end(1), self.match.end()
        return Token(self.kind, self.text[start:end], start, self.source)

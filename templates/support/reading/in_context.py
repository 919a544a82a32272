"""Scanning on demand under `%contextual`."""

from __future__ import annotations

from ..recogniser.states import initial_state
from ..scanning.allowed_tokens import next_allowed
from ..scanning.context import context_of, unexpected_at
from ..scanning.patterns import new_object
from ..scanning.token_sets import every_token
from ..trees.tokens import Token
from . import on_demand


class Parser(on_demand.Parser):
    def start_scanning(self) -> None:
        self.token_set = tokens = every_token()
        self.scan_context = context = context_of(initial_state(self.start_rule))
        self.read_end = 0  # of the text that has been read
        kind, start, end = next_allowed(tokens, self.text, 0, context.allowed)
        if not kind and self.text[:end] == "\ufeff":
            self.read_end = end
            kind, start, end = next_allowed(tokens, self.text, end, context.allowed)
        self.kind, self.start, self.token_end = kind, start, end

    def advance(self) -> None:
        """Move past the next token, which is not EOF."""
        context = self.scan_context
        context = context.moves.get(self.kind) or context.move(self.kind)
        self.scan_context = context
        self.read_end = end = self.token_end
        self.kind, self.start, self.token_end = next_allowed(
            self.token_set, self.text, end, context.allowed
        )

    def take(self) -> Token:
        """The next token, whose kind has been tested."""
        token = new_object(Token)
        token.kind = self.kind
        token.start = start = self.start
        token.text = self.text[start : self.token_end]
        token.source = self.source
        self.advance()
        return token

    def take_text(self) -> str:
        text = self.text[self.start : self.token_end]
        self.advance()
        return text

    @property
    def index(self) -> int:
        """Where in the text the next token starts."""
        return self.start

    def span_from(self, start: int) -> tuple[int, int]:
        """From `start` to the end of the text that has been read."""
        return min(start, self.read_end), self.read_end

    def leading_span_from(self, start: int) -> tuple[int, int]:
        """As `span_from`, but an empty span is at the next token."""
        return start, max(start, self.read_end)

    def next_token(self) -> Token:
        """Where nothing that is allowed matches, this is a whole token to report."""
        kind, start, end = self.kind, self.start, self.token_end
        if not kind:
            allowed = self.scan_context.allowed
            kind, end = unexpected_at(self.token_set, self.text, start, allowed)
        return Token(kind, self.text[start:end], start, self.source)

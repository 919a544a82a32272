"""Scanning on demand under `%contextual`."""

from __future__ import annotations

from ..recogniser.states import initial_state, state_after
from ..scanning.context import tokens_expected, unexpected_token
from ..scanning.token_sets import every_token
from . import on_demand


class Parser(on_demand.Parser):
    def start_scanning(self) -> None:
        self.state = initial_state(self.start_rule)
        self.token_end = 0
        if self.text.startswith("\ufeff"):
            kind, _ = tokens_expected(every_token(), self.state).token_at(self.text, 0)
            self.token_end = 0 if kind else 1
        self.scan_next()

    def advance(self) -> None:
        """Move past the next token, which is not EOF."""
        self.state = state_after(self.state, self.kind)
        self.scan_next()

    def scan_next(self) -> None:
        active = tokens_expected(every_token(), self.state)
        match = active.pattern.match(self.text, self.token_end)
        assert match
        kind, start, end = active.kinds[match.lastindex or 0], match.end(1), match.end()
        if kind in active.contested:
            kind, end = active.resolve(kind, self.text, start, end)
        if not kind:
            kind, end = unexpected_token(every_token(), self.state, self.text, start)
        self.match, self.kind, self.token_end = match, kind, end

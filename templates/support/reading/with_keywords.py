"""Scanning on demand with one regex, where a name may turn out to be a keyword."""

from __future__ import annotations

from ..scanning.keywords import keyword_or
from ..scanning.patterns import KINDS, TOKEN
from ..tables import KEYWORD_HOSTS
from . import on_demand


class Parser(on_demand.Parser):
    def start_scanning(self) -> None:
        self.matches = TOKEN.finditer(self.text)
        self.advance()
        if not self.kind and self.match[0] == "\ufeff":
            self.advance()

    def advance(self) -> None:
        """Move past the next token, which is not EOF."""
        self.match = match = next(self.matches)
        self.token_end = end = match.end()
        kind = KINDS[match.lastindex or 0]
        if kind in KEYWORD_HOSTS:
            kind = keyword_or(kind, self.text[match.end(1) : end])
        self.kind = kind

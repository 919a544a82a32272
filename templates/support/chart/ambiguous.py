"""`%ambiguous`: the rule functions are as written, and follow the chart's best parse."""

from __future__ import annotations

from . import parsing
from .productions import productions_of

# A group becomes a rule of its own if writing it out would give more rows than this.
MAX_ROWS = 1024


class Parser(parsing.Parser):
    def viable(self, name: str) -> bool:
        """Whether the best parse takes the Attempt of this name."""
        return self.decisions[name, len(self.tokens) - self.index].pop()


class ParseState:
    """All that an error message needs of the chart: the kinds that can come next."""

    def __init__(self, expected: frozenset[str]) -> None:
        self.expected = expected


def can_read(start: object, kind: str) -> bool:
    """Whether a token of this kind can be any part of the rule."""
    return kind in productions_of(start).follow

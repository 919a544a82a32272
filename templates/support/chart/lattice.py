"""All the tokens that a text can be cut into, as edges between its offsets."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from ..scanning.longest_match import best_match, match_end
from ..scanning.scanner import Scanner
from ..scanning.token_sets import BEYOND_ASCII, kinds_starting_with
from ..tables import IGNORED, PRIORITIES
from ..trees.tokens import Token


class Edge(NamedTuple):
    """A token from one position to another, and what a parse scores by reading it."""

    kind: str
    start: int
    end: int
    score: int = 0


class Lattice:
    """A position is an offset in the text. EOF leads from its end to one further."""

    def __init__(self, scanner: Scanner) -> None:
        self.source = scanner.source
        self.subject = scanner.subject
        self.ends: dict[tuple[str, int], int] = {}
        self.skipped = IGNORED
        self.start = 0
        if self.subject.startswith("\ufeff") and not self.unexpected_token(0).kind:
            self.start = 1

    def candidates(self, position: int) -> tuple[str, ...]:
        """The kinds that can start with the character there."""
        if position >= len(self.subject):
            return ("EOF",)
        return kinds_at(min(self.subject[position], BEYOND_ASCII))

    def end_of(self, kind: str, position: int) -> int:
        """Where a token of this kind ends, or -1."""
        if kind == "EOF":
            return position + 1
        end = self.ends.get((kind, position))
        if end is None:
            end = self.ends[kind, position] = match_end(kind, self.subject, position)
        return end

    def kinds_ahead(self, position: int, wanted: set[str]) -> frozenset[str]:
        """Those of the wanted kinds that match here, or after some skipped text."""
        found = []
        starts, seen = [position], {position}
        for start in starts:
            for kind in self.candidates(start):
                if kind in wanted and self.end_of(kind, start) > start:
                    found.append(kind)
                if kind in self.skipped:
                    end = self.end_of(kind, start)
                    if end > start and end not in seen:
                        seen.add(end)
                        starts.append(end)
        return frozenset(found)

    def edges(self, position: int, expected: set[str]) -> list[Edge]:
        """The expected tokens that start here, and the skipped ones."""
        found = []
        for kind in self.candidates(position):
            if kind in expected or kind in self.skipped:
                end = self.end_of(kind, position)
                if end > position:
                    found.append(Edge(kind, position, end, PRIORITIES.get(kind, 0)))
        return found

    def token(self, edge: Edge) -> Token:
        text = self.source.text[edge.start : edge.end]
        return Token(edge.kind, text, edge.start, self.source)

    def unexpected_token(self, position: int) -> Token:
        """What to report where no parse can go on."""
        if position == len(self.subject):
            return self.token(Edge("EOF", position, position))
        kind, end = best_match(self.candidates(position), self.subject, position)
        return self.token(Edge(kind, position, end))


kinds_at = cache(kinds_starting_with)

"""With no `%dynamic` and no `%contextual`, the scanner alone cuts the text."""

from __future__ import annotations

from ..scanning.scanner import Scanner, scan
from ..trees.tokens import Token
from .lattice import Edge


class Lattice:
    """The scanner's tokens. A position is an index in their list."""

    def __init__(self, scanner: Scanner) -> None:
        self.tokens = scan(scanner)
        self.start = 0
        self.skipped: set[str] = set()  # the scanner has left them out

    def kinds_ahead(self, position: int, wanted: set[str]) -> frozenset[str]:
        return frozenset([self.tokens[position].kind])

    def edges(self, position: int, expected: set[str]) -> list[Edge]:
        return [Edge(self.tokens[position].kind, position, position + 1)]

    def token(self, edge: Edge) -> Token:
        return self.tokens[edge.start]

    def unexpected_token(self, position: int) -> Token:
        return self.tokens[position]

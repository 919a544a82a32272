"""Where only some tokens are dynamic, the others compete as they do in any scanner."""

from __future__ import annotations

from collections.abc import Sequence

from ..scanning.longest_match import best_match
from ..tables import DYNAMIC
from . import lattice as base
from .lattice import Edge


class Lattice(base.Lattice):
    def edges(self, position: int, expected: set[str]) -> list[Edge]:
        """The token that wins here, and at a cost, the dynamic ones that match too."""
        if position == len(self.subject):
            return [Edge("EOF", position, position + 1)]
        kinds = self.competitors(position, expected)
        winner, end = best_match(kinds, self.subject, position)
        found = [Edge(winner, position, end)]
        for kind in self.candidates(position):
            if kind in DYNAMIC and kind != winner:
                end = self.end_of(kind, position)
                if end > position:
                    found.append(Edge(kind, position, end, score=-1))
        return found

    def competitors(self, position: int, expected: set[str]) -> Sequence[str]:
        return self.candidates(position)

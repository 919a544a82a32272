"""Under `%contextual`, the tokens that compete are those that some parse expects."""

from __future__ import annotations

from collections.abc import Sequence

from ..scanning.words import splits_word
from ..tables import LONGER_WORDS
from . import usual_tokens as base


class Lattice(base.Lattice):
    def competitors(self, position: int, expected: set[str]) -> Sequence[str]:
        kinds = []
        for kind in self.candidates(position):
            if kind in expected or kind in self.skipped:
                end = self.end_of(kind, position)
                longer = LONGER_WORDS.get(kind, ())
                if end > 0 and not splits_word(longer, self.subject, position, end):
                    kinds.append(kind)
        return kinds

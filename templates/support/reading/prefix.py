"""Reads the tokens that `prefix` has picked."""

from __future__ import annotations

from .listed import TokenReader


class PrefixReader(TokenReader):
    """Stands in for a Parser, with the tokens of the prefix."""

    text_start: int

    def span_from(self, index: int) -> tuple[int, int]:
        """Before the first token, an empty span is where the prefix starts."""
        start, end = super().span_from(index)
        return max(start, self.text_start), max(end, self.text_start)

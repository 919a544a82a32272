"""Under `%indent`, the tokens that have no text are no part of a span."""

from __future__ import annotations

from . import listed


class TokenReader(listed.TokenReader):
    def span_from(self, start: int) -> tuple[int, int]:
        """From `start` to the end of the last token read that has any text."""
        index = self.index
        while index and not self.tokens[index - 1].text:
            index -= 1
        end = self.tokens[index - 1].span[1] if index else 0
        return (start, end) if end > start else (end, end)

"""Under `%indent`, the tokens that have no text are no part of a span."""

from __future__ import annotations

from . import listed


class TokenReader(listed.TokenReader):
    def span_from(self, index: int) -> tuple[int, int]:
        """From the token that had this `index` to the last one read that has any text."""
        tokens, last = self.tokens, self.index - 1
        while last >= 0 and not tokens[last].text:
            last -= 1
        start = tokens[index].start
        end = tokens[last].start + len(tokens[last].text) if last >= 0 else 0
        return (start, end) if end > start else (end, end)

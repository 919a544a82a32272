"""Under `%filter`, a token's text need not be what it covers."""

from __future__ import annotations

from . import listed


class TokenReader(listed.TokenReader):
    def span_from(self, index: int) -> tuple[int, int]:
        """From the token that had this `index` to the last one read that covers any text."""
        start = self.tokens[index].start
        for last in reversed(range(self.index)):
            last_start, end = self.tokens[last].span
            if last_start < end:
                return min(start, end), end
        return 0, 0

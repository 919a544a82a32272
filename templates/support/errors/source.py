"""Offsets as lines and columns."""

from __future__ import annotations

import re
from bisect import bisect_right
from functools import lru_cache
from typing import Any


class Source:
    """The text of one parse, which its tokens share."""

    start_mode = "main"
    filter_context: Any = None
    filtered_tokens: list[Any] | None = None  # if `recover` has listed them

    def __init__(self, text: str, filename: str | None = None) -> None:
        self.text = text
        self.filename = filename
        self.line_starts: list[int] = []  # found when first wanted

    def locate(self, offset: int) -> tuple[int, int]:
        if not self.line_starts:
            breaks = re.finditer(r"\A\ufeff?|\r\n?|\n", self.text)
            self.line_starts = [match.end() for match in breaks]
        line = bisect_right(self.line_starts, offset) or 1
        return line, max(0, offset - self.line_starts[line - 1]) + 1


class FixedPosition(Source):
    """All that a pickled token keeps of its source."""

    def __init__(self, line: int, column: int) -> None:
        self.position = line, column

    def locate(self, offset: int) -> tuple[int, int]:
        return self.position


def locate(text: str, offset: int) -> tuple[int, int]:
    """The line and column of an offset, both counted from 1."""
    return recent_source(text, id(text)).locate(offset)


@lru_cache(maxsize=4)
def recent_source(text: str, identity: int) -> Source:
    """Texts are told apart by identity, since comparing equal ones is slow."""
    return Source(text)

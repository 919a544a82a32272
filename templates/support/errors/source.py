"""Offsets as lines and columns."""

from __future__ import annotations

import re
import sys
from bisect import bisect_right
from functools import lru_cache
from typing import Any


class Source:
    """The text of one parse, which its tokens share."""

    start_mode = "main"
    first_mode_change = sys.maxsize  # its offset
    filter_context: Any = None
    filtered_tokens: list[Any] | None = None  # if `recover` has listed them

    def __init__(self, text: str, filename: str | None = None) -> None:
        self.text = text
        self.filename = filename
        self.line_starts: list[int] = []  # found when first wanted

    def locate(self, offset: int) -> tuple[int, int]:
        if not self.line_starts:
            breaks = re.finditer(r"\A\ufeff?|\r\n?|\n", self.text)
            self.line_starts[:] = [match.end() for match in breaks]
        line = bisect_right(self.line_starts, offset) or 1
        return line, max(0, offset - self.line_starts[line - 1]) + 1

    def text_between(self, start: int, end: int) -> str:
        return self.text[start:end]


class FixedPosition(Source):
    """All that a pickled token keeps of its source."""

    def __init__(self, line: int, column: int) -> None:
        self.position = line, column

    def locate(self, offset: int) -> tuple[int, int]:
        return self.position


class Excerpt(Source):
    """All that a pickled node keeps of its source."""

    def __init__(self, source: Source, start: int, end: int) -> None:
        super().__init__(source.text_between(start, end))
        self.start = start
        self.first_line, self.first_column = source.locate(start)

    def locate(self, offset: int) -> tuple[int, int]:
        if offset < self.start:
            return 1, 1
        line, column = super().locate(offset - self.start)
        if line == 1:
            column += self.first_column - 1
        return line + self.first_line - 1, column

    def text_between(self, start: int, end: int) -> str:
        return self.text[max(0, start - self.start) : max(0, end - self.start)]


def locate(text: str, offset: int) -> tuple[int, int]:
    """The line and column of an offset, both counted from 1."""
    source = Source(text)
    source.line_starts = recent_line_starts(text_key(text))
    return source.locate(offset)


@lru_cache(maxsize=32)
def recent_line_starts(key: object) -> list[int]:
    return []


def text_key(text: str) -> object:
    """Stands for a text in a cache, without keeping it alive. A str stores its hash."""
    return id(text), len(text), hash(text)

"""Grammar text, and places in it."""

from __future__ import annotations

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cached_property


@dataclass(frozen=True, eq=False)
class Source:
    """One grammar file. Its lines end in "\\n", however they were saved."""

    name: str
    text: str = field(repr=False)

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def at(self, offset: int) -> Position:
        return Position(self, offset)


@dataclass(frozen=True)
class Position:
    source: Source
    offset: int

    @property
    def line(self) -> int:
        return bisect_right(self.source.line_starts, self.offset)

    @property
    def column(self) -> int:
        return self.offset - self.source.line_starts[self.line - 1] + 1

    @property
    def source_line(self) -> str:
        start = self.source.line_starts[self.line - 1]
        end = self.source.text.find("\n", start)
        return self.source.text[start : None if end < 0 else end]

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"


NOWHERE = Source("<grammar>", "").at(0)

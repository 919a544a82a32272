"""What a terminal can show, and tables laid out for it."""

from __future__ import annotations

import os
import re
import shutil
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TextIO

Style = Literal["bold", "faint", "red", "green"]

_CODES = {"bold": 1, "faint": 2, "red": 31, "green": 32}
_COLOUR = re.compile(r"\x1b\[\d+m")
_GAP = "  "
_NARROWEST = 16  # no column is squeezed below this


@dataclass(frozen=True)
class Screen:
    width: int = 100
    colour: bool = False
    unicode: bool = True

    @classmethod
    def of(cls, stream: TextIO) -> Screen:
        """Output that goes to a file or a pipe doesn't depend on any window."""
        unicode = (stream.encoding or "utf-8").lower().startswith("utf")
        if not stream.isatty():
            return cls(unicode=unicode)
        colour = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        return cls(shutil.get_terminal_size().columns, colour, unicode)

    def paint(self, text: str, style: Style) -> str:
        """Word by word, so that the text can still be wrapped."""
        if not self.colour:
            return text
        return re.sub(r"[^ ]+", f"\x1b[{_CODES[style]}m\\g<0>\x1b[0m", text)

    def fits(self, rows: Sequence[Sequence[str]]) -> bool:
        return _total(_widths(rows)) <= self.width

    def table(self, rows: Sequence[Sequence[str]], wrap: bool = True) -> Iterator[str]:
        """The first row is the heading. The widest columns wrap until the table fits."""
        widths = _widths(rows)
        while wrap and _total(widths) > self.width and max(widths) > _NARROWEST:
            widths[widths.index(max(widths))] -= 1
        lines = [[wrapped(*cell) for cell in zip(r, widths, strict=True)] for r in rows]
        widths = _widths([[max(cell, key=width_of) for cell in row] for row in lines])
        rule = "─" if self.unicode else "-"
        lines[0] = [[self.paint(line, "bold") for line in cell] for cell in lines[0]]
        lines.insert(1, [[self.paint(rule * width, "faint")] for width in widths])
        for row in lines:
            for index in range(max(map(len, row))):
                parts = (cell[index] if index < len(cell) else "" for cell in row)
                yield _GAP.join(map(padded, parts, widths)).rstrip()

    def paragraph(self, text: str) -> list[str]:
        return wrapped(text, self.width, indent="")


def width_of(text: str) -> int:
    text = _COLOUR.sub("", text)
    if text.isascii():
        return len(text)
    return sum(
        1 + (unicodedata.east_asian_width(char) in "WF")
        for char in text
        if unicodedata.category(char) not in ("Mn", "Me", "Cf")
    )


def padded(text: str, width: int) -> str:
    return text + " " * (width - width_of(text))


def _widths(rows: Sequence[Sequence[str]]) -> list[int]:
    return [max(map(width_of, column)) for column in zip(*rows, strict=True)]


def _total(widths: list[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def wrapped(text: str, width: int, indent: str = "  ") -> list[str]:
    if width_of(text) <= width:
        return [text]
    first, *words = text.split(" ")
    lines, used = [first], width_of(first)
    for word in words:
        used += 1 + width_of(word)
        if used > width:
            lines.append(indent + word)
            used = width_of(lines[-1])
        else:
            lines[-1] += " " + word
    return lines

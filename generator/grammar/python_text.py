"""Python embedded in a grammar: where it ends, and how it is indented.

Strings are delimited as Python 3.10 does it, whichever Python runs descant, and the text
inside them is never changed.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator

from ..source import Position, Source
from .model import Python

STRING = "|".join(
    [rf"{q * 3}(?:\\[\s\S]|[^\\])*?{q * 3}" for q in "\"'"]
    + [rf"{q}(?:\\[\s\S]|[^\\\n{q}])*{q}" for q in "\"'"]
)
# A quote that nothing closes is a piece by itself, to be reported as bad Python.
_PIECE = re.compile(rf"(?P<string>{STRING})|#.*|\\.|[][(){{}}\n\"']")


def pieces(text: str, start: int = 0) -> Iterator[re.Match[str]]:
    """The strings and comments, and the brackets and line ends outside them."""
    return _PIECE.finditer(text, start)


def closing_bracket(text: str, start: int) -> int | None:
    """The offset of the `}` or `]` that closes the bracket at `start`."""
    steps = {"{": 1, "}": -1} if text[start] == "{" else {"[": 1, "]": -1}
    depth = 0
    for piece in pieces(text, start):
        depth += steps.get(piece[0], 0)
        if depth == 0:
            return piece.start()
    return None


def extract(source: Source, start: int, end: int) -> Python:
    """The dedented code between two offsets, placed at its first character."""
    text = source.text[start:end]
    code = text.strip()
    at = source.at(start + (len(text) - len(text.lstrip()) if code else 0))
    first, *rest = _lines(code)
    if not rest:
        return Python(code, position=at)
    lead = at.source_line[: at.column - 1]
    margins = [_margin(line) for line in rest if line.lstrip()[:1] not in ("", "#")]
    if lead.strip():  # The code starts on the line of its bracket.
        narrowest = min(map(len, margins), default=0)
        opens_block = first.rstrip().endswith(":") and narrowest <= len(lead)
        margins.append("" if opens_block else re.sub(r"[^\t]", " ", lead))
        if "\t" in margins[0] and not opens_block:
            margins[-1] = margins[0]
    elif not first.startswith("#"):
        margins.append(lead)
    width = len(os.path.commonprefix(margins)) if margins else len(lead)
    rest = [line[min(width, len(_margin(line))) :] for line in rest]
    return Python("\n".join([first, *rest]), position=at)


def indent(code: str, margin: str) -> str:
    return "\n".join(margin + line if line else line for line in _lines(code))


def position_in(python: Python, offset: int) -> Position:
    """Where a character of the dedented code stands in the grammar."""
    at, code = python.position, python.code
    offset = max(0, min(offset, len(code)))
    row = code.count("\n", 0, offset)
    if row == 0:
        return at.source.at(min(at.offset + offset, len(at.source.text)))
    if at.line + row > len(at.source.line_starts):
        return at
    line = at.source.at(at.source.line_starts[at.line + row - 1])
    start = code.rfind("\n", 0, offset) + 1
    removed = len(_margin(line.source_line)) - len(_margin(code[start:]))
    return at.source.at(line.offset + removed + offset - start)


def _lines(code: str) -> list[str]:
    """Split at the line ends that are outside strings."""
    ends = [piece.start() for piece in pieces(code) if piece[0] == "\n"]
    return [code[a + 1 : b] for a, b in zip([-1, *ends], [*ends, None], strict=True)]


def _margin(line: str) -> str:
    return line[: len(line) - len(line.lstrip(" \t"))]

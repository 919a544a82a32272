"""A ParseError's text: the position, the message, the line and a caret."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from ..trees.tokens import ParseError, Token
from .source import Source

CONTROL_CODES = r"[\0-\b\n-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"


def error_at(
    source: Source, token: Token, message: str, expected: Iterable[str] = ()
) -> ParseError:
    line, column = source.locate(token.start)
    position = f"{source.filename or '<input>'}:{line}:{column}"
    excerpt = excerpt_at(source.text, token.start, column)
    error = ParseError(f"{position}: {message}\n{excerpt}")
    error.filename = source.filename
    error.line = line
    error.column = column
    error.offset = token.start
    error.expected = tuple(sorted(expected))
    error.found = token.text
    return error


def excerpt_at(text: str, offset: int, column: int) -> str:
    """The line that holds an offset, cut short if need be, with a caret below it."""
    before = text[offset - min(column - 1, 101) : offset]
    if len(before) > 100:
        before = "..." + before[-60:]
    after = re.split(r"[\r\n]", text[offset : offset + 61])[0]
    if len(after) > 60:
        after = after[:57] + "..."
    shown = re.sub(CONTROL_CODES, "\ufffd", before + after)
    indent = "".join(map(blank_for, shown[: len(before)]))
    return f"{shown}\n{indent}^"


def blank_for(char: str) -> str:
    """White space that a terminal draws as wide as it draws the character."""
    if char == "\t":
        return "\t"
    if unicodedata.category(char) in ("Mn", "Me", "Cf"):
        return ""
    return "  " if unicodedata.east_asian_width(char) in ("W", "F") else " "

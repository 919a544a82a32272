"""`%indent`, as two stages.

`track_blocks` comes early, so that the first token of a line is seen before it has
changed a mode. `end_lines` comes late, when the tokens have their final kinds.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..errors.source import Source
from ..recogniser.points import can_read
from ..tables import (
    BLANK_KINDS,
    BRACKET_DEPTHS,
    DEDENT_KIND,
    INDENT_KIND,
    NEWLINE_KIND,
)
from ..trees.tokens import Token
from .scanner import Scanner

# A line end in skipped text starts the indentation again, unless it follows a backslash.
RESTARTS_INDENT = re.compile(r"(?:(?<![^\r\n])\\|(?<!\\))(?:\r\n?|(?<!\r)\n)")


def new_scanner(source: Source, start: object) -> Scanner:
    """A scanner at the start of a text that is to be read as the rule `start`."""
    scanner = Scanner(source)
    scanner.line_start = 1 if source.text.startswith("\ufeff") else 0
    scanner.ends_last_line = can_read(start, NEWLINE_KIND)
    return scanner


def track_blocks(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """A stage: open and close blocks before the first token of each line."""
    source = scanner.source
    for token in tokens:
        if scanner.line_start is None or token.kind in BLANK_KINDS:
            yield token
            continue
        indent = indent_of(source.text[scanner.line_start : token.start])
        if indent == scanner.indents[-1]:
            scanner.line_start = None
            yield token
            continue
        # The token is scanned again afterwards, as the parser may expect others by then.
        scanner.end = token.start
        error = indentation_error(indent, scanner.indents)
        if error:
            scanner.line_start = None
            yield Token(error, token.text, token.start, source)
            continue
        while indent != scanner.indents[-1]:
            if indent > scanner.indents[-1]:
                kind, scanner.indents = INDENT_KIND, (*scanner.indents, indent)
            else:
                kind, scanner.indents = DEDENT_KIND, scanner.indents[:-1]
            yield Token(kind, "", token.start, source)
        scanner.line_start = None


def indent_of(skipped: str) -> tuple[int, int]:
    """The width of a line's indentation, with tabs of 8 columns and with tabs of 1."""
    if "\n" in skipped or "\r" in skipped:
        skipped = RESTARTS_INDENT.split(skipped)[-1]
    blanks = skipped[: len(skipped) - len(skipped.lstrip(" \t\f"))].rpartition("\f")[2]
    return len(blanks.expandtabs(8)), len(blanks)


def indentation_error(
    indent: tuple[int, int], indents: tuple[tuple[int, int], ...]
) -> str | None:
    """The kind of error, unless the indent is a deeper one or that of an open block."""
    if indent[0] > indents[-1][0]:
        return "<tabs>" if indent[1] <= indents[-1][1] else None
    if indent in indents:
        return None
    return "<tabs>" if any(indent[0] == other[0] for other in indents) else "<dedent>"


def end_lines(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """A stage: keep only the line ends that end a logical line, and finish the last."""
    for token in tokens:
        kind = token.kind
        if kind == NEWLINE_KIND:
            if scanner.open_brackets:
                continue
            is_blank = scanner.line_start is not None
            # The token may also hold the indentation of the next line.
            last_break = max(token.text.rfind("\n"), token.text.rfind("\r"))
            scanner.line_start = token.start + last_break + 1
            if is_blank:
                continue
        elif kind in BRACKET_DEPTHS:
            scanner.open_brackets = max(0, scanner.open_brackets + BRACKET_DEPTHS[kind])
        elif kind == "EOF" and not scanner.open_brackets:
            if scanner.line_start is None and scanner.ends_last_line:
                scanner.line_start = token.start
                yield Token(NEWLINE_KIND, "", token.start, scanner.source)
            while len(scanner.indents) > 1:
                scanner.indents = scanner.indents[:-1]
                yield Token(DEDENT_KIND, "", token.start, scanner.source)
        yield token

"""`%raw_indent`: every line end is a token, and its own tail is the indentation."""

from __future__ import annotations

from collections.abc import Iterator

from ..errors.source import Source
from ..tables import BRACKET_DEPTHS, DEDENT_KIND, INDENT_KIND, NEWLINE_KIND
from ..trees.tokens import Token
from .indentation import indentation_error
from .scanner import Scanner


def new_scanner(source: Source, start: object) -> Scanner:
    """A scanner at the start of a text, where indentation doesn't count."""
    scanner = Scanner(source)
    scanner.line_start = None
    return scanner


def track_blocks(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """A stage: open and close blocks straight after each line end."""
    source = scanner.source
    while True:
        if scanner.line_start is not None:
            indent = indent_of(source.text[scanner.line_start : scanner.end])
            error = indentation_error(indent, scanner.indents)
            while not error and indent != scanner.indents[-1]:
                if indent > scanner.indents[-1]:
                    kind, scanner.indents = INDENT_KIND, (*scanner.indents, indent)
                else:
                    kind, scanner.indents = DEDENT_KIND, scanner.indents[:-1]
                yield Token(kind, "", scanner.end, source)
            scanner.line_start = None
            if error:
                yield Token(error, "", scanner.end, source)
        yield next(tokens)


def indent_of(skipped: str) -> tuple[int, int]:
    """A tab is always 8 columns wide."""
    width = skipped.count(" ") + 8 * skipped.count("\t")
    return width, width


def end_lines(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """A stage: drop the line ends inside brackets, and close the blocks at the end."""
    for token in tokens:
        kind = token.kind
        if kind == NEWLINE_KIND:
            if scanner.open_brackets:
                continue
            if "\n" in token.text:
                scanner.line_start = token.start + token.text.rfind("\n") + 1
        elif kind in BRACKET_DEPTHS:
            scanner.open_brackets = max(0, scanner.open_brackets + BRACKET_DEPTHS[kind])
        elif kind == "EOF":
            while len(scanner.indents) > 1:
                scanner.indents = scanner.indents[:-1]
                yield Token(DEDENT_KIND, "", token.start, scanner.source)
        yield token

"""Lark's dynamic lexer reads characters, which shows in its positions and errors."""

from __future__ import annotations

from ..recogniser.states import ParseState
from ..trees.tokens import Token
from .errors import unexpected_characters
from .exceptions import UnexpectedInput
from .positions import LarkSource
from .positions import set_position as set_plain_position
from .tokens import LarkToken
from .trees import Meta


def set_position(
    part: LarkToken | Meta, start: int, end: int, lines: list[int]
) -> None:
    """The end is just after the last character, on its line even if it is a line break."""
    set_plain_position(part, start, end, lines)
    if part.end_column == 1 and start < end:
        assert part.end_line
        part.end_line = line = part.end_line - 1
        part.end_column = end - lines[line - 1] + 1


def unexpected_input(
    source: LarkSource, token: Token, state: ParseState, history: list[LarkToken]
) -> UnexpectedInput:
    return unexpected_characters(source, token.start, state, history)

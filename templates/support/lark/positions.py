"""Positions as Lark counts them, and tokens that have them."""

from __future__ import annotations

import re
from bisect import bisect_right

from ..errors.source import Source
from ..tables import TOKEN_TYPES
from ..trees.tokens import Token
from .indenter import PostLex
from .tokens import LarkToken
from .trees import Meta

# Filling in a token's slots is quicker than calling its class.
new_string = str.__new__


class LarkSource(Source):
    """A text that is read through Lark's interface, for which only LF ends a line."""

    def __init__(self, text: str, postlex: PostLex | None) -> None:
        super().__init__(text)
        self.postlex = postlex
        self.line_starts = [0, *(match.end() for match in re.finditer("\n", text))]


def set_position(
    part: LarkToken | Meta, start: int, end: int, lines: list[int]
) -> None:
    """`lines` has the offset at which each line starts."""
    part.start_pos = start
    part.line = line = bisect_right(lines, start)
    part.column = start - lines[line - 1] + 1
    part.end_pos = end
    part.end_line = line = bisect_right(lines, end, line)
    part.end_column = end - lines[line - 1] + 1


def as_lark_token(token: Token, lines: list[int]) -> LarkToken:
    text, start = token.text, token.start
    if isinstance(text, LarkToken):
        return text  # from a post-lexer
    made = new_string(LarkToken, text)
    made.type = TOKEN_TYPES[token.kind]
    made.value = text
    set_position(made, start, start + len(text), lines)
    return made

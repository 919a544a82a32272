"""A filter may end the text before the scanner has read all of it."""

from __future__ import annotations

from ..errors.source import Source
from ..errors.syntax import syntax_error
from ..recogniser.states import initial_state
from ..trees.tokens import Token


def unscanned_rest(
    source: Source, start: object, for_parser: list[Token], offset: int
) -> Token:
    """The text from `offset` on as one token, if the filter has ended a sentence there."""
    error = syntax_error(source, for_parser, initial_state(start))
    if error.found or "EOF" not in error.expected:
        raise error
    return Token("", source.text[offset:], offset, source)

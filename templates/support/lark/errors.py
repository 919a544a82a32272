"""Syntax errors as Lark's exceptions."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from contextlib import suppress

from ..errors.display import error_at as own_error_at
from ..errors.source import Source
from ..errors.syntax import TooDeep, read_to_error
from ..errors.syntax import syntax_error as own_syntax_error
from ..recogniser.states import ParseState
from ..tables import TOKEN_TYPES
from ..trees.tokens import ParseError, Token
from .exceptions import (
    LarkParseError,
    UnexpectedCharacters,
    UnexpectedInput,
    UnexpectedToken,
)
from .positions import LarkSource, as_lark_token
from .tokens import LarkToken

# For a post-lexer's token of a type that the grammar doesn't have.
UNKNOWN_KIND = "<unknown>"


class TextError(ParseError, LarkParseError):
    """What `parse` raises, so that this module's `ParseError` catches it."""


def error_at(
    source: Source, token: Token, message: str, expected: Iterable[str] = ()
) -> ParseError:
    own = own_error_at(source, token, message, expected)
    error = TextError(*own.args)
    vars(error).update(vars(own))
    return error


def syntax_error(
    source: Source, tokens: Iterable[Token], state: ParseState
) -> ParseError:
    """Raises Lark's exception if the text is read through Lark's interface."""
    if isinstance(source, LarkSource):
        with suppress(TooDeep):
            *before, last = deque(read_to_error(tokens, state), maxlen=2)
            history = [as_lark_token(each.token, source.line_starts) for each in before]
            raise unexpected_input(source, last.token, last.state, history)
    return own_syntax_error(source, tokens, state)


def unexpected_input(
    source: LarkSource, token: Token, state: ParseState, history: list[LarkToken]
) -> UnexpectedInput:
    """`history` has the token before the one in error, if there is one."""
    expected = types_of(state.expected)
    if token.kind == "EOF":
        last = history[0] if history else LarkToken("", "", 0, 1, 1)
        return UnexpectedToken(
            last.update("$END", ""), expected, state=comparable(state)
        )
    if token.kind in TOKEN_TYPES or token.kind == UNKNOWN_KIND:
        found = as_lark_token(token, source.line_starts)
        return UnexpectedToken(
            found, expected, None, comparable(state), history or None
        )
    return unexpected_characters(source, token.start, state, history)


def unexpected_characters(
    source: LarkSource, offset: int, state: ParseState, history: list[LarkToken]
) -> UnexpectedCharacters:
    line, column = source.locate(offset)
    allowed = types_of(state.expected - {"EOF"})
    return UnexpectedCharacters(
        source.text,
        offset,
        line,
        column,
        allowed,
        None,
        comparable(state),
        history or None,
    )


def comparable(state: ParseState) -> object:
    """What `match_examples` compares."""
    return state.threads


def types_of(kinds: Iterable[str]) -> set[str]:
    return {"$END" if kind == "EOF" else TOKEN_TYPES[kind] for kind in kinds}

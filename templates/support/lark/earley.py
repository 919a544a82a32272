"""Syntax errors as Lark's Earley parser reports them."""

from __future__ import annotations

from ..chart.parsing import error_in_state as own_error_in_state
from ..errors.source import Source
from ..recogniser.states import ParseState
from ..trees.tokens import ParseError, Token
from .errors import types_of, unexpected_input
from .exceptions import UnexpectedEOF
from .positions import LarkSource


def error_in_state(source: Source, token: Token, state: ParseState) -> ParseError:
    """Raises Lark's exception if the text is read through Lark's interface."""
    if not isinstance(source, LarkSource):
        return own_error_in_state(source, token, state)
    if token.kind == "EOF":
        raise UnexpectedEOF(sorted(types_of(state.expected)), comparable(state))
    raise unexpected_input(source, token, state, [])


def comparable(state: ParseState) -> object:
    """What `match_examples` compares."""
    return state.expected

"""The chart's syntax errors as Lark's exceptions."""

from __future__ import annotations

from ..chart.parsing import error_in_state as own_error_in_state
from ..errors.source import Source
from ..recogniser.states import ParseState
from ..trees.tokens import ParseError, Token
from .errors import unexpected_input
from .positions import LarkSource


def error_in_state(source: Source, token: Token, state: ParseState) -> ParseError:
    """Raises Lark's exception if the text is read through Lark's interface."""
    if not isinstance(source, LarkSource):
        return own_error_in_state(source, token, state)
    raise unexpected_input(source, token, state, [])


def comparable(state: ParseState) -> object:
    """What `match_examples` compares."""
    return state.expected

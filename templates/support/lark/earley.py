"""Lark's Earley parser has an exception of its own for the end of the text."""

from __future__ import annotations

from ..recogniser.states import ParseState
from ..trees.tokens import Token
from .errors import comparable, types_of
from .errors import unexpected_input as unexpected_before_end
from .exceptions import UnexpectedEOF, UnexpectedInput
from .positions import LarkSource
from .tokens import LarkToken


def unexpected_input(
    source: LarkSource, token: Token, state: ParseState, history: list[LarkToken]
) -> UnexpectedInput:
    if token.kind == "EOF":
        return UnexpectedEOF(sorted(types_of(state.expected)), comparable(state))
    return unexpected_before_end(source, token, state, history)

"""Recovery under `%contextual`."""

from __future__ import annotations

from collections.abc import Hashable

from ..recogniser.states import ParseState
from ..scanning.context import context_of, unexpected_token
from ..scanning.scanner import Scanner
from ..tables import token_stream
from ..trees.tokens import Token
from .places import copy_of


def token_after(place: Scanner, state: ParseState) -> tuple[Token, Scanner]:
    """The next token, for a parse in this state, and the place after it."""
    scanner = copy_of(place)
    scanner.allowed = context_of(state).allowed
    token = next(token_stream(scanner))
    return token if token.kind else unexpected_token(scanner, token.start), scanner


def context_key(state: ParseState) -> Hashable:
    """Equal for two states in which the text scans alike."""
    return state.expected

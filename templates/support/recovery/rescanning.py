"""For a scanner in which a repair can change what the next token is."""

from __future__ import annotations

from ..recogniser.states import ParseState
from ..trees.tokens import Token


def may_take(state: ParseState, token: Token) -> bool:
    """Always true: after a repair, the text may scan as another token than this."""
    return True

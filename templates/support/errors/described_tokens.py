"""`%describe` for tokens."""

from __future__ import annotations

from ..tables import SHOWN_AS
from ..trees.tokens import Token
from .syntax import describe_token as describe_text


def describe_token(token: Token) -> str:
    """White space is easier to recognise by its name than by its text."""
    if token.text.isspace() and token.kind in SHOWN_AS:
        return SHOWN_AS[token.kind]
    return describe_text(token)

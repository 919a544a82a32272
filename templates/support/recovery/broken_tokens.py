"""Recovery skips a broken string or comment as one token."""

from __future__ import annotations

import re

from ..errors.syntax import Reading
from ..errors.unterminated import unterminated_at
from ..recogniser.states import ParseState
from ..scanning.scanner import Scanner
from ..tables import QUOTE_MARKS
from ..trees.tokens import Token


def broken_end(place: Scanner, token: Token, state: ParseState) -> int | None:
    """Where a string or comment ends that starts at this token but doesn't scan."""
    unclosed = unterminated_at(place.source, Reading(token, state))
    if unclosed:
        return unclosed.end
    if token.kind or token.text not in QUOTE_MARKS:
        return None
    # Something inside it is wrong, such as an escape.
    plain = rf"[^{token.text}\\\r\n]*"
    string = re.compile(rf"{token.text}{plain}(?:\\.{plain})*{token.text}?")
    match = string.match(place.source.text, token.start)
    return match.end() if match else None

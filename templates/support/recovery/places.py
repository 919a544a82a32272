"""Scanning a token at a time from any earlier place, since a repair can change how the
text after it scans. A place is a Scanner that nothing changes any more.
"""

from __future__ import annotations

from collections.abc import Hashable

from ..recogniser.states import ParseState, state_after
from ..scanning.patterns import new_object
from ..scanning.scanner import Scanner
from ..tables import token_stream
from ..trees.tokens import Token


def copy_of(place: Scanner) -> Scanner:
    """A place is a Scanner that nothing changes any more, so each step takes a copy."""
    scanner = new_object(Scanner)
    scanner.__dict__.update(place.__dict__)
    return scanner


def token_after(place: Scanner, state: ParseState) -> tuple[Token, Scanner]:
    """The next token, for a parse in this state, and the place after it."""
    scanner = copy_of(place)
    return next(token_stream(scanner)), scanner


def skip_token(
    place: Scanner, state: ParseState, in_run: bool
) -> tuple[Token, Scanner]:
    """The same, for a token that the parser won't see. It may be one of a longer run."""
    return token_after(place, state)


def place_after(place: Scanner, kind: str) -> Scanner:
    """The place after a token of this kind has been inserted."""
    return place


def place_key(place: Scanner) -> Hashable:
    """Equal for two places from which the text scans alike."""
    return place.end


def context_key(state: ParseState) -> Hashable:
    """Equal for two states in which the text scans alike."""
    return None


def may_take(state: ParseState, token: Token) -> bool:
    """False if a parse that a repair has brought to this state must fail at the token."""
    return bool(state_after(state, token.kind).threads)


def broken_end(place: Scanner, token: Token, state: ParseState) -> int | None:
    """Where a string or comment ends that starts at this token but doesn't scan."""
    return None

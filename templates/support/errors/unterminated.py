"""Strings and comments of one token whose closer never comes."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from ..tables import DELIMITED_TOKENS
from .source import Source
from .syntax import Fault, Reading, describe_token


class Unterminated(NamedTuple):
    """A string or comment that is opened and never closed."""

    name: str
    opener_end: int
    end: int


def find_fault(source: Source, readings: Iterable[Reading]) -> Fault:
    """The reading that failed, which is the last, or an unclosed opener before it."""
    recent = deque(readings, maxlen=10)
    failed, failed_state = recent[-1]
    for token, state in recent:
        unclosed = unterminated_at(source, Reading(token, state))
        if unclosed:
            # An opener such as `/*` may have been read as several other tokens.
            was_split = token.span[1] < unclosed.opener_end
            if token is failed or (was_split and failed.start <= unclosed.end):
                return Fault(token, state, f"an unterminated {unclosed.name}")
    return Fault(failed, failed_state, describe_token(failed))


def unterminated_at(source: Source, reading: Reading) -> Unterminated | None:
    token, state = reading
    for kind, name, opener, rest in DELIMITED_TOKENS:
        opened = re.compile(opener).match(source.text, token.start)
        # A token that is longer than the opener shows that something else matched.
        if not opened or not 0 < len(token.text) <= len(opened[0]):
            continue
        if kind and token.kind and kind not in state.expected:
            continue
        match = re.compile(rest).match(source.text, opened.end())
        if match:
            return Unterminated(name, opened.end(), match.end())
    return None

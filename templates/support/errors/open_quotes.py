"""Strings that have a mode of their own, and whose closing quote never comes."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable

from ..tables import QUOTES
from .source import Source
from .syntax import Fault, Reading
from .syntax import find_fault as fault_at_token


def find_fault(source: Source, readings: Iterable[Reading]) -> Fault:
    """If the text or the line ends inside a string, the fault is at its quote."""
    recent: deque[Reading] = deque(maxlen=10)
    open_quotes: list[Reading] = []
    for reading in readings:
        # A quote counts only once it has been accepted, which the next reading shows.
        step = QUOTES.get(recent[-1].token.kind) if recent else None
        if step == 1:
            open_quotes.append(recent[-1])
        elif step == -1 and open_quotes:
            open_quotes.pop()
        recent.append(reading)
    failed = recent[-1].token
    at_line_end = not failed.kind and failed.text in ("\r", "\n")
    if open_quotes and (at_line_end or failed.start == len(source.text)):
        token, state = open_quotes[-1]
        return Fault(token, state, "an unterminated string")
    return fault_at_token(source, recent)

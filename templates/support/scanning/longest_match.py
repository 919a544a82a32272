"""Tries several tokens at one place."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache

from ..tables import PATTERNS


def best_match(kinds: Iterable[str], text: str, start: int) -> tuple[str, int]:
    """The kind and end of the longest match, or "" and one character on."""
    best, best_end = "", start
    for kind in kinds:
        end = match_end(kind, text, start)
        if end > best_end:
            best, best_end = kind, end
    return best, best_end if best else start + 1


def match_end(kind: str, text: str, start: int) -> int:
    """Where a token of this kind ends, or -1."""
    match = compiled(PATTERNS[kind]).match(text, start)
    return match.end() if match else -1


@cache
def compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern)

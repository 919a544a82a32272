"""`%priority`, where the order of the patterns can't account for it."""

from __future__ import annotations

from collections.abc import Iterable

from ..tables import PRIORITIES
from .longest_match import match_end


def best_match(kinds: Iterable[str], text: str, start: int) -> tuple[str, int]:
    """The kind and end of the longest match of the highest priority.

    `kinds` has the higher priorities first. With no match, it is "" and one character on.
    """
    best, best_end = "", start
    for kind in kinds:
        if best and PRIORITIES.get(kind, 0) < PRIORITIES.get(best, 0):
            break
        end = match_end(kind, text, start)
        if end > best_end:
            best, best_end = kind, end
    return best, best_end if best else start + 1

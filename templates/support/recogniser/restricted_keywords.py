"""`%greedy` with `%soft`: a keyword that may not come next may not come as a name either.

So where such a keyword is read as a name, it gets a kind of its own for the recogniser.
"""

from __future__ import annotations

from typing import Any

from ..tables import RESTRICTED, SOFT_KEYWORDS
from .points import RulePoint
from .points import link as link_as_written
from .restrictions import NotBefore
from .restrictions import next_kinds as next_readings
from .soft_keywords import state_after_exactly
from .states import ParseState

NAME_READINGS = {word: f"\0{word}" for word in RESTRICTED & SOFT_KEYWORDS.keys()}


def name_reading(keyword: str) -> str:
    """The kind of a soft keyword that is read as a name."""
    return NAME_READINGS.get(keyword) or SOFT_KEYWORDS[keyword]


def link(item: Any, after: RulePoint, stop: RulePoint) -> RulePoint:
    """A name is also each of these kinds, and they are barred where their keywords are."""
    if isinstance(item, NotBefore):
        words = item.barred & NAME_READINGS.keys()
        item = NotBefore(*item.barred, *map(name_reading, words))
    elif isinstance(item, set) or item in SOFT_KEYWORDS.values():
        kinds = item if isinstance(item, set) else {item}
        words = {word for word in NAME_READINGS if SOFT_KEYWORDS[word] in kinds}
        item = kinds.union(map(name_reading, words))
    return link_as_written(item, after, stop)


def next_kinds(state: ParseState) -> frozenset[str]:
    """A keyword counts only where it can be read as one."""
    kinds = next_readings(state).difference(NAME_READINGS.values())
    words = kinds & NAME_READINGS.keys()
    return kinds - {
        word for word in words if not state_after_exactly(state, word).threads
    }

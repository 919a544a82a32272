"""For a recogniser that runs ahead of the rule functions, whose stack can't stop it."""

from __future__ import annotations

import sys
from functools import lru_cache

from .points import RulePoint
from .states import ParseState


@lru_cache(maxsize=2**15)
def state_of(threads: frozenset[tuple[RulePoint, ParseState]]) -> ParseState:
    """Equal states are one object, so a context that comes again costs one look-up."""
    state = ParseState(threads)
    if state.depth > sys.getrecursionlimit():
        raise RecursionError  # as the rule functions would, when they got here
    return state

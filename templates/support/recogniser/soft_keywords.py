"""`%soft`: the recogniser follows both readings of such a keyword."""

from __future__ import annotations

from functools import lru_cache

from ..tables import SOFT_KEYWORDS
from .states import ParseState, state_of
from .states import state_after as state_after_exactly

__all__ = ["state_after", "state_after_exactly"]


def name_reading(keyword: str) -> str:
    """The kind of a soft keyword that is read as a name."""
    return SOFT_KEYWORDS[keyword]


def ways_to_read(kind: str) -> tuple[str, ...]:
    """A soft keyword is itself, or failing that a name."""
    return (kind, name_reading(kind)) if kind in SOFT_KEYWORDS else (kind,)


@lru_cache(maxsize=2**15)
def state_after(state: ParseState, kind: str) -> ParseState:
    """A soft keyword is read both as itself and as a name."""
    as_itself = state_after_exactly(state, kind)
    if kind not in SOFT_KEYWORDS:
        return as_itself
    as_name = state_after_exactly(state, name_reading(kind))
    return state_of(as_itself.threads | as_name.threads)

"""The states of the recogniser. They never change, so equal ones can be one object."""

from __future__ import annotations

from functools import cache, cached_property, lru_cache
from typing import Any

from .points import RULE_END, RulePoint, entry_of, link


class ParseState:
    """All the ways a parse may stand. Each thread is a point, and the state to return to
    when its rule ends. With no threads, the parse has failed.
    """

    def __init__(self, threads: frozenset[tuple[RulePoint, ParseState]]) -> None:
        self.threads = threads
        self.depth: int = 1 + min([caller.depth for _, caller in threads], default=0)

    @cached_property
    def expected(self) -> frozenset[str]:
        """The kinds of token that can come next."""
        return next_kinds(self)


def next_kinds(state: ParseState) -> frozenset[str]:
    kinds: set[Any] = set()
    threads, seen = list(state.threads), set()
    for point, caller in threads:
        kinds |= point.first()
        if None in point.first() and caller not in seen:
            seen.add(caller)
            threads += caller.threads
    return frozenset(kinds - {None})


@lru_cache(maxsize=2**15)
def state_of(threads: frozenset[tuple[RulePoint, ParseState]]) -> ParseState:
    """Equal states are one object, so a context that comes again costs one look-up."""
    return ParseState(threads)


@cache
def initial_state(start: object) -> ParseState:
    whole = link((start, "EOF"), RULE_END, RULE_END)
    return state_of(frozenset([(whole, state_of(frozenset()))]))


@lru_cache(maxsize=2**15)
def state_after(state: ParseState, kind: str) -> ParseState:
    """The state after a token of this kind."""
    moved = []
    pending = list(state.threads)
    while pending:
        point, caller = pending.pop()
        if not point.admits(kind):
            continue
        if point is RULE_END:
            pending += caller.threads
        elif point.kinds:
            moved.append((point.after[0], caller))
        elif point.rule:
            # A call that ends its rule needs no state to return to.
            if point.after[0] is not RULE_END:
                caller = state_of(frozenset([(point.after[0], caller)]))
            pending.append((entry_of(point.rule), caller))
        else:
            pending += [(after, caller) for after in point.after]
    return state_of(frozenset(moved))

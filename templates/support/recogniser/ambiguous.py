"""The recogniser of a grammar that backtracks, where many threads may live at once."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, lru_cache
from typing import Any

from .points import RULE_END, Attempt, RulePoint, entry_of, link
from .states import ParseState, state_of


def ways_to_read(kind: str) -> tuple[str, ...]:
    return (kind,)


def link_choice(options: list[Any], after: RulePoint, stop: RulePoint) -> RulePoint:
    """An Attempt becomes a choice of two: itself, or any of the options after it."""
    later: list[RulePoint] = []
    for option in reversed(options):
        if isinstance(option, Attempt):
            fork = RulePoint([link(option.items, after, stop), RulePoint(later)])
            fork.attempt = option.name
            later = [fork]
        else:
            later = [link(option, after, stop), *later]
    return RulePoint(later)


@lru_cache(maxsize=2**15)
def state_after(state: ParseState, kind: str) -> ParseState:
    """The state after a token of this kind.

    All calls of a rule share one state to return to, which keeps the work polynomial.
    Until that state is complete, the rule itself stands for it.
    """
    calls: dict[object, set[tuple[RulePoint, Any]]] = {}
    moved, seen, returned = [], set(), set()
    pending: list[tuple[RulePoint, Any]] = list(state.threads)
    for thread in pending:
        origin, caller = thread
        steps = steps_from(origin, kind)
        if not steps or thread in seen:
            continue
        seen.add(thread)
        for point in steps:
            if point.kinds:
                moved.append((point.after[0], caller))
            elif point is RULE_END:
                if caller not in returned:
                    returned.add(caller)
                    pending += calls.get(caller) or caller.threads
            elif point.attempt:
                pending += [(after, caller) for after in point.after]
            elif point.after[0] is RULE_END:
                pending.append((entry_of(point.rule), caller))
            else:
                if point.rule not in calls:
                    calls[point.rule] = set()
                    pending.append((entry_of(point.rule), point.rule))
                calls[point.rule].add((point.after[0], caller))
                if point.rule in returned:
                    pending.append((point.after[0], caller))
    return complete_state(moved, calls)


def complete_state(
    threads: Iterable[tuple[RulePoint, Any]], calls: dict[object, Any]
) -> ParseState:
    """The state of these threads. In `calls`, states replace the sets that they need."""
    for _, caller in threads:
        if type(calls.get(caller)) is set:
            calls[caller] = complete_state(calls[caller], calls)
    return state_of(frozenset([(point, calls.get(c, c)) for point, c in threads]))


@cache
def steps_from(point: RulePoint, kind: str) -> tuple[RulePoint, ...]:
    """What can be done first if this token is next, best first: read, call, end or ask."""
    steps, pending, seen = [], [point], set()
    while pending:
        point = pending.pop()
        if point in seen or not point.admits(kind):
            continue
        seen.add(point)
        asks = point.attempt and point.after[0].admits(kind)
        if point.kinds or point.rule or asks or point is RULE_END:
            steps.append(point)
        else:
            pending += reversed(point.after)
    return tuple(steps)

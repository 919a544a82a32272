"""Where a start rule without EOF stops, if it can't read all the tokens."""

from __future__ import annotations

from functools import cache

from ..errors.syntax import Reading
from ..recogniser.points import RulePoint, points_of, rules_as_data
from ..recogniser.states import ParseState


def early_stop(readings: list[Reading]) -> int | None:
    """How many tokens the rule keeps, given that the last of them doesn't fit.

    ANTLR takes a token that fits without looking further, unless the token might also
    follow the rule that takes it. Then it looks at one more, and can still stop.
    """
    last = len(readings) - 1
    if "EOF" in readings[last].state.expected:
        return last
    if last and "EOF" in readings[last - 1].state.expected:
        token, state = readings[last - 1]
        if not points_before(token.kind).isdisjoint(undecided_at(state, token.kind)):
            return last - 1
    return None


def undecided_at(state: ParseState, kind: str) -> set[RulePoint]:
    """The points at which a rule could either end, or go on with this token."""
    points = set()
    threads, seen = list(state.threads), set()
    for point, caller in threads:
        if None in point.first():
            if kind in point.first():
                points.add(point)
            if caller not in seen:
                seen.add(caller)
                threads += caller.threads
    return points


@cache
def points_before(kind: str) -> set[RulePoint]:
    """The points of all the rules that this token follows somewhere in the grammar."""
    rules = [
        point.rule
        for rule in rules_as_data()
        for point in points_of(rule)
        if point.rule and kind in point.after[0].first()
    ]
    points: set[RulePoint] = set()
    for rule in rules:
        if points_of(rule)[0] not in points:
            points.update(points_of(rule))
            calls = (point for point in points_of(rule) if point.rule)
            rules += [call.rule for call in calls if None in call.after[0].first()]
    return points

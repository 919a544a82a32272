"""The rules of `grammar_table` as a graph, which is linked a rule at a time when wanted."""

from __future__ import annotations

from functools import cache
from typing import Any

from ..tables import grammar_table


class RulePoint:
    """A place in a rule: read one of `kinds` or call `rule`, if either is set, and then
    go on to one of `after`.
    """

    attempt: str | None = None  # what `Parser.viable` calls the first of `after`

    def __init__(
        self, after: list[RulePoint], kinds: set[str] | None = None, rule: object = None
    ) -> None:
        self.after = after
        self.kinds = kinds
        self.rule = rule
        self.known_first: set[Any] | None = None

    def admits(self, kind: str) -> bool:
        """Whether the rule can go on from here, or end, if this token is next."""
        first = self.known_first or self.first()
        return kind in first or None in first

    def first(self) -> set[Any]:
        """The kinds that the rest of the rule can start with, and None if it can end."""
        pending = [self]
        while self.known_first is None:
            point = pending[-1]
            unknown = [p for p in point.leads_to() if p.known_first is None]
            if unknown:
                pending += unknown
            else:
                pending.pop().known_first = point.find_first()
        return self.known_first

    def leads_to(self) -> list[RulePoint]:
        """The points that `first` depends on, as far as is known yet."""
        if not self.rule:
            return [] if self.kinds else self.after
        entry = entry_of(self.rule)
        return [entry, *self.after] if None in (entry.known_first or ()) else [entry]

    def find_first(self) -> set[Any]:
        first: set[Any] = self.kinds or {None}
        if self.rule:
            first = entry_of(self.rule).first()
        if None in first and self.after:
            first = first - {None}
            for point in self.after:
                first |= point.first()
        return first


RULE_END = RulePoint([])
RULE_ENTRIES: dict[object, RulePoint] = {}
rules_as_data = cache(grammar_table)


def entry_of(rule: object) -> RulePoint:
    """The first point of a rule. Threads that link it at once all get the same one."""
    entry = RULE_ENTRIES.get(rule)
    if entry is None:
        linked = link(rules_as_data()[rule], RULE_END, RULE_END)
        entry = RULE_ENTRIES.setdefault(rule, linked)
    return entry


def link(item: Any, after: RulePoint, stop: RulePoint) -> RulePoint:
    """The point before an item that goes on to `after`, in a loop that ends at `stop`."""
    if isinstance(item, tuple):
        for part in reversed(item):
            after = link(part, after, stop)
        return after
    if isinstance(item, list):
        return link_choice(item, after, stop)
    if isinstance(item, set):
        return RulePoint([after], kinds=item)
    if item in rules_as_data():
        return RulePoint([after], rule=item)
    if isinstance(item, str):
        return RulePoint([after], kinds={item})
    point: RulePoint = item.link(after, stop)
    return point


def link_choice(options: list[Any], after: RulePoint, stop: RulePoint) -> RulePoint:
    return RulePoint([link(option, after, stop) for option in options])


class Attempt:
    """In `grammar_table`: an option that `Parser.viable` is asked about by name."""

    def __init__(self, name: str, *items: object) -> None:
        self.name = name
        self.items = items


class Repeated:
    """In `grammar_table`: the items, any number of times."""

    def __init__(self, *items: object) -> None:
        self.items = items

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        loop = RulePoint([after])
        loop.after.insert(0, link(self.items, loop, stop))
        return loop


class UntilStop:
    """In `grammar_table`: the items, again and again until they come to a Stop."""

    def __init__(self, *items: object) -> None:
        self.items = items

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        top = RulePoint([])
        top.after.append(link(self.items, top, after))
        return top


class Stop:
    """In `grammar_table`: leave the UntilStop around this."""

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        return stop


@cache
def points_of(rule: object) -> list[RulePoint]:
    """Each point of the rule once, from its entry on."""
    points = [entry_of(rule)]
    seen = set(points)
    for point in points:
        for after in point.after:
            if after not in seen:
                seen.add(after)
                points.append(after)
    return points


@cache
def can_read(start: object, kind: str) -> bool:
    """Whether a token of this kind can be any part of the rule."""
    rules, seen = [start], {start}
    for rule in rules:
        for point in points_of(rule):
            if point.kinds and kind in point.kinds:
                return True
            if point.rule and point.rule not in seen:
                seen.add(point.rule)
                rules.append(point.rule)
    return False

"""For the recogniser, each character is a token, whose kind stands for its class."""

from __future__ import annotations

from bisect import bisect_right
from functools import cache, lru_cache

from ..recogniser.points import Repeated, RulePoint, link
from ..tables import CHARACTER_RANGES
from .reading import MATCHERS


@lru_cache(maxsize=2**13)
def kind_of(char: str) -> str:
    """The first character of its class, or "" if no rule can read it."""
    for edges in CHARACTER_RANGES:
        if bisect_right(edges, char) % 2:
            return edges[0]
    return ""


def kinds_of(text: str) -> list[str]:
    return [*map(kind_of, text), "EOF"]


@cache
def kinds_in(pattern: str) -> set[str]:
    return {edges[0] for edges in CHARACTER_RANGES if MATCHERS[pattern](edges[0])}


class OneOf:
    """In `grammar_table`: a character of this set."""

    def __init__(self, pattern: str) -> None:
        self.pattern = pattern

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        return RulePoint([after], kinds=kinds_in(self.pattern))


class Text:
    """In `grammar_table`: these characters."""

    def __init__(self, text: str) -> None:
        self.text = text

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        return link(tuple(self.text), after, stop)


class AnyCase:
    """In `grammar_table`: these characters, with letters in either case."""

    def __init__(self, text: str) -> None:
        self.text = text

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        sets = ({kind_of(char.lower()), kind_of(char.upper())} for char in self.text)
        return link(tuple(sets), after, stop)


class Counted:
    """In `grammar_table`: the items, from `least` to `most` times."""

    def __init__(self, least: int, most: int | None, *items: object) -> None:
        self.least = least
        self.most = most
        self.items = items

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        point = after
        if self.most is None:
            point = Repeated(*self.items).link(after, stop)
        else:
            for _ in range(self.most - self.least):
                point = RulePoint([link(self.items, point, stop), after])
        for _ in range(self.least):
            point = link(self.items, point, stop)
        return point

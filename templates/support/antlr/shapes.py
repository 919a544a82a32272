"""What a Node doesn't say: its alternative, its labels, and where it matched EOF.

The parser takes the first way through a rule that leads to a whole parse. Ways that read
the same children lead equally far, so it took the first that fits the Node's children.
"""

from __future__ import annotations

from functools import cache, lru_cache
from typing import Any, NamedTuple

from ..recogniser.points import RULE_END, RulePoint, link
from ..tables import context_shapes
from .contexts import ContextBase
from .tokens import TYPE_OF_KIND

shapes_as_data = cache(context_shapes)


class Suffixed:
    """In `context_shapes`: the items with ?, * or +, or with a lazy form such as *?."""

    def __init__(self, suffix: str, *items: object) -> None:
        self.suffix = suffix
        self.items = items

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        sign, lazy = self.suffix[0], self.suffix[1:]
        fork = RulePoint([])
        body = link(self.items, after if sign == "?" else fork, stop)
        fork.after = [after, body] if lazy else [body, after]
        return body if sign == "+" else fork


class AllBut:
    """In `context_shapes`: any token but these."""

    def __init__(self, *kinds: str) -> None:
        self.kinds = TYPE_OF_KIND.keys() - {"EOF", *kinds}

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        return RulePoint([after], kinds=self.kinds)


class Labelled(RulePoint):
    """In `context_shapes`: a child with a label. As a point, it comes after the child."""

    def __init__(self, label: str, item: object, *after: RulePoint) -> None:
        super().__init__(list(after))
        self.label = label
        self.item = item

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        return link(self.item, Labelled(self.label, self.item, after), stop)


class Shape(NamedTuple):
    """`ends` has the index of each EOF among the children, and `labels` count them too."""

    context: type[ContextBase]
    ends: list[int]
    labels: list[tuple[str, int]]


def find_shape(rule: str, symbols: tuple[Any, ...], end: int) -> Shape | None:
    """`symbols` has each child's kind or function. The text ends before the child at
    `end`, or after the last if that is its length, or else later.
    """
    for context, entry in alternatives_of(rule):
        path = first_path(entry, symbols, end)
        if path is None:
            continue
        shape = Shape(context, [], [])
        for point, index in path:
            if isinstance(point, Labelled):
                shape.labels.append((point.label, index + len(shape.ends) - 1))
            elif point.kinds == {"EOF"}:
                shape.ends.append(index + len(shape.ends))
        return shape
    return None


short_shape = lru_cache(maxsize=2**12)(find_shape)


@cache
def alternatives_of(rule: str) -> list[tuple[type[ContextBase], RulePoint]]:
    rows = shapes_as_data()[rule]
    return [(row[0], link(row[1:], RULE_END, RULE_END)) for row in rows]


def first_path(
    entry: RulePoint, symbols: tuple[Any, ...], end: int
) -> list[tuple[RulePoint, int]] | None:
    """The points of the first way that reads just these symbols, each with its index."""
    path: list[tuple[RulePoint, int]] = []
    pending = [(entry, 0, 0)]  # a point, the next symbol, and the length of the path
    seen = set()
    while pending:
        point, index, length = pending.pop()
        if (point, index) in seen:
            continue
        seen.add((point, index))
        path[length:] = [(point, index)]
        if point is RULE_END and index == len(symbols):
            return path
        if point.kinds == {"EOF"}:
            if index < end:
                continue
        elif point.kinds or point.rule:
            wanted = point.kinds or (point.rule,)
            if index == len(symbols) or symbols[index] not in wanted:
                continue
            index += 1
        pending += [(after, index, length + 1) for after in reversed(point.after)]
    return None

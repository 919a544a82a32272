"""`%visitor`: nodes have more slots, and an empty one can't learn its source from a token."""

from __future__ import annotations

from ..trees.accessors import Node
from . import reading


def new_node() -> Node:
    node = object.__new__(Node)
    node.labels = ()
    node._source = None
    return node


class Parser(reading.Parser):
    def empty(self, rule: str, offset: int) -> Node:
        return Node(rule, [], (offset, offset), (), self.source)

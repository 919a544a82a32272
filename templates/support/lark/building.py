"""From the parser's tree to Lark's."""

from __future__ import annotations

from functools import cache
from typing import Any

from ..scanning.patterns import new_object
from ..tables import PLAIN_NAMES
from ..trees.nodes import Node
from ..trees.tokens import Token
from .enclosing import EnclosedToken
from .positions import as_lark_token, set_position
from .tokens import LarkToken
from .trees import Meta, Tree


class TreeConverter:
    """Turns the nodes and tokens of one parse into Lark's, reusing their lists."""

    def __init__(self, lines: list[int]) -> None:
        self.lines = lines
        self.trees: list[Tree[Any]] = []  # each before its children
        self.spans: list[tuple[int, int] | None] = []  # None: as its children's
        # Where a tree would start or end at the key, Lark has it do so at the value.
        self.moved_starts: dict[int, int] = {}
        self.moved_ends: dict[int, int] = {}

    def convert(self, root: Any) -> Any:
        trees, spans, lines = self.trees, self.spans, self.lines
        top = [root]
        lists = [top]
        for children in lists:
            for index, child in enumerate(children):
                if type(child) is Node:
                    below: list[Any] = child.children
                    children[index] = tree = new_object(Tree)
                    tree.data = data_of(child.rule)
                    tree.children = below
                    tree._meta = None
                    lists.append(below)
                    trees.append(tree)
                    spans.append(child._span)
                elif type(child) is EnclosedToken:
                    children[index] = self.unwrapped(child)
                elif child is not None:
                    children[index] = as_lark_token(child, lines)
        return top[0]

    def unwrapped(self, token: Token) -> LarkToken:
        outer_spans = []
        while isinstance(token, EnclosedToken):
            outer_spans.append(token.outer_span)
            token = token.inner
        for start, end in outer_spans:
            self.moved_starts[start], self.moved_ends[end] = token.span
        return as_lark_token(token, self.lines)

    def propagate_positions(self) -> None:
        for tree, span in zip(reversed(self.trees), reversed(self.spans), strict=True):
            if span is None:
                tree._meta = meta_around(tree.children)
            elif span[0] < span[1]:
                start = self.moved_starts.get(span[0], span[0])
                end = self.moved_ends.get(span[1], span[1])
                tree._meta = meta = new_object(Meta)
                meta.empty = False
                set_position(meta, start, end, self.lines)


@cache
def data_of(name: str) -> str:
    return name if name in PLAIN_NAMES else LarkToken("RULE", name)


def meta_around(children: list[Any]) -> Meta | None:
    """From the first child that has a position to the last."""
    first = last = None
    for child in children:
        position = child._meta if type(child) is Tree else child
        if position is not None:
            last = position
            if first is None:
                first = position
    if first is None or last is None:
        return None
    meta = new_object(Meta)
    meta.empty = False
    meta.start_pos = first.start_pos
    meta.line = first.line
    meta.column = first.column
    meta.end_pos = last.end_pos
    meta.end_line = last.end_line
    meta.end_column = last.end_column
    return meta

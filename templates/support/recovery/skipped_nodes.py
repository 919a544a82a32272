"""Default trees show the tokens that recovery has skipped."""

from __future__ import annotations

import sys
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from ..reading.listed import Parser
from ..running.whole import ResultT
from ..trees.nodes import Node, SyntaxTree
from ..trees.tokens import ParseError, Token
from .replay import ReplayParser
from .replay import replay as replay_without_skipped


def replay(
    p: ReplayParser, start: Callable[[Parser], ResultT], errors: list[ParseError]
) -> ResultT | None:
    """A Node also gets the tokens that were skipped."""
    value = replay_without_skipped(p, start, errors)
    runs = [error.skipped for error in errors if error.skipped]
    if runs and isinstance(value, Node):
        add_skipped(value, runs)
    return value


class Gap(NamedTuple):
    """The place before a child of a node, which is `depth` below the root."""

    depth: int
    node: Node
    position: int


def add_skipped(root: Node, runs: list[tuple[Token, ...]]) -> None:
    """Put each run in the lowest node that holds the tokens on both sides of it."""
    start, end = root.span
    root.span = min(start, runs[0][0].start), max(end, runs[-1][-1].span[1])
    waiting = deque(runs)
    placed = []
    gap = Gap(0, root, 0)  # the highest since the last token
    path = [(root, 0)]
    while path and waiting:
        node, index = path.pop()
        if index == len(node.children):
            continue
        if len(path) < gap.depth:
            gap = Gap(len(path), node, index)
        path.append((node, index + 1))
        child = node.children[index]
        if isinstance(child, Node):
            path.append((child, 0))
        elif isinstance(child, (Token, SyntaxTree)):
            while waiting and waiting[0][-1].span[1] <= child.span[0]:
                placed.append((gap, waiting.popleft()))
            gap = Gap(sys.maxsize, node, index)
    placed += [(Gap(0, root, len(root.children)), run) for run in waiting]
    for gap, run in reversed(placed):
        gap.node.children.insert(gap.position, Node("<skipped>", [*run]))

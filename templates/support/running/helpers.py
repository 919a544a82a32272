"""What rule functions call, beside the parser's methods."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any

from ..trees.nodes import Node
from .whole import ResultT


def spliced(value: Any) -> list[Any]:
    """What a `_rule` adds to its parent: a Node's children, or any other value."""
    return value.children if isinstance(value, Node) else [value]


def run_steps(steps: Generator[Any, Any, ResultT]) -> ResultT:
    """Run a recursive rule, keeping the calls it yields off Python's stack."""
    stack = [steps]
    value: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(value))
            value = None
        except StopIteration as finished:
            stack.pop()
            value = finished.value
    result: ResultT = value
    return result

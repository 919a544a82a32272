"""What rule functions call, beside the parser's methods."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import Any

from ..trees.nodes import Node, joined_nodes
from .whole import ResultT


def spliced(value: Any) -> list[Any]:
    """What a `_rule` adds to its parent: a Node's children, or any other value."""
    return value.children if isinstance(value, Node) else [value]


class Tail:
    """The rule ends in a recursive call: `read` that, and hand its value to `build`."""

    __slots__ = ("build", "read")

    def __init__(
        self, read: Callable[[], Any], build: Callable[[Any], Any] | None = None
    ) -> None:
        self.read = read
        self.build = build


def read_chain(begun: ResultT | Tail) -> ResultT:
    """Finish a right-recursive rule in a loop, so that no length overflows the stack."""
    if not isinstance(begun, Tail):
        return begun
    builders = []
    value: Any = begun
    while isinstance(value, Tail):
        if value.build:
            builders.append(value.build)
        value = value.read()
    for build in reversed(builders):
        value = build(value)
    result: ResultT = value
    return result


class SplicedTail(Tail):
    """Its `build` makes a Node whose children end with those of the value."""

    __slots__ = ()


def read_spliced_chain(begun: ResultT | Tail) -> ResultT:
    """As `read_chain`, but a run of SplicedTails doesn't copy the children at each step."""
    if not isinstance(begun, Tail):
        return begun
    runs: list[list[Callable[[Any], Any]]] = []
    is_splicing = False
    value: Any = begun
    while isinstance(value, Tail):
        if value.build:
            if not (is_splicing and isinstance(value, SplicedTail)):
                runs.append([])
            runs[-1].append(value.build)
            is_splicing = isinstance(value, SplicedTail)
        value = value.read()
    for outermost, *inner in reversed(runs):
        if inner:
            fronts = [build(Node("", [])) for build in inner[:-1]]
            value = joined_nodes([*fronts, inner[-1](value)])
        value = outermost(value)
    result: ResultT = value
    return result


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

"""Graph algorithms. None recurses, since a chain of rules may be thousands long."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def reachable(
    roots: Iterable[T], successors: Callable[[T], Iterable[T]]
) -> dict[T, None]:
    """The roots and all they lead to, nearest first, as an ordered set."""
    found = dict.fromkeys(roots)
    queue = deque(found)
    while queue:
        for node in successors(queue.popleft()):
            if node not in found:
                found[node] = None
                queue.append(node)
    return found


def components(
    nodes: Iterable[T], successors: Callable[[T], Iterable[T]]
) -> list[list[T]]:
    """Tarjan's strongly connected components, each after those it leads to."""
    order: dict[T, int] = {}
    low: dict[T, int] = {}  # holds only the nodes that are still on `stack`
    stack: list[T] = []
    path: list[tuple[T, Iterator[T], int]] = []
    found: list[list[T]] = []

    def enter(node: T) -> None:
        order[node] = low[node] = len(order)
        path.append((node, iter(successors(node)), len(stack)))
        stack.append(node)

    for root in nodes:
        if root not in order:
            enter(root)
        while path:
            node, rest, height = path[-1]
            for successor in rest:
                if successor not in order:
                    enter(successor)
                    break
                if successor in low:
                    low[node] = min(low[node], order[successor])
            else:
                path.pop()
                if low[node] < order[node]:
                    parent = path[-1][0]
                    low[parent] = min(low[parent], low[node])
                    continue
                found.append(stack[height:])
                for member in found[-1]:
                    del low[member]
                del stack[height:]
    return found


def cycles(nodes: Iterable[T], successors: Callable[[T], Iterable[T]]) -> list[list[T]]:
    """The components that hold a cycle."""
    return [
        group
        for group in components(nodes, successors)
        if len(group) > 1 or group[0] in successors(group[0])
    ]

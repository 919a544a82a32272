"""Graph algorithms. None recurses, since a chain of rules may be thousands long."""

from __future__ import annotations

import heapq
import itertools
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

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


def topological_order(before: list[set[int]]) -> list[int]:
    """Each index after those in its set. In a cycle, the one that waits for fewest goes
    first; otherwise the lowest."""
    waiting = [len(earlier) for earlier in before]
    later: list[list[int]] = [[] for _ in before]
    for index, earlier in enumerate(before):
        for other in earlier:
            later[other].append(index)
    heap = sorted((count, index) for index, count in enumerate(waiting))
    placed: dict[int, None] = {}
    while heap:
        if (index := heapq.heappop(heap)[1]) not in placed:
            placed[index] = None
            for other in later[index]:
                waiting[other] -= 1
                heapq.heappush(heap, (waiting[other], other))
    return list(placed)


@dataclass(frozen=True, eq=False)
class Expansion(Generic[T]):
    """One way to derive `head`: `length` tokens of its own, and each of `parts`.

    Of two that are equally short and ready together, the lower `rank` is taken.
    """

    head: T
    rank: int
    length: int
    parts: Sequence[T]


@dataclass(frozen=True)
class ShortestDerivations(Generic[T]):
    """`best` has each head after the parts of its expansion. `length` is of the
    shortest derivation that starts with an expansion."""

    best: Mapping[T, Expansion[T]]
    length: Mapping[Expansion[T], int]


def shortest_derivations(
    expansions: Iterable[Expansion[T]], longest: int
) -> ShortestDerivations[T]:
    """Knuth's generalisation of Dijkstra's algorithm.

    What derives nothing of up to `longest` tokens is left out.
    """
    best: dict[T, Expansion[T]] = {}
    length: dict[Expansion[T], int] = {}
    users: dict[T, list[Expansion[T]]] = defaultdict(list)
    missing: dict[Expansion[T], int] = {}
    ready: list[tuple[int, int, int, Expansion[T]]] = []
    order = itertools.count()

    def measure(expansion: Expansion[T]) -> None:
        total = expansion.length + sum(length[best[part]] for part in expansion.parts)
        if total <= longest:
            length[expansion] = total
            heapq.heappush(ready, (total, expansion.rank, next(order), expansion))

    for expansion in expansions:
        missing[expansion] = len(expansion.parts)
        for part in expansion.parts:
            users[part].append(expansion)
        if not expansion.parts:
            measure(expansion)
    while ready:
        expansion = heapq.heappop(ready)[-1]
        if expansion.head in best:
            continue
        best[expansion.head] = expansion
        for user in users[expansion.head]:
            missing[user] -= 1
            if not missing[user]:
                measure(user)
    return ShortestDerivations(best, length)

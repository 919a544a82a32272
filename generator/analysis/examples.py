"""Inputs that show a conflict: the shortest that reaches it, and one both sides finish."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice

from ..grammar.vocabulary import EOF
from ..graphs import Expansion, reachable, shortest_derivations
from ..ir.steps import Call, Fork, Guard, Match, Restriction
from .decisions import Conflict
from .lookahead import OutOfWork, Overlap, Separation, Stack, Thread
from .network import Network, Point
from .sets import EOF_BIT

Kinds = tuple[str, ...]

# Bounds on the length of an example, the contexts tried, and the search in each.
_LONGEST = 200
_CONTEXTS = 6
_PAIRS = 2000


@dataclass(frozen=True)
class Example:
    """After `before`, both branches can go on with `next`. Both finish `sentence`."""

    start: str
    before: Kinds
    next: Kinds
    sentence: Kinds | None


@dataclass(frozen=True)
class _Route:
    """From the rule `start`, the tokens `before` lead to `point`. `follows` says whether
    the conflict's token can follow the routine on this `stack`.
    """

    start: str
    before: Kinds
    point: Point
    stack: Stack
    follows: bool


class Examples:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.alphabet = network.sets.alphabet
        self.ends = {
            start: Point(start, Match(None, (EOF,)), EOF_BIT, 0, EOF_BIT)
            for start in network.starts
        }

    def of(self, conflict: Conflict) -> Example | None:
        sides = [conflict.point.next[i] for i in (conflict.index, conflict.rival)]
        found: list[Example] = []
        bit = self.alphabet.bit[conflict.overlap.kinds[0]]
        needs_follow = not all(side.first & bit for side in sides)
        contexts = self.contexts(conflict.point, bit, needs_follow)
        for start, before, stack in islice(contexts, _CONTEXTS):
            mine, theirs = sides[0], sides[1]
            separation = Separation(self.network)
            try:
                k = len(conflict.overlap.kinds)
                overlap = separation.separate([(mine, stack)], [(theirs, stack)], k)
                rest = self.common_ending((mine, stack), (theirs, stack), separation)
            except OutOfWork:
                overlap, rest = conflict.overlap, None
            if rest is not None:
                return Example(start, before, (*rest, EOF)[:k], before + rest)
            kinds = overlap.kinds if isinstance(overlap, Overlap) else ()
            found.append(
                Example(start, before, kinds or conflict.overlap.kinds[:1], None)
            )
        return max(found, key=lambda example: len(example.next), default=None)

    def contexts(
        self, goal: Point, bit: int, needs_follow: bool
    ) -> Iterator[tuple[str, Kinds, Stack]]:
        """Ways to a point, shortest first. With `needs_follow`, only those where the
        token `bit` can follow the point's routine.
        """
        tie = count()
        heap: list[tuple[int, int, _Route]] = []  # by length, then by age
        for start in self.network.starts:
            route = _Route(start, (), *self.beginning(start), bit == EOF_BIT)
            heap.append((0, next(tie), route))
        visits: dict[tuple[Point, bool], int] = {}
        while heap:
            _, _, route = heapq.heappop(heap)
            place = route.point, route.follows
            visits[place] = visits.get(place, 0) + 1
            if visits[place] > 3 or len(route.before) > _LONGEST:
                continue
            if route.point is goal and (route.follows or not needs_follow):
                yield route.start, route.before, route.stack
            for longer in self.extensions(route, bit):
                heapq.heappush(heap, (len(longer.before), next(tie), longer))

    def beginning(self, start: str) -> Thread:
        """At the first token of a text that is read as this rule."""
        return self.network.entry[start], (self.ends[start], None)

    def extensions(self, route: _Route, bit: int) -> Iterator[_Route]:
        """The route taken over its next step, and if that is a call, into it."""
        point = route.point
        for kinds, after in self.moves(point):
            yield replace(route, before=route.before + kinds, point=after)
        if isinstance(point.step, Call):
            after = point.next[0]
            follow = after.opening.predict(bit if route.follows else 0)
            yield replace(
                route,
                point=self.network.entry[point.step.routine],
                stack=(after, route.stack),
                follows=bool(follow & bit),
            )

    def common_ending(
        self, mine: Thread, theirs: Thread, separation: Separation
    ) -> Kinds | None:
        """Breadth first, tokens that take both threads to the end of a sentence."""
        queue: deque[tuple[Kinds, dict[Thread, None], dict[Thread, None]]]
        queue = deque([((), {mine: None}, {theirs: None})])
        for _ in range(_PAIRS):
            if not queue:
                break
            kinds, ours, others = queue.popleft()
            both = separation.next_tokens(ours)[0] & separation.next_tokens(others)[0]
            if both & EOF_BIT:
                return kinds
            endings = [self.ending(thread) for thread in ours if thread in others]
            if known := [ending for ending in endings if ending is not None]:
                return kinds + min(known, key=len)
            while both and len(kinds) < _LONGEST:
                bit = both & -both
                our_next, alike = separation.advance(ours, bit)
                other_next, also_alike = separation.advance(others, bit)
                both &= ~(alike & also_alike)
                queue.append((kinds + self.alphabet.names(bit), our_next, other_next))
        return None

    def ending(self, thread: Thread) -> Kinds | None:
        point, stack = thread
        found: Kinds = ()
        while stack:
            if (rest := self.shortest.get(point)) is None:
                return None
            found += rest
            point, stack = stack
        return found

    def moves(self, point: Point) -> list[tuple[Kinds, Point]]:
        """The next points in the same routine, with the least input that leads there."""
        match point.step:
            case Match(_, kinds):
                return [(kinds[:1], point.next[0])]
            case Call(routine=name):
                inside = self.shortest.get(self.network.entry[name])
                return [] if inside is None else [(inside, point.next[0])]
            case Fork() | Restriction() | Guard():
                return [((), after) for after in point.next]
        return []

    @cached_property
    def shortest(self) -> dict[Point, Kinds]:
        """The least input that leads from each point to the end of its routine."""
        points = reachable(self.network.entry.values(), lambda point: point.next)
        expansions = (each for point in points for each in self.expansions(point))
        found: dict[Point, Kinds] = {}
        for point, best in shortest_derivations(expansions, _LONGEST).best.items():
            kinds = point.step.kinds[:1] if isinstance(point.step, Match) else ()
            for part in best.parts:
                kinds += found[part]
            found[point] = kinds
        return found

    def expansions(self, point: Point) -> list[Expansion[Point]]:
        match point.step:
            case Match():
                return [Expansion(point, 0, 1, point.next)]
            case Call(routine=name):
                return [Expansion(point, 0, 0, [self.network.entry[name], *point.next])]
            case Fork() | Restriction() | Guard():
                return [Expansion(point, n, 0, [p]) for n, p in enumerate(point.next)]
        return [Expansion(point, 0, 0, [])]

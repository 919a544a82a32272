"""The cheapest tokens that end a sentence."""

from __future__ import annotations

from functools import cache, lru_cache
from heapq import heappop, heappush
from typing import NamedTuple

from ..recogniser.points import RULE_END, RulePoint, entry_of, points_of, rules_as_data
from ..recogniser.states import ParseState, state_after
from ..tables import INSERTION_COSTS


class Completion(NamedTuple):
    """Inserted tokens, the last of which is `kind`. They sort with the best first."""

    estimate: float  # of the cost to the end of the sentence
    negative_length: int
    order: int
    cost: int
    state: ParseState
    kind: str
    before: Completion | None


class Completer:
    """Finds the cheapest tokens that end a sentence."""

    def __init__(self) -> None:
        self.distances: dict[ParseState, float] = {}

    def closers(self, state: ParseState, most: int | None = None) -> list[str] | None:
        """The cheapest way to end the sentence, or its first `most` tokens, by A*."""
        heap = [Completion(0, 0, 0, 0, state, "", None)]
        seen = {state}
        # Only a shortest sentence of enormous length takes this many steps.
        for _ in range(10_000 + 100 * state.depth):
            if not heap:
                break
            best = heappop(heap)
            if -best.negative_length == most or state_after(best.state, "EOF").threads:
                kinds = []
                while best.before:
                    kinds.append(best.kind)
                    best = best.before
                return kinds[::-1]
            for after, kind in moves_from(best.state).items():
                if after not in seen:
                    seen.add(after)
                    cost = best.cost + INSERTION_COSTS[kind]
                    rank = (
                        cost + self.distance(after),
                        best.negative_length - 1,
                        len(seen),
                    )
                    heappush(heap, Completion(*rank, cost, after, kind, best))
        return None

    def distance(self, state: ParseState) -> float:
        """The least that it can cost to end the sentence."""
        known, to_end = self.distances, costs_to_end()
        pending = [state]
        while state not in known:
            threads = pending[-1].threads
            unknown = [caller for _, caller in threads if caller not in known]
            if unknown:
                pending += unknown
            else:
                costs = (
                    to_end.get(point, 0) + known[caller] for point, caller in threads
                )
                known[pending.pop()] = min(costs, default=0)
        return known[state]


@lru_cache(maxsize=2**12)
def moves_from(state: ParseState) -> dict[ParseState, str]:
    """The states that one more token can lead to, each with its cheapest such token."""
    moves: dict[ParseState, str] = {}
    for kind in INSERTION_COSTS:
        if kind in state.expected:
            moves.setdefault(state_after(state, kind), kind)
    return moves


@cache
def costs_to_end() -> dict[RulePoint, float]:
    """For each point, the cost of the cheapest tokens that end its rule."""
    never = float("inf")
    points = [point for rule in rules_as_data() for point in points_of(rule)]
    costs = {**dict.fromkeys(points, never), RULE_END: 0}
    changed = True
    while changed:
        changed = False
        for point in reversed(points):
            cost = min((costs[after] for after in point.after), default=never)
            if point.rule:
                cost += costs[entry_of(point.rule)]
            elif point.kinds:
                cost += min(INSERTION_COSTS.get(kind, never) for kind in point.kinds)
            if cost < costs[point]:
                costs[point], changed = cost, True
    return costs

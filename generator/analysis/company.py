"""For each place that reads a token, the other tokens that are always allowed there.

Under `%contextual` those are the competitors that it can never avoid.
"""

from __future__ import annotations

from ..ir.steps import Call, Match
from .network import Network, Point


def company_of_tokens(network: Network) -> dict[str, set[frozenset[str]]]:
    """For each kind, a set for each place that reads it, of tokens surely allowed there."""
    found: dict[str, set[frozenset[str]]] = {}
    alphabet = network.sets.alphabet
    places = {
        (point.mask, allowed)
        for point, allowed in _surely_allowed(network).items()
        if isinstance(point.step, Match)
    }
    for read, allowed in places:
        company = frozenset(alphabet.names(allowed))
        for kind in alphabet.names(read):
            found.setdefault(kind, set()).add(company)
    return found


def _surely_allowed(network: Network) -> dict[Point, int]:
    """What is allowed at a point stays so at the next, unless a token is read between."""
    allowed: dict[Point, int] = {}
    pending: list[Point] = []

    def arrive(point: Point, carried: int) -> None:
        here = carried | point.opening.predict(network.always_follow[point.routine])
        here &= allowed.get(point, here)
        if allowed.get(point) != here:
            allowed[point] = here
            pending.append(point)

    for name in network.starts:
        arrive(network.entry[name], 0)
    while pending:
        point = pending.pop()
        carried = 0 if isinstance(point.step, Match) else allowed[point]
        if isinstance(point.step, Call):
            arrive(network.entry[point.step.routine], carried)
        else:
            onward = point.next if point.step else network.returns[point.routine]
            for after in onward:
                arrive(after, carried)
    return allowed

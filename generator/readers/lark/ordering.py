"""Turns Lark's order among terminals into descant's priorities.

Lark takes the first terminal in its order that matches, and descant the longest match.
Only where the two can differ, between terminals that one state expects, does the earlier
need a higher priority.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from statistics import multimode

from ...graphs import components
from .contests import Competitors
from .terminals import Terminal

Pair = tuple[str, str]


@dataclass
class Demands:
    """Pairs of keys. The first may not lose to the second in those that are `level`, must
    win even with a shorter match if `above`, and must win with an equal one in `ties`.
    """

    level: list[Pair] = field(default_factory=list)
    above: list[Pair] = field(default_factory=list)
    ties: list[Pair] = field(default_factory=list)


def lalr_demands(rivals: Competitors, contexts: Mapping[str, int]) -> Demands:
    """A terminal that `contexts` lacks competes everywhere."""
    found = Demands()
    pairs = [
        (a, b)
        for a, b in rivals.pairs()
        if contexts.get(a.key, -1) & contexts.get(b.key, -1)
    ]
    hosts: dict[str, list[Terminal]] = {}
    for pair in pairs:
        for host, keyword in (pair, pair[::-1]):
            if rivals.is_keyword(keyword, host):
                hosts.setdefault(keyword.key, []).append(host)
                found.level += [(host.key, keyword.key), (keyword.key, host.key)]
                found.ties.append((keyword.key, host.key))
    settled = set(found.level)
    for early, late in pairs:
        if (early.key, late.key) in settled:
            continue
        # A keyword is found by its host, so beside that it has the host's place.
        hosted = 0
        for host in hosts.get(late.key, ()):
            if host.order < early.order and not hosts.get(early.key):
                hosted |= contexts.get(host.key, -1)
        if contexts.get(early.key, -1) & contexts.get(late.key, -1) & ~hosted:
            outcome = rivals.contest(early, late)
            keys = (early.key, late.key)
            if any(outcome):
                found.level.append(keys)
            if outcome.second_longer:
                found.above.append(keys)
            if outcome.tie:
                found.ties.append(keys)
    return found


def earley_demands(rivals: Competitors) -> Demands:
    """The longest match wins, and a tie goes to the narrower terminal."""
    found = Demands()
    for early, late in rivals.pairs():
        if rivals.covers(early, late) and not rivals.covers(late, early):
            early, late = late, early
        outcome = rivals.contest(early, late)
        if outcome.tie:
            found.level += [(early.key, late.key), (late.key, early.key)]
            found.ties.append((early.key, late.key))
    return found


def priorities(
    keys: Iterable[str], level: list[Pair], above: list[Pair]
) -> dict[str, int]:
    """Leaves as many terminals as it can at 0.

    Demands that form a cycle leave its terminals level, and the longest wins.
    """
    neighbours: dict[str, list[str]] = {key: [] for key in keys}
    for one, other in level + above:
        neighbours[one].append(other)
        neighbours[other].append(one)
    raised = _heights(neighbours, level, above)
    depths = _heights(
        neighbours, [(b, a) for a, b in level], [(b, a) for a, b in above]
    )
    found = {}
    for group in components(neighbours, neighbours.__getitem__):
        rows = ([raised[key] for key in group], [-depths[key] for key in group])
        row = min(rows, key=lambda heights: -max(Counter(heights).values()))
        ground = min(multimode(row))
        found.update({key: h - ground for key, h in zip(group, row, strict=True)})
    return found


def _heights(
    keys: Iterable[str], level: list[Pair], above: list[Pair]
) -> dict[str, int]:
    steps: dict[str, dict[str, int]] = {key: {} for key in keys}
    for step, pairs in enumerate((level, above)):
        for high, low in pairs:
            steps[high][low] = step
    heights: dict[str, int] = {}
    for group in components(steps, steps.__getitem__):
        floors = (
            heights[low] + step
            for key in group
            for low, step in steps[key].items()
            if low in heights
        )
        heights.update(dict.fromkeys(group, max(floors, default=0)))
    return heights

"""Works out which tokens can beat which, and so the order in which to try them.

In any subset of the tokens, the winner is the first that matches, or one of the later
tokens that `rivals` lists for it.
"""

from __future__ import annotations

from collections.abc import Iterable

from ..graphs import topological_order
from ..regex.automata import contest, overlapping
from ..regex.charsets import BEYOND_ASCII
from .lexicon import Entry


class Competition:
    """Each of `fields` lists tokens that compete with one another, in order of rank."""

    def __init__(self, fields: Iterable[list[Entry]]) -> None:
        self.beaten_by: dict[Entry, set[Entry]] = {}
        self._neighbours: dict[Entry, set[Entry]] = {}
        for entries in fields:
            for entry in entries:
                self.beaten_by.setdefault(entry, set())
                if entry.matcher.steps:
                    self._neighbours.setdefault(entry, set()).update(entries)
            for better, worse in overlapping([entry.opening for entry in entries]):
                self._compare(entries[better], entries[worse])
        ranked = sorted(self.beaten_by, key=lambda entry: entry.rank)
        number = {entry: index for index, entry in enumerate(ranked)}
        before = [{number[other] for other in self.beaten_by[e]} for e in ranked]
        self.order = [ranked[index] for index in topological_order(before)]
        self._place = {entry: index for index, entry in enumerate(self.order)}

    def _compare(self, better: Entry, worse: Entry) -> None:
        outcome = contest(better.automaton, worse.automaton)
        outright = better.priority > worse.priority
        if outcome.first_longer or outcome.tie or (outright and outcome.second_longer):
            self.beaten_by[worse].add(better)
        if outcome.second_longer and not outright:
            self.beaten_by[better].add(worse)

    def rivals(self, entry: Entry) -> list[Entry]:
        """The token and the later ones to try with it, by rank; or none, if it has won."""
        others = set(self.beaten_by[entry])
        if entry.matcher.steps:
            # Its pattern tests only how it starts, so the token may yet fail to match.
            first = entry.automaton.first
            vague = entry.automaton.alphabet.mask(BEYOND_ASCII)
            if first & vague:
                first |= vague
            others |= {o for o in self._neighbours[entry] if o.automaton.first & first}
        later = [other for other in others if self._place[other] > self._place[entry]]
        if not later and not entry.matcher.steps:
            return []
        return sorted([entry, *later], key=lambda rival: rival.rank)

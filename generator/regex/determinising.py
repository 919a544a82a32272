"""From a DFA back to a regex, one that has a single way to read any text.

Going on is always preferred to stopping, so `re` ends where the automaton last accepts.
"""

from __future__ import annotations

from ..graphs import cycles
from .automata import ACCEPT, Automaton
from .factoring import factor_suffixes
from .patterns import EMPTY, NOTHING, Chars, Loop, Pattern, loop, series, walk

MAX_STATES = 100
MAX_WORK = 5_000

Moves = list[dict[int, int]]  # for each state, the mask that leads to each other state


class _TooLarge(Exception):
    pass


def determinise(automaton: Automaton, max_size: int) -> Pattern | None:
    try:
        pattern = _Paths(automaton).paths(0, frozenset(), None)
    except _TooLarge:
        return None
    return pattern if pattern.size <= max_size else None


def _explore(automaton: Automaton) -> tuple[Moves, list[bool]]:
    states = [automaton.start]
    numbers = {automaton.start: 0}
    moves: Moves = []
    for state in states:
        for _, target in automaton.moves(state):
            if numbers.setdefault(target, len(states)) == len(states):
                states.append(target)
        if len(states) > 5 * MAX_STATES:
            raise _TooLarge
        moves.append({numbers[target]: mask for mask, target in automaton.moves(state)})
    return moves, [ACCEPT in state for state in states]


def _minimise(moves: Moves, accepting: list[bool]) -> tuple[Moves, list[bool]]:
    """Moore's algorithm. The start stays state 0."""
    block = [0] * len(moves)
    while True:
        numbers: dict[tuple[bool, tuple[tuple[int, int], ...]], int] = {}
        refined = []
        for accepts, row in zip(accepting, moves, strict=True):
            merged: dict[int, int] = {}
            for target, mask in row.items():
                merged[block[target]] = merged.get(block[target], 0) | mask
            signature = (accepts, tuple(sorted(merged.items())))
            refined.append(numbers.setdefault(signature, len(numbers)))
        if len(numbers) > MAX_STATES:
            raise _TooLarge
        if refined == block:
            return [dict(row) for _, row in numbers], [flag for flag, _ in numbers]
        block = refined


class _Paths:
    """A `goal` is the state at which paths end, or None for any that accepts."""

    def __init__(self, automaton: Automaton) -> None:
        self.alphabet = automaton.alphabet
        self.moves, self.accepting = _minimise(*_explore(automaton))
        groups = cycles(range(len(self.moves)), self.moves.__getitem__)
        self.looping = {state for group in groups for state in group}
        self.leaves = {
            self.alphabet.mask(part.chars): part
            for part in walk(automaton.pattern)
            if isinstance(part, Chars)
        }
        self.work = 0

    def paths(self, state: int, avoid: frozenset[int], goal: int | None) -> Pattern:
        self.work += 1
        if self.work > MAX_WORK:
            raise _TooLarge
        avoid |= {state}
        onward = self._leave(state, avoid, goal)
        if onward == NOTHING or state not in self.looping:
            return onward
        return series([loop(self._leave(state, avoid, state), 0, None), onward])

    def _leave(self, state: int, avoid: frozenset[int], goal: int | None) -> Pattern:
        options: list[Pattern] = []
        for target, mask in self.moves[state].items():
            if target == goal:
                options.insert(0, self._step(mask, EMPTY))
            elif target not in avoid:
                options.append(self._step(mask, self.paths(target, avoid, goal)))
        if goal is None and self.accepting[state]:
            options.append(EMPTY)
        return factor_suffixes(options)

    def _step(self, mask: int, rest: Pattern) -> Pattern:
        if mask not in self.leaves:
            self.leaves[mask] = Chars(self.alphabet.chars(mask))
        leaf = self.leaves[mask]
        if rest == Loop(leaf, 0, None):
            return Loop(leaf, 1, None)
        return series([leaf, rest])

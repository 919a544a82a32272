"""From a DFA back to a regex, one that has a single way to read any text.

Going on is always preferred to stopping, so `re` ends where the automaton last accepts.
"""

from __future__ import annotations

from collections.abc import Callable

from ..graphs import cycles, reachable
from .automata import ACCEPT, Automaton, State, is_too_long
from .charsets import CharPartition
from .factoring import factor_suffixes
from .patterns import (
    EMPTY,
    NOTHING,
    Chars,
    Loop,
    Pattern,
    char_sets,
    loop,
    series,
    walk,
)

MAX_STATES = 100
MAX_WORK = 5_000

Moves = list[dict[int, int]]  # for each state, the mask that leads to each other state


class _TooLarge(Exception):
    pass


def determinise(automaton: Automaton, max_size: int) -> Pattern | None:
    alphabet = automaton.alphabet
    parts = walk(automaton.pattern)
    leaves = {alphabet.mask(p.chars): p for p in parts if isinstance(p, Chars)}

    def leaf(mask: int) -> Pattern:
        if mask not in leaves:
            leaves[mask] = Chars(alphabet.chars(mask))
        return leaves[mask]

    try:
        return pattern_of_moves(*_explore(automaton), leaf, max_size)
    except _TooLarge:
        return None


def pattern_of_moves(
    moves: Moves,
    accepting: list[bool],
    leaf: Callable[[int], Pattern],
    max_size: int,
    max_work: int = MAX_WORK,
) -> Pattern | None:
    """For a DFA that starts in state 0. `leaf` gives the pattern that reads a mask."""
    try:
        paths = _Paths(*_minimise(moves, accepting), leaf, max_work)
        pattern = paths.paths(0, frozenset(), None)
    except _TooLarge:
        return None
    return pattern if pattern.size <= max_size else None


def difference(whole: Pattern, less: Pattern, max_size: int) -> Pattern | None:
    """The texts of `whole` that are not texts of `less`. Both must be plain."""
    loops = (part for p in (whole, less) for part in walk(p) if isinstance(part, Loop))
    if any(map(is_too_long, loops)):
        return None
    alphabet = CharPartition(char_sets(whole, less))
    kept = Automaton(whole, alphabet, longest=True)
    removed = Automaton(less, alphabet, longest=True)
    states: list[tuple[State, State]] = [(kept.start, removed.start)]
    numbers = {states[0]: 0}
    moves: Moves = []
    for state, other in states:
        row: dict[int, int] = {}
        for other_mask, other_target in (
            *removed.moves(other),
            (~removed.reads(other), ()),
        ):
            for mask, target in kept.moves(state):
                if mask & other_mask:
                    number = numbers.setdefault((target, other_target), len(states))
                    if number == len(states):
                        states.append((target, other_target))
                    row[number] = row.get(number, 0) | mask & other_mask
        if len(states) > 5 * MAX_STATES:
            return None
        moves.append(row)
    accepting = [ACCEPT in state and ACCEPT not in other for state, other in states]
    live = states_before(moves, [n for n, accepts in enumerate(accepting) if accepts])
    moves = [{n: mask for n, mask in row.items() if n in live} for row in moves]
    return pattern_of_moves(
        moves, accepting, lambda mask: Chars(alphabet.chars(mask)), max_size
    )


def states_before(moves: Moves, goals: list[int]) -> dict[int, None]:
    """The goals, and the states that lead to one."""
    sources: list[list[int]] = [[] for _ in moves]
    for state, row in enumerate(moves):
        for target in row:
            sources[target].append(state)
    return reachable(goals, sources.__getitem__)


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

    def __init__(
        self,
        moves: Moves,
        accepting: list[bool],
        leaf: Callable[[int], Pattern],
        max_work: int,
    ) -> None:
        self.moves, self.accepting, self.leaf = moves, accepting, leaf
        groups = cycles(range(len(self.moves)), self.moves.__getitem__)
        self.looping = {state for group in groups for state in group}
        self.work_left = max_work

    def paths(self, state: int, avoid: frozenset[int], goal: int | None) -> Pattern:
        self.work_left -= 1
        if self.work_left < 0:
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
        leaf = self.leaf(mask)
        if rest == Loop(leaf, 0, None):
            return Loop(leaf, 1, None)
        return series([leaf, rest])

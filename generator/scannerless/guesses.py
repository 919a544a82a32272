"""What to look ahead for, where the next character can start several branches of a choice.

A guess holds for every text that the branch can go on with, and perhaps for others. So a
parse that takes the first branch whose guess holds, and succeeds, is the preferred parse.

The guess comes from a DFA that runs the branch beside the later ones, for as long as that
tells them apart and a budget lasts. As a regex it has one way to read any text. Where
the budget runs out and the branch is regular, the guess is the branch's own regex instead.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from functools import partial

from ..regex.automata import split
from ..regex.determinising import Moves, pattern_of_moves, states_before
from ..regex.patterns import Assertion, Chars, Pattern, branches
from .continuations import Continuation, Continuations
from .stretches import Stretches
from .terms import Char, Term

_STATE_LIMITS = (40, 12, 6, 3)  # in the order in which they are tried
_MAX_WORK = 2_000
_MAX_WORK_IN_ALL = 500_000  # Past this, a grammar's guesses get plainer.
_MAX_SIZE = 48
_HOLDS = 1  # the accepting state; 0 is the start

_Side = frozenset[Continuation]


@dataclass
class _Contest:
    """`telling` has the states in which only the other branches can read some character."""

    moves: Moves = field(default_factory=list)
    telling: list[int] = field(default_factory=list)
    is_complete: bool = True


def guess(
    stretches: Stretches, branch: Term, after: Continuation, others: list[Continuation]
) -> Pattern | None:
    """None if nothing that was found tells more than the next character does."""
    network = stretches.network
    taken = network.then(branch, after)
    contest = _explore(network, (frozenset([taken]), frozenset(others)))
    if contest.is_complete:
        if not any(contest.telling):
            return None
        if pattern := _as_pattern(network, contest, _STATE_LIMITS[:1]):
            return pattern
    if not isinstance(branch, Char) and (pattern := stretches.whole(branch, after)):
        return pattern
    return _as_pattern(network, contest, _STATE_LIMITS)


def _as_pattern(
    network: Continuations, contest: _Contest, limits: tuple[int, ...]
) -> Pattern | None:
    """A text that comes to a state from which nothing more can be told is let through."""
    moves = contest.moves
    for limit in limits:
        useful = states_before(moves, [s for s in contest.telling if 0 < s < limit])
        kept = {state for state in useful if state < limit}
        if not kept:
            return None
        rows = [
            _redirected(row, kept) if s in kept else {} for s, row in enumerate(moves)
        ]
        accepting = [state not in kept for state in range(len(moves))]
        leaf = partial(one_character, network)
        pattern = pattern_of_moves(rows, accepting, leaf, _MAX_SIZE, 4 * _MAX_SIZE)
        if pattern is not None:
            return pattern
    return None


def one_character(network: Continuations, mask: int) -> Pattern:
    """It matches at the end of the text too, if the mask has that."""
    chars = Chars(network.alphabet.chars(mask))
    if mask & network.end:
        return branches([chars, Assertion(r"\Z")], ordered=True)
    return chars


def _explore(network: Continuations, start: tuple[_Side, _Side]) -> _Contest:
    def first(side: _Side) -> int:
        mask = 0
        for continuation in side:
            mask |= network.first(continuation)
        return mask & ~network.usual_end

    states: list[tuple[_Side, _Side]] = [start, (frozenset(), frozenset())]
    numbers = {state: number for number, state in enumerate(states)}
    contest = _Contest()
    most_work = min(network.work + _MAX_WORK, _MAX_WORK_IN_ALL)
    for taken, others in states:
        ours, theirs = first(taken), first(others)
        if theirs & ~ours:
            contest.telling.append(len(contest.moves))
        row: dict[int, int] = defaultdict(int)
        contested = ours & theirs & ~network.end
        our_moves = their_moves = None
        if len(states) < _STATE_LIMITS[0]:
            our_moves = network.moves(taken, contested, most_work)
            their_moves = network.moves(others, contested, most_work)
        if our_moves is None or their_moves is None:
            contest.is_complete &= not contested
        else:
            for mask, state in _pairs(our_moves, their_moves):
                # The others can do nothing here that the branch can't.
                if not state[1] <= state[0]:
                    if numbers.setdefault(state, len(states)) == len(states):
                        states.append(state)
                    row[numbers[state]] |= mask
                    ours &= ~mask
        if ours:
            row[_HOLDS] = ours
        contest.moves.append(dict(row))
    return contest


def _pairs(
    ours: dict[Continuation, int], theirs: dict[Continuation, int]
) -> list[tuple[int, tuple[_Side, _Side]]]:
    """For disjoint masks, in a fixed order: where each side is after such a character."""
    masks = sorted({*ours.values(), *theirs.values()})
    found = []
    for part in sorted(part for part, _ in split((mask, 0) for mask in masks)):
        taken = frozenset(target for target, mask in ours.items() if mask & part)
        others = frozenset(target for target, mask in theirs.items() if mask & part)
        found.append((part, (taken, others)))
    return found


def _redirected(row: dict[int, int], kept: set[int]) -> dict[int, int]:
    found: dict[int, int] = defaultdict(int)
    for target, mask in row.items():
        found[target if target in kept else _HOLDS] |= mask
    return dict(found)

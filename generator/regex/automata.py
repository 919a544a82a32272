"""Automata for patterns, and the questions that they answer under a work budget.

An `exact` automaton accepts for the last time just where `re` ends its match. Any
other may accept too much, and the answers about it err on the side of "it can".
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import product
from operator import or_
from typing import NamedTuple

from typing_extensions import assert_never

from ..graphs import components, cycles, reachable
from .charsets import CharPartition
from .patterns import (
    ANY,
    Assertion,
    Backreference,
    Branches,
    Chars,
    Condition,
    Group,
    Loop,
    Pattern,
    Sealed,
    Series,
    TokenCall,
    may_be_empty,
)

BUDGET = 5_000  # the states that one question may visit
MAX_WORK = 200_000  # the nodes that it may visit to make them
MAX_UNFOLDED = 1_000  # the size up to which a counted loop is written out
ACCEPT = 0

# The nodes that wait for a character, and perhaps ACCEPT; empty when all have failed.
State = tuple[int, ...]
# What the first three characters can be; anything, from where a match can end.
Opening = tuple[int, int, int]


@dataclass
class Node:
    """Reads a character of `mask`, or if that is None, goes on to each target in turn."""

    targets: list[int]
    mask: int | None = None
    choice: Branches | Loop | None = None
    guess: bool = False  # it stands for a test that may fail


@dataclass
class Automaton:
    """Thompson's construction, made deterministic as far as it is explored.

    With `longest`, no choice is taken to be ordered.
    """

    pattern: Pattern
    alphabet: CharPartition
    recursive: Mapping[str, Pattern] = field(default_factory=dict)
    longest: bool = False

    def __post_init__(self) -> None:
        self.nodes = [Node([])]
        self.entry = self._build(self.pattern, ACCEPT, calls=2)
        self.exact = not any(node.guess for node in self.nodes)
        self.work = 0
        self.start = self.closure([self.entry])
        self._moves: dict[State, list[tuple[int, State]]] = {}

    def _add(self, node: Node) -> int:
        self.nodes.append(node)
        return len(self.nodes) - 1

    def _build(self, pattern: Pattern, after: int, calls: int) -> int:
        match pattern:
            case Chars(chars):
                return self._add(Node([after], self.alphabet.mask(chars)))
            case Series(items):
                for item in reversed(items):
                    after = self._build(item, after, calls)
                return after
            case Branches(items):
                targets = [self._build(item, after, calls) for item in items]
                return self._add(Node(targets, choice=pattern))
            case Loop():
                return self._build_loop(pattern, after, calls)
            case Group(item=item) | Sealed(item=item):
                return self._build(item, after, calls)
            case Assertion():
                targets = [after]
            case Condition():
                targets = [self._build(part, after, calls) for part in pattern.parts]
            case TokenCall(name) if calls:
                targets = [self._build(self.recursive[name], after, calls - 1)]
            case TokenCall() | Backreference():
                after = self._add(Node([after], guess=True))
                least = int(not may_be_empty(pattern))
                targets = [self._build(Loop(ANY, least, None), after, calls)]
            case _:
                assert_never(pattern)
        return self._add(Node(targets, guess=True))

    def _build_loop(self, loop: Loop, after: int, calls: int) -> int:
        least, most = loop.least, loop.most
        too_long = is_too_long(loop)
        if too_long:
            least, most = min(least, 1), None
        # `re` has rules of its own for an iteration that reads nothing.
        if too_long or (most != 1 and may_be_empty(loop.item)):
            after = self._add(Node([after], guess=True))
        entry = after
        forks = 1 if most is None else most - least
        for _ in range(forks):
            fork = self._add(Node([], choice=loop))
            body = self._build(loop.item, fork if most is None else entry, calls)
            self.nodes[fork].targets = [after, body] if loop.lazy else [body, after]
            entry = fork
            if most is None and least:
                entry, least = body, least - 1
        for _ in range(least):
            entry = self._build(loop.item, entry, calls)
        return entry

    def closure(self, roots: Iterable[int]) -> State:
        """In `re`'s order of preference, less what a match on the way rules out."""
        ordered = self.exact and not self.longest
        found: list[int] = []
        seen: set[int] = set()
        pending = list(roots)[::-1]
        while pending:
            if (index := pending.pop()) in seen:
                continue
            seen.add(index)
            node = self.nodes[index]
            if node.mask is None and index != ACCEPT:
                pending += reversed(node.targets)
                continue
            found.append(index)
            if index == ACCEPT and ordered:
                break
        self.work += len(seen)
        return tuple(found if ordered else sorted(found))

    def moves(self, state: State) -> list[tuple[int, State]]:
        """Disjoint masks, each with the state that it leads to."""
        if state not in self._moves:
            nodes = (self.nodes[index] for index in state)
            parts = split((node.mask, node.targets[0]) for node in nodes if node.mask)
            masks: dict[State, int] = {}
            for mask, targets in parts:
                target = self.closure(targets)
                masks[target] = masks.get(target, 0) | mask
            self._moves[state] = [(mask, target) for target, mask in masks.items()]
        return self._moves[state]

    def reads(self, state: State) -> int:
        return sum(mask for mask, _ in self.moves(state))

    @cached_property
    def first(self) -> int:
        return self.reads(self.start)

    def opening(self, state: State) -> Opening:
        masks = [-1, -1, -1]
        states = {state}
        for index in range(3):
            if any(ACCEPT in at for at in states):
                break
            moves = [move for at in states for move in self.moves(at)]
            masks[index] = reduce(or_, (mask for mask, _ in moves), 0)
            states = {target for _, target in moves}
        return masks[0], masks[1], masks[2]

    def after(self, masks: Iterable[int]) -> set[State]:
        """Where the texts that have one character from each mask lead."""
        states = {self.start}
        for wanted in masks:
            fails = any(wanted & ~self.reads(state) for state in states)
            states = {t for s in states for mask, t in self.moves(s) if mask & wanted}
            if fails:
                states.add(())
        return states

    def can_go_on(self, states: Iterable[State], within: int) -> bool:
        """Whether one or more further characters of a mask can complete a match."""

        def successors(index: int) -> list[int]:
            node = self.nodes[index]
            return node.targets if node.mask is None or node.mask & within else []

        waiting = (index for state in states for index in state)
        roots = (target for index in waiting for target in successors(index))
        return ACCEPT in reachable(roots, successors)


def is_too_long(loop: Loop) -> bool:
    """Whether it has counts that we can't afford to write out."""
    return max(loop.least, loop.most or 0) > 1 and loop.unfolded_size > MAX_UNFOLDED


def split(moves: Iterable[tuple[int, int]]) -> list[tuple[int, list[int]]]:
    """Overlapping masks as disjoint ones, each with the labels that cover it, in order."""
    parts: list[tuple[int, list[int]]] = []
    for mask, label in moves:
        for index, (part, labels) in enumerate(parts):
            if common := part & mask:
                if common != part:
                    parts.append((part ^ common, list(labels)))
                    parts[index] = (common, labels)
                labels.append(label)
                mask ^= common
                if not mask:
                    break
        if mask:
            parts.append((mask, [label]))
    return parts


def overlapping(openings: list[Opening]) -> Iterator[tuple[int, int]]:
    """The pairs of indexes, the lower first, whose patterns may match at one place."""
    earlier: dict[int, list[tuple[int, int, int]]] = {}
    for index, (first, second, third) in enumerate(openings):
        for mask, members in earlier.items():
            if mask & first:
                yield from (
                    (i, index) for i, b, c in members if b & second and c & third
                )
        earlier.setdefault(first, []).append((index, second, third))


class Contest(NamedTuple):
    """What can happen where two patterns both match."""

    first_longer: bool
    second_longer: bool
    tie: bool


def contest(
    one: Automaton, other: Automaton, starts: tuple[State, State] | None = None
) -> Contest:
    one_longer = other_longer = tie = False
    pending = [(*(starts or (one.start, other.start)), False, False)]
    seen = set(pending)
    limit = one.work + other.work + MAX_WORK
    while pending:
        a, b, a_matched, b_matched = pending.pop()
        a_here, b_here = ACCEPT in a, ACCEPT in b
        tie |= a_here and b_here
        one_longer |= b_matched and a_here and not (b_here and other.exact)
        other_longer |= a_matched and b_here and not (a_here and one.exact)
        a_matched |= a_here
        b_matched |= b_here
        a_reads, b_reads = one.reads(a), other.reads(b)
        one_longer |= b_matched and bool(a_reads & ~b_reads)
        other_longer |= a_matched and bool(b_reads & ~a_reads)
        if len(seen) > BUDGET or one.work + other.work > limit:
            return Contest(True, True, True)
        for a_mask, a_next in one.moves(a):
            for b_mask, b_next in other.moves(b):
                pair = (a_next, b_next, a_matched, b_matched)
                if a_mask & b_mask and pair not in seen:
                    seen.add(pair)
                    pending.append(pair)
    return Contest(one_longer, other_longer, tie)


def cuts_short(automaton: Automaton, fork: Node) -> bool:
    """Whether an earlier branch can match where a later one would match more."""
    if automaton.work > 5 * MAX_WORK:
        return True
    states = [automaton.closure([target]) for target in fork.targets]
    return any(
        contest(automaton, automaton, (states[early], states[late])).second_longer
        for early, late in overlapping([automaton.opening(state) for state in states])
    )


def is_exponential(automaton: Automaton) -> bool:
    """Whether a loop can read some text in two ways, and the match still fail after it.

    Paths through a lookaround don't count, since it is usually there to prevent this.
    """
    nodes = automaton.nodes

    def follow(index: int) -> list[int]:
        """The nodes that can read next, twice if there are two ways to them."""
        visits: dict[int, int] = {}
        pending = list(nodes[index].targets)
        while pending:
            at = pending.pop()
            visits[at] = visits.get(at, 0) + 1
            if visits[at] <= 2 and nodes[at].mask is None and not nodes[at].guess:
                pending += nodes[at].targets
        if ACCEPT in visits:
            return []
        return [n for n in visits if nodes[n].mask for _ in range(min(visits[n], 2))]

    looping = cycles(range(len(nodes)), lambda index: nodes[index].targets)
    edges = {i: follow(i) for group in looping for i in group if nodes[i].mask}
    for group in cycles(edges, lambda index: [n for n in edges[index] if n in edges]):
        members = set(group)
        inside = {i: [n for n in edges[i] if n in members] for i in group}
        if any(len(set(targets)) < len(targets) for targets in inside.values()):
            return True
        if _paths_part_and_meet(inside, nodes):
            return True
    return False


def _paths_part_and_meet(edges: dict[int, list[int]], nodes: list[Node]) -> bool:
    work = 0

    def successors(pair: tuple[int, int]) -> list[tuple[int, int]]:
        nonlocal work
        work += len(edges[pair[0]]) * len(edges[pair[1]])
        if work > 100 * BUDGET:
            return []
        pairs = product(edges[pair[0]], edges[pair[1]])
        return [(a, b) for a, b in pairs if (nodes[a].mask or 0) & (nodes[b].mask or 0)]

    groups = components(((index, index) for index in edges), successors)
    return any(len({a == b for a, b in group}) == 2 for group in groups)


def always_loses(
    token: Automaton, on_ties: list[Automaton], outright: list[Automaton]
) -> bool:
    """Whether each match of `token` is one of an exact rival that wins ties, or starts
    with a match of one that wins `outright`."""
    rivals = [*outright, *on_ties]
    pending = [(token.start, tuple(enumerate(rival.start for rival in rivals)))]
    seen = set(pending)
    while pending:
        state, others = pending.pop()
        matching = [number for number, other in others if ACCEPT in other]
        if matching and matching[0] < len(outright):
            continue
        if (ACCEPT in state and not matching) or len(seen) > BUDGET:
            return False
        for mask, target in token.moves(state):
            moves = [
                (other_mask & mask, (number, other_target))
                for number, other in others
                for other_mask, other_target in rivals[number].moves(other)
                if other_mask & mask
            ]
            parts = split((move[0], index) for index, move in enumerate(moves))
            if mask != sum(part for part, _ in parts):
                return False
            for _, indexes in parts:
                place = (target, tuple(moves[index][1] for index in indexes))
                if place not in seen:
                    seen.add(place)
                    pending.append(place)
    return True

"""What Lark's LALR(1) parser would find in a grammar. No parser is made from it.

Its states tell which terminals compete, where Lark prefers a shift to a reduction, and
whether only Lark's Earley parser can take the grammar. An item is a place in a rule as
written: the start of an alternative, or the point after one of its symbols.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple, TypeVar

from ...grammar.model import (
    Choice,
    Expr,
    Grammar,
    Option,
    Repeat,
    RuleRef,
    TokenRef,
    children,
    walk,
)
from ...grammar.properties import calls, nullable_rules
from ...graphs import components, reachable

MAX_WORK = 1_000_000  # links between items, and moves from states
T = TypeVar("T", bound=Hashable)
END = "$"


class Owner(NamedTuple):
    """One alternative of a rule."""

    rule: str
    alternative: int


@dataclass
class Survey:
    """`contexts` has a bit for each state that expects the terminal, or is None if the
    states are too many to tell. `shifts` has pairs of alternatives: where the first could
    end, Lark goes on with the second.
    """

    contexts: dict[str, int] | None = None
    shifts: set[tuple[Owner, Owner]] = field(default_factory=set)
    needs_earley: bool = False


class TooLarge(Exception):
    """The grammar has too many states to build."""


@dataclass(eq=False)
class Item:
    """`loop` has the symbols of the repetition that must end an iteration here. Lark makes a
    rule of each repetition, so that is a reduction too.
    """

    owner: Owner
    symbol: str = ""
    next: list[Item] = field(default_factory=list)
    final: bool = False
    loop: tuple[str, ...] = ()


class State(NamedTuple):
    """`follows` has the bits of the terminals that can come after each item's rule."""

    follows: dict[Item, int]
    moves: dict[str, int]


def survey(grammar: Grammar, priorities: Mapping[str, int]) -> Survey:
    """Any rule may be made the start, but only the default one decides `needs_earley`."""
    if not grammar.rules:
        return Survey()
    try:
        items = Items(grammar)
        found = items.survey([grammar.starts[0].name], priorities)
        roots = all_roots(grammar)
        if roots[1:]:
            whole = items.survey(roots, priorities)
            found.contexts = whole.contexts
            found.shifts |= whole.shifts
    except TooLarge:
        return Survey()
    return found


def all_roots(grammar: Grammar) -> list[str]:
    """The default start, and as few others as lead to all the rules."""
    callees = calls(grammar)
    roots = [grammar.starts[0].name]
    seen = set(reachable(roots, callees.__getitem__))
    for group in reversed(components(callees, callees.__getitem__)):
        if group[0] not in seen:
            roots.append(group[-1])
            seen.update(reachable(group, lambda n: set(callees[n]) - seen))
    return roots


def gather(own: Mapping[T, int], sources: Mapping[T, list[T]]) -> dict[T, int]:
    """For each node, its own bits and those of all that it has as sources."""
    found: dict[T, int] = defaultdict(int)
    for group in components([*own, *sources], lambda node: sources.get(node, ())):
        bits = 0
        for node in group:
            bits |= own.get(node, 0)
            for source in sources.get(node, ()):
                bits |= found[source]
        found.update(dict.fromkeys(group, bits))
    return found


class Items:
    def __init__(self, grammar: Grammar) -> None:
        self.work = 0
        self.all: list[Item] = []
        self.starts: dict[str, list[Item]] = {rule.name: [] for rule in grammar.rules}
        for rule in grammar.rules:
            for index, alternative in enumerate(rule.alternatives):
                ends = [start := Item(Owner(rule.name, index))]
                self.all.append(start)
                self.starts[rule.name].append(start)
                for expr in alternative.items:
                    ends = self._link(expr, ends, start.owner)
                for item in ends:
                    item.final = True
        symbols = dict.fromkeys([END, *(item.symbol for item in self.all)])
        terminals = (name for name in symbols if name and name not in self.starts)
        self.bit = {name: 1 << index for index, name in enumerate(terminals)}
        self._look_ahead(nullable_rules(grammar))

    def _spend(self, work: int) -> None:
        self.work += work
        if self.work > MAX_WORK:
            raise TooLarge

    def _link(self, expr: Expr, before: list[Item], owner: Owner) -> list[Item]:
        """Puts the items of `expr` after those `before`, and gives its last ones."""
        match expr:
            case RuleRef(name) | TokenRef(name):
                self.all.append(item := Item(owner, name))
                self._spend(len(before))
                for earlier in before:
                    earlier.next.append(item)
                return [item]
            case Choice(options):
                ends = [end for o in options for end in self._link(o, before, owner)]
                return list(dict.fromkeys(ends))
            case Option(inner):
                return list(dict.fromkeys([*self._link(inner, before, owner), *before]))
            case Repeat(inner, at_least_one):
                entry = Item(owner)
                ends = self._link(inner, [entry], owner)
                turns = [end for end in ends if end is not entry]
                symbols = (
                    e.name for e in walk(inner) if isinstance(e, RuleRef | TokenRef)
                )
                loop = tuple(symbols)
                self._spend(len(entry.next) * len(before + turns))
                for end in turns:
                    if not end.next:
                        end.loop = loop
                for end in (*before, *turns):
                    end.next += entry.next
                return turns if at_least_one and entry not in ends else turns + before
        for part in children(expr):
            before = self._link(part, before, owner)
        return before

    def _look_ahead(self, nullable: set[str]) -> None:
        """`first` of an item is for what its alternative can go on with, and `passes` has
        the items that can end theirs without a token.
        """
        own: dict[Item | str, int] = defaultdict(int)
        sources: dict[Item | str, list[Item | str]] = defaultdict(list)
        earlier: dict[Item, list[Item]] = defaultdict(list)
        for name, starts in self.starts.items():
            sources[name] += starts
        own.update(self.bit)
        for item in self.all:
            for after in item.next:
                sources[item].append(after.symbol)
                if after.symbol in nullable:
                    sources[item].append(after)
                    earlier[after].append(item)
        self.first = gather(own, sources)
        self.passes = reachable((i for i in self.all if i.final), earlier.__getitem__)

    def states(self, roots: list[str]) -> list[State]:
        """A node is a state with a kernel item, or with a rule that can start there."""
        own: dict[tuple[int, Item | str], int] = defaultdict(int)
        sources: dict[tuple[int, Item | str], list[tuple[int, Item | str]]]
        sources = defaultdict(list)
        kernels: list[tuple[Item, ...]] = []
        for root in roots:
            entry = Item(Owner("", 0), next=[done := Item(Owner("", 0), root)])
            self.first[done] = self.bit[END]
            kernels.append((entry,))
        numbers: dict[frozenset[Item], int] = {}
        states: list[list[tuple[Item, Item | str]]] = []
        targets: list[dict[str, int]] = []
        for state, kernel in enumerate(kernels):
            targets.append({})
            members: list[tuple[Item, Item | str]] = [(item, item) for item in kernel]
            moves: dict[str, list[tuple[Item, Item | str]]] = {}
            for item, node in members:
                self._spend(len(item.next) + 1)
                for after in item.next:
                    if (name := after.symbol) in self.starts:
                        if name not in moves:
                            members += [(start, name) for start in self.starts[name]]
                        own[state, name] |= self.first[after]
                        if after in self.passes:
                            sources[state, name].append((state, node))
                    moves.setdefault(name, []).append((after, node))
            for symbol, moved in moves.items():
                target = dict.fromkeys(after for after, _ in moved)
                number = numbers.setdefault(frozenset(target), len(kernels))
                targets[state][symbol] = number
                if number == len(kernels):
                    kernels.append(tuple(target))
                for after, node in moved:
                    sources[number, after].append((state, node))
            states.append(members)
        follows = gather(own, sources)
        return [
            State(
                {item: follows[state, node] for item, node in members}, targets[state]
            )
            for state, members in enumerate(states)
        ]

    def survey(self, roots: list[str], priorities: Mapping[str, int]) -> Survey:
        found = Survey()
        expected = set()
        for state in self.states(roots):
            expected.add(self._inspect(state.follows, priorities, found))
        rows = sorted(expected)
        found.contexts = {
            name: sum(1 << index for index, row in enumerate(rows) if row & bit)
            for name, bit in self.bit.items()
        }
        return found

    def _inspect(
        self, follows: dict[Item, int], priorities: Mapping[str, int], found: Survey
    ) -> int:
        """Notes the conflicts of one state, and gives the terminals that it expects."""
        shifted = expected = 0
        reductions: dict[tuple[str, ...] | str, int] = defaultdict(int)
        for item, follow in follows.items():
            lookahead = self.first[item]
            if item.final:
                lookahead |= follow
            expected |= lookahead
            if item.loop:
                reductions[item.loop] |= lookahead
                continue
            if item.final:
                reductions[item.owner.rule] |= follow
            for after in item.next:
                shifted |= self.bit.get(after.symbol, 0)
        self._spend(len(reductions) ** 2)
        ranked = [
            (priorities.get(name, 0) if isinstance(name, str) else 0, bits)
            for name, bits in reductions.items()
        ]
        for (rank, bits), (other_rank, other_bits) in combinations(ranked, 2):
            shared = bits & other_bits
            if shared and rank == other_rank:
                for higher in (bits for r, bits in ranked if r > rank):
                    shared &= ~higher
                found.needs_earley |= bool(shared)
        for item, follow in follows.items():
            if item.final and (contested := follow & shifted):
                self._spend(len(follows))
                found.shifts.update(
                    (item.owner, other.owner)
                    for other in follows
                    if self.first[other] & contested
                )
        return expected

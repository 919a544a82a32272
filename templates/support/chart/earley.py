"""Earley's algorithm over a lattice of tokens, with one token of lookahead.

The order in which it finds derivations breaks the last ties between them. It is kept the
same as in Lark's Earley parser, so that a Lark grammar gives the same trees.
"""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache
from heapq import heappop, heappush

from .forest import Derivation, Forest
from .lattice import Edge, Lattice
from .productions import Productions, Slot

# A slot, the column where its production began, and the derivations of what it has read.
Item = tuple[Slot, "Column", "Forest | None"]


class Column:
    """What outlasts the work at one position: the items that wait for each rule."""

    def __init__(self) -> None:
        self.waiting: dict[object, list[Item]] = defaultdict(list)


class Closure:
    """Finds all the items at one position, from those that have arrived there.

    It leaves out the items that can't go on with any of the kinds `ahead`.
    """

    def __init__(self, productions: Productions, ahead: frozenset[str]) -> None:
        self.productions = productions
        self.ahead = ahead
        self.column = Column()
        self.scanning: list[Item] = []
        self.pending: list[Item] = []
        self.seen: set[tuple[Slot, Column]] = set()
        self.forests: dict[tuple[object, Column], Forest] = {}
        self.predicted: set[object] = set()
        self.completed: set[Forest] = set()

    def advance(self, item: Item, last: Forest | Edge) -> None:
        """Move an item past its symbol, of which `last` is the match."""
        before, origin, earlier = item
        slot = before.after
        if not slot.ahead.isdisjoint(self.ahead):
            forest = self.derive(origin, (slot, earlier, last))
            self.add((slot, origin, forest))

    def derive(self, origin: Column, derivation: Derivation) -> Forest:
        """The productions of a rule share one forest once they are complete."""
        slot = derivation[0]
        key = (slot.rule if slot.symbol is None else slot), origin
        forest = self.forests.get(key)
        if forest is None:
            forest = self.forests[key] = Forest()
        forest.derivations.append(derivation)
        return forest

    def add(self, item: Item) -> None:
        slot, origin, _ = item
        if (slot, origin) in self.seen:
            return
        self.seen.add((slot, origin))
        if slot.reads_token:
            self.scanning.append(item)
        else:
            self.column.waiting[slot.symbol].append(item)
            self.pending.append(item)

    def close(self) -> list[Item]:
        """Predict and complete until nothing is new. Gives the items that are complete."""
        while self.pending:
            item = slot, origin, forest = self.pending.pop()
            if slot.symbol is None:
                self.complete(slot, origin, forest)
                continue
            if slot.symbol not in self.predicted:
                self.predict(slot.symbol)
            empty = self.forests.get((slot.symbol, self.column))
            if empty and empty in self.completed:
                self.advance(item, empty)
        return self.column.waiting.pop(None, [])

    def complete(self, slot: Slot, origin: Column, forest: Forest | None) -> None:
        forest = forest or self.derive(origin, (slot, None, None))
        if forest in self.completed and origin is not self.column:
            return
        self.completed.add(forest)
        for item in tuple(origin.waiting[slot.rule]):
            self.advance(item, forest)

    def predict(self, symbol: object) -> None:
        column, nullable = self.column, self.productions.nullable
        for rule, slots in predictions(self.productions, symbol, self.ahead):
            if rule in self.predicted:
                continue
            self.predicted.add(rule)
            for slot in slots:
                item = slot, column, None
                if slot.reads_token:
                    self.scanning.append(item)
                    continue
                column.waiting[slot.symbol].append(item)
                if slot.symbol is None or slot.symbol in nullable:
                    self.pending.append(item)


@lru_cache(maxsize=2**13)
def predictions(
    productions: Productions, symbol: object, ahead: frozenset[str]
) -> list[tuple[object, list[Slot]]]:
    """The rule and those that it starts with, breadth first, each with its first slots."""
    found = []
    rules, seen = [symbol], {symbol}
    for rule in rules:
        slots = [s for s in productions.starts[rule] if not s.ahead.isdisjoint(ahead)]
        found.append((rule, slots))
        for slot in slots:
            if slot.symbol in productions.starts and slot.symbol not in seen:
                seen.add(slot.symbol)
                rules.append(slot.symbol)
    return found


class Chart:
    """From the position `exact_from` on there is no lookahead, so `expected` is complete."""

    def __init__(
        self, productions: Productions, lattice: Lattice, exact_from: int | None = None
    ) -> None:
        self.productions = productions
        self.lattice = lattice
        self.exact_from = exact_from
        # The items that arrive at each position: by a token, or with None, by skipping.
        self.arrivals: dict[int, list[tuple[Item, Edge | None]]] = {}
        self.positions: list[int] = []  # the keys of `arrivals`, as a heap
        self.position = self.last_token_end = lattice.start
        self.expected: set[str] = set()

    def read(self) -> Forest | None:
        """All the parses of the text, if it has any."""
        whole = self.productions.whole
        closure = Closure(self.productions, self.kinds_ahead(whole.ahead))
        closure.add((whole, closure.column, None))
        while True:
            complete = closure.close()
            self.scan(
                closure.scanning, [item for item in complete if self.trails(item)]
            )
            if not self.positions:
                return None
            self.position = heappop(self.positions)
            arrivals = self.arrivals.pop(self.position)
            (slot, _, forest), edge = arrivals[0]
            if edge and slot is whole.after:
                return Forest((slot.after, forest, edge))
            closure = self.receive(arrivals)

    def trails(self, complete: Item) -> bool:
        """Whether it may also end after skipped text, as a recursive start rule may."""
        slot, _, forest = complete
        return forest is not None and slot.rule is self.productions.recursive_start

    def receive(self, arrivals: list[tuple[Item, Edge | None]]) -> Closure:
        ahead: frozenset[str] = frozenset()
        for kind in {edge.kind for _, edge in arrivals if edge}:
            self.last_token_end = self.position
            ahead |= self.kinds_ahead(self.productions.follow[kind])
        if any(slot.symbol is None for (slot, _, _), _ in arrivals):
            ahead |= self.kinds_ahead(
                self.productions.follow[self.productions.recursive_start]
            )
        closure = Closure(self.productions, ahead)
        for item, edge in arrivals:
            if edge:
                closure.advance(item, edge)
            else:
                closure.add(item)
        return closure

    def kinds_ahead(self, possible: set[str]) -> frozenset[str]:
        if self.exact_from is not None and self.position >= self.exact_from:
            return frozenset(possible)
        return self.lattice.kinds_ahead(self.position, possible)

    def scan(self, items: list[Item], trailing: list[Item]) -> None:
        """Send the items on, past each token that starts here."""
        if not items:
            return
        self.expected = {slot.symbol for slot, _, _ in items}
        edges = {e.kind: e for e in self.lattice.edges(self.position, self.expected)}
        for item in items:
            edge = edges.get(item[0].symbol)
            if edge:
                self.arrivals_at(edge.end).append((item, edge))
        for edge in edges.values():
            if edge.kind in self.lattice.skipped:
                self.arrivals_at(edge.end).extend(
                    [(item, None) for item in items + trailing]
                )

    def arrivals_at(self, position: int) -> list[tuple[Item, Edge | None]]:
        if position not in self.arrivals:
            self.arrivals[position] = []
            heappush(self.positions, position)
        return self.arrivals[position]

"""Builds sentences of token kinds: shortest, through given productions, or at random.

A sentence built here follows the productions, but the scanner, `EOF`, `%greedy` or
`%nonassoc` may still rule it out. Callers confirm it with the generated parser.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from itertools import count
from random import Random
from typing import NamedTuple

from ..grammar.vocabulary import EOF
from ..graphs import Expansion, reachable, shortest_derivations
from .bnf import Construct, Nonterminal, Production, Symbol, parts
from .chance import pick

# Twenty rules can double their way to a shortest sentence of a million tokens.
MAX_TOKENS = 20_000
_FURTHER_TOKENS = 16  # how far past the shortest sentence `by_length` goes


class Sentence(NamedTuple):
    kinds: tuple[str, ...]
    productions: tuple[Production, ...]


class Slot(NamedTuple):
    """A place in the body of a production."""

    production: Production
    place: int


# Picks a production for a nonterminal, given how many tokens there are to spare.
Chooser = Callable[[Nonterminal, int], Production]


class Builder:
    """`productions` are those that some sentence from `start` uses, nearest first.

    Sizes count tokens. `EOF` counts double, so that it is used only where it must be:
    anywhere but at the end it spoils the sentence.
    """

    def __init__(self, start: Nonterminal, spellable: Collection[str]) -> None:
        self.start = start
        self.spellable = spellable
        self.shortest, self.size = self._measure(eof_size=2)
        self.context = self._contexts()
        self.productions = [p for head in self.context for p in self.choices(head)]
        self.slots: dict[Symbol, list[Slot]] = defaultdict(list)  # where each is used
        for production in self.productions:
            for place, symbol in enumerate(production.body):
                self.slots[symbol].append(Slot(production, place))

    def choices(self, head: Nonterminal) -> list[Production]:
        return [p for p in head.productions if p in self.size]

    def excess(self, production: Production) -> int:
        return self.size[production] - self.size[self.shortest[production.head]]

    def through(
        self,
        production: Production,
        inside: Sequence[Slot] = (),
        choose: Chooser | None = None,
        spare: int = 0,
    ) -> Sentence:
        """A sentence that uses `production`, `inside` these slots, innermost first.

        It is the shortest such, unless `choose` adds to it, by about `spare` tokens.
        """
        path = list(inside)
        slot = self.context[path[-1].production.head if path else production.head]
        while slot:
            head = slot.production.head
            if head.construct is Construct.LIST and slot.production.number == 1:
                # A list on the way gets further items, for `choose` to fill.
                longer = head.productions[0]
                if longer in self.size and 0 < 8 * self.excess(longer) <= spare:
                    slot = Slot(longer, len(longer.body) - 1)
                    spare -= self.excess(longer)
            path.append(slot)
            slot = self.context[slot.production.head]
        kinds: list[str] = []
        used: list[Production] = []
        pending: list[Symbol | None] = [None]  # None stands for the next step of `path`
        while pending:
            symbol = pending.pop()
            if isinstance(symbol, str):
                kinds.append(symbol)
                continue
            place = None
            if symbol is None:
                chosen, place = path.pop() if path else (production, None)
            elif choose and spare > 0 and len(used) < MAX_TOKENS:
                chosen = choose(symbol, spare)
                spare -= self.excess(chosen)
            else:
                chosen = self.shortest[symbol]
            used.append(chosen)
            body = [None if i == place else s for i, s in enumerate(chosen.body)]
            pending += reversed(body)
        return Sentence(tuple(kind for kind in kinds if kind != EOF), tuple(used))

    def at_random(self, rng: Random) -> Chooser:
        def choose(head: Nonterminal, spare: int) -> Production:
            return pick(rng, [p for p in self.choices(head) if self.excess(p) <= spare])

        return choose

    def place_at_random(self, head: Nonterminal, rng: Random) -> list[Slot]:
        """A few slots, each around the one before, for `through`."""
        path: list[Slot] = []
        while self.slots[head] and rng.random() < 0.8:
            path.append(pick(rng, self.slots[head]))
            head = path[-1].production.head
        return path

    def by_length(self, steps: int) -> tuple[list[Sentence], int | None]:
        """The shortest sentences, and the length up to which none is missing.

        The length is None if these are all that there are.
        """
        shortest, size = self._measure(eof_size=0)
        if self.start not in shortest:
            return [], None
        found: dict[tuple[str, ...], Sentence] = {}
        order = count()
        # Sentential forms, by the fewest tokens they can come to; the newest goes first.
        forms: list[tuple[int, int, Sentence, tuple[Symbol, ...]]] = [
            (size[shortest[self.start]], 0, Sentence((), ()), (self.start,))
        ]
        longest = forms[0][0] + _FURTHER_TOKENS
        while forms and steps > 0 and forms[0][0] <= longest:
            length, _, (kinds, used), rest = heapq.heappop(forms)
            steps -= 1 + len(used) // 100
            while rest and isinstance(rest[0], str):
                if rest[0] != EOF:
                    kinds += (rest[0],)
                rest = rest[1:]
            if not rest or isinstance(head := rest[0], str):
                found.setdefault(kinds, Sentence(kinds, used))
                continue
            for production in reversed(head.productions):
                if production in size:
                    longer = length + size[production] - size[shortest[head]]
                    done = Sentence(kinds, (*used, production))
                    form = (longer, -next(order), done, production.body + rest[1:])
                    heapq.heappush(forms, form)
        return list(found.values()), forms[0][0] - 1 if forms else None

    def _measure(
        self, eof_size: int
    ) -> tuple[dict[Nonterminal, Production], dict[Production, int]]:
        """The shortest production of each nonterminal, and the size of each production.

        What derives nothing is left out.
        """

        def token_size(kind: str) -> int:
            if kind == EOF:
                return eof_size
            return 1 if kind in self.spellable else MAX_TOKENS

        productions: dict[Expansion[Nonterminal], Production] = {}
        for head in reachable([self.start], parts):
            for production in head.productions:
                own = sum(token_size(s) for s in production.body if isinstance(s, str))
                inner = [s for s in production.body if isinstance(s, Nonterminal)]
                productions[Expansion(head, production.number, own, inner)] = production
        found = shortest_derivations(productions, MAX_TOKENS - 1)
        shortest = {head: productions[best] for head, best in found.best.items()}
        return shortest, {productions[e]: size for e, size in found.length.items()}

    def _contexts(self) -> dict[Nonterminal, Slot | None]:
        """Where each nonterminal appears in the shortest sentence that uses it."""
        context: dict[Nonterminal, Slot | None] = {}
        order = count()
        queue: list[tuple[int, int, Nonterminal, Slot | None]] = []
        if self.start in self.shortest:
            queue.append((0, next(order), self.start, None))
        while queue:
            extra, _, head, slot = heapq.heappop(queue)
            if head in context:
                continue
            context[head] = slot
            for production in self.choices(head):
                longer = extra + self.excess(production)
                for place, symbol in enumerate(production.body):
                    if isinstance(symbol, Nonterminal):
                        entry = (longer, next(order), symbol, Slot(production, place))
                        heapq.heappush(queue, entry)
        return context

"""Short sentences of a grammar, as lists of terminals. The same ones on every run."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import TypeVar

from .productions import Production, Productions

T = TypeVar("T")
MAX_LENGTH = 60  # of the shortest text of a production that is used
_DETOURS = 4  # the most steps toward the start that are taken at random
_FREE_DEPTH = 2  # below this, each rule gives its shortest text


class Sentences:
    def __init__(self, productions: Productions, start: str) -> None:
        self.start = start
        self.random = Random(0)
        self.rules = productions.of
        self.shortest: dict[str, list[str]] = {}
        self._find_shortest()
        self.usable = {
            rule: [each for each in rows if self._shortest_of(each) is not None]
            for rule, rows in self.rules.items()
        }
        # Where each rule is used, breadth first, so the first use is nearest the start.
        self.uses: dict[str, list[tuple[Production, int]]] = {start: []}
        reached = [start]
        for rule in reached:
            for production in self.usable[rule]:
                for index, symbol in enumerate(production.symbols):
                    if symbol in self.rules:
                        if symbol not in self.uses:
                            reached.append(symbol)
                        self.uses.setdefault(symbol, []).append((production, index))
        self.productions = [each for rule in reached for each in self.usable[rule]]

    def _find_shortest(self) -> None:
        changed = True
        while changed:
            changed = False
            for rule, productions in reversed(self.rules.items()):
                for production in productions:
                    text = self._shortest_of(production)
                    known = self.shortest.get(rule)
                    if text is not None and (known is None or len(text) < len(known)):
                        self.shortest[rule] = text
                        changed = True

    def _shortest_of(self, production: Production) -> list[str] | None:
        text: list[str] = []
        for symbol in production.symbols:
            if symbol in self.rules and symbol not in self.shortest:
                return None
            text += self.shortest.get(symbol, [symbol])
        return text if len(text) <= MAX_LENGTH else None

    def using(self, production: Production) -> list[str]:
        """A sentence whose tree has this production, which is one of `productions`."""
        depth = self._pick(range(_FREE_DEPTH + 1))
        text, rule = self._text_of(production.symbols, depth), production.rule
        detours = self._pick(range(_DETOURS + 1))
        while rule != self.start or (detours and self.uses[rule]):
            uses = self.uses[rule]
            parent, index = self._pick(uses) if detours else uses[0]
            before, after = parent.symbols[:index], parent.symbols[index + 1 :]
            text = self._text_of(before, depth) + text + self._text_of(after, depth)
            rule, detours = parent.rule, max(0, detours - 1)
        return text

    def _text_of(self, symbols: Sequence[str], depth: int) -> list[str]:
        text = []
        for symbol in symbols:
            if depth and symbol in self.rules:
                text += self._text_of(
                    self._pick(self.usable[symbol]).symbols, depth - 1
                )
            else:
                text += self.shortest.get(symbol, [symbol])
        return text

    def _pick(self, options: Sequence[T]) -> T:
        """Only `random` gives the same numbers in every version of Python."""
        return options[int(self.random.random() * len(options))]

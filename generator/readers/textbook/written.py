"""The rules of a textbook grammar as symbols on lines, before they are given a meaning."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from ...source import Position
from ..lexemes import Lexeme

CLOSING = {"(": ")", "[": "]", "{": "}"}
SUFFIXES = ("*", "+", "?")


@dataclass
class Line:
    """The right side of a rule, with its bars. A line that `continues` repeats no head."""

    head: Lexeme
    position: Position
    end: int
    continues: bool
    symbols: list[Lexeme] = field(default_factory=list)


@dataclass(frozen=True)
class Written:
    """`heads` gives the first head of each name, and `tokens` are the terminals with a
    pattern. `empty` are the symbols for the empty string, by kind and text.
    """

    lines: list[Line]
    heads: dict[str, Lexeme]
    tokens: set[str]
    empty: set[tuple[str, str]]

    @cached_property
    def symbols(self) -> list[Lexeme]:
        return [symbol for line in self.lines for symbol in line.symbols]

    @cached_property
    def rules(self) -> list[list[Line]]:
        """Each line that has a head, with those that continue it."""
        rules: list[list[Line]] = []
        for line in self.lines:
            if line.continues and rules:
                rules[-1].append(line)
            else:
                rules.append([line])
        return rules

    @cached_property
    def bodies(self) -> dict[str, list[list[Lexeme]]]:
        """The alternatives of each head. Brackets don't group here."""
        bodies: dict[str, list[list[Lexeme]]] = {name: [] for name in self.heads}
        for line in self.lines:
            bodies[line.head.text] += split_at_bars(line.symbols)
        return bodies

    def is_empty(self, symbol: Lexeme) -> bool:
        return not symbol.text or (symbol.kind, symbol.text) in self.empty

    def is_nonterminal(self, symbol: Lexeme) -> bool:
        if symbol.kind == "word" and symbol.text in self.heads:
            return self.heads[symbol.text].kind == "word"
        return symbol.kind == "angle"

    def is_bare(self, symbol: Lexeme) -> bool:
        """Whether it is a terminal only because nothing says otherwise."""
        if symbol.kind != "word" or symbol.text in self.tokens:
            return False
        return not (self.is_nonterminal(symbol) or self.is_empty(symbol))


def is_sign(symbol: Lexeme, *texts: str) -> bool:
    """Whether it is one of these, without quotes."""
    return symbol.kind == "word" and symbol.text in texts


def touches(left: Lexeme, right: Lexeme) -> bool:
    return left.end == right.position.offset


def split_at_bars(symbols: Sequence[Lexeme]) -> Iterator[list[Lexeme]]:
    bars = [index for index, symbol in enumerate(symbols) if symbol.kind == "|"]
    for before, after in pairwise([-1, *bars, len(symbols)]):
        yield list(symbols[before + 1 : after])


def joined(lines: Sequence[Line]) -> list[Lexeme]:
    """The symbols of some lines, with a bar before each line."""
    symbols: list[Lexeme] = []
    for line in lines:
        symbols += [
            Lexeme("|", "|", line.position, line.position.offset),
            *line.symbols,
        ]
    return symbols

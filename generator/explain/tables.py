"""Nullable, FIRST, FOLLOW, PREDICT and the LL(1) table of plain productions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count

from ..analysis.network import Network
from ..analysis.sets import EOF_BIT, Sets, TokenAlphabet
from ..ir.steps import Guard, Match, Restriction
from .productions import Body, FlatRule

Kinds = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class NumberedProduction:
    number: int
    head: str
    body: Body
    predict: Kinds


@dataclass(frozen=True)
class TableRow:
    """One nonterminal of the author's `rule`. A cell of several productions conflicts."""

    name: str
    rule: str
    reached: bool
    nullable: bool
    first: Kinds
    follow: Kinds
    productions: tuple[NumberedProduction, ...]
    cells: dict[str, list[NumberedProduction]]

    @property
    def conflicts(self) -> Kinds:
        return tuple(kind for kind, cell in self.cells.items() if len(cell) > 1)

    @property
    def entries(self) -> list[tuple[Kinds, tuple[NumberedProduction, ...]]]:
        """The cells that aren't empty, with equal ones together."""
        kinds: dict[tuple[NumberedProduction, ...], list[str]] = {}
        for kind, cell in self.cells.items():
            kinds.setdefault(tuple(cell), []).append(kind)
        return [(tuple(found), cell) for cell, found in kinds.items()]


class Table:
    """Without `unreached`, nonterminals that no start leads to are left out."""

    def __init__(
        self,
        nonterminals: dict[str, FlatRule],
        alphabet: TokenAlphabet,
        starts: Iterable[str],
        unreached: bool,
    ) -> None:
        self.alphabet = alphabet
        routines = {name: entry.routine() for name, entry in nonterminals.items()}
        self.sets = Sets(routines, alphabet)
        self.network = Network(routines, self.sets, starts)
        self._numbers = count(1)
        self.rows = {
            name: self._row(entry)
            for name, entry in nonterminals.items()
            if unreached or name in self.network.live
        }

    @property
    def start(self) -> str:
        return self.network.starts[0]

    @property
    def ll1(self) -> bool:
        return not any(row.conflicts for row in self.rows.values() if row.reached)

    def kinds(self, mask: int) -> Kinds:
        """In order of definition, with the end of input last."""
        names = self.alphabet.names
        return names(mask & ~EOF_BIT) + names(mask & EOF_BIT)

    def admits(self, symbol: Match | Restriction | Guard, kind: str) -> bool:
        """Whether a token, which may be a soft keyword or an error, gets past a symbol."""
        opening = self.sets.step(symbol)
        return bool((opening.first | opening.passes) & self.alphabet.bit.get(kind, 0))

    def columns(self, rows: Iterable[TableRow]) -> Kinds:
        return self.kinds(sum({self.alphabet.bit[k] for r in rows for k in r.cells}))

    def _row(self, entry: FlatRule) -> TableRow:
        name = entry.name
        own, follow = self.sets.of[name], self.network.follow[name]
        productions = []
        cells: dict[str, list[NumberedProduction]] = {
            kind: [] for kind in self.kinds(own.predict(follow))
        }
        for body in entry.bodies:
            predict = self.kinds(self.sets.opening(body).predict(follow))
            productions.append(
                NumberedProduction(next(self._numbers), name, body, predict)
            )
            for kind in predict:
                cells[kind].append(productions[-1])
        return TableRow(
            name,
            entry.rule,
            name in self.network.live,
            bool(own.passes),
            self.kinds(own.first),
            self.kinds(follow),
            tuple(productions),
            cells,
        )

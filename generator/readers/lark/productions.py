"""The rules as Lark hands them to its parsers: plain rows of symbols."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

from ...grammar.model import (
    Choice,
    Expr,
    Grammar,
    Option,
    Repeat,
    RuleRef,
    Sequence,
    TokenRef,
    children,
)
from ...source import Position
from .lalr import TooLarge

MAX_ROWS = 20_000
Row = tuple[str, ...]


@dataclass(frozen=True)
class Production:
    """`owner` is the rule that it was written in. For a loop, `rule` is another."""

    rule: str
    symbols: Row
    owner: str
    position: Position


class Productions:
    """Options and groups are multiplied out. A loop is a left-recursive rule, which all
    loops over the same symbols share. `loops` has the uses of each.
    """

    def __init__(self, grammar: Grammar) -> None:
        self.of: dict[str, list[Production]] = {}
        self.loops: dict[str, list[Repeat]] = {}
        self._loop_names: dict[tuple[Row, ...], str] = {}
        self._count = 0
        for rule in grammar.rules:
            found: dict[Row, Production] = {}
            for alternative in rule.alternatives:
                for row in self._rows(Sequence(alternative.items), rule.name):
                    at = alternative.position
                    found.setdefault(row, Production(rule.name, row, rule.name, at))
            self.of[rule.name] = list(found.values())

    def _rows(self, expr: Expr, owner: str) -> list[Row]:
        match expr:
            case RuleRef(name) | TokenRef(name):
                return [(name,)]
            case Choice(options):
                return [row for option in options for row in self._rows(option, owner)]
            case Option(item):
                return [*self._rows(item, owner), ()]
            case Repeat(_, at_least_one):
                row = (self._loop(expr, owner),)
                return [row] if at_least_one else [row, ()]
        parts = [self._rows(part, owner) for part in children(expr)]
        count = 1
        for rows in parts:
            count *= len(rows)
        self._count += count - 1
        if self._count > MAX_ROWS:
            raise TooLarge
        return [tuple(s for row in rows for s in row) for rows in product(*parts)]

    def _loop(self, repeat: Repeat, owner: str) -> str:
        rows = tuple(dict.fromkeys(self._rows(repeat.item, owner)))
        if rows not in self._loop_names:
            name = self._loop_names[rows] = f"*{len(self._loop_names)}"
            self.of[name] = [
                Production(name, row, owner, repeat.position)
                for row in (*rows, *((name, *row) for row in rows))
            ]
        self.loops.setdefault(self._loop_names[rows], []).append(repeat)
        return self._loop_names[rows]

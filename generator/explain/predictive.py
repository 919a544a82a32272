"""A table-driven predictive parser with an explicit stack.

Where a cell holds several productions the generated parser looks further ahead. This one
tries them in order, and keeps only the run that accepts, or else the one that reads most.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from ..ir.steps import Call, Guard, Restriction
from .productions import END
from .stacks import Stack, Stacks
from .tables import NumberedProduction, Table


class MoveKind(Enum):
    EXPAND = auto()
    MATCH = auto()
    ACCEPT = auto()
    ERROR = auto()


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Move:
    """What the parser did with this stack, before the token at `index`."""

    stack: Stack
    index: int
    action: MoveKind
    earlier: Move | None
    production: NumberedProduction | None = None


def predict(table: Table, kinds: Sequence[str], patience: int) -> list[Move] | None:
    """`kinds` ends with `EOF`. None if more than `patience` choices had to be undone."""
    run = _Run(table, kinds)
    first = run.stacks.push((Call(None, table.start),), run.stacks.bottom)
    best = run.go(first, 0, None)
    while run.untried and not (best and best.action is MoveKind.ACCEPT):
        patience -= 1
        if patience < 0:
            return None
        move = run.untried.pop()
        last = run.go(run.expanded(move), move.index, move)
        if last and (
            not best or last.index > best.index or last.action is MoveKind.ACCEPT
        ):
            best = last
    moves = []
    while best:
        moves.append(best)
        best = best.earlier
    return moves[::-1]


class _Run:
    def __init__(self, table: Table, kinds: Sequence[str]) -> None:
        self.table = table
        self.kinds = kinds
        self.stacks = Stacks()
        self.untried: list[Move] = []
        self.tried: set[tuple[Stack, int]] = set()

    def go(self, stack: Stack, index: int, move: Move | None) -> Move | None:
        """The last move, or None on meeting a run that has been made before."""
        while True:
            top, kind = stack.top, self.kinds[index]
            if isinstance(top, Call):
                cell = self.table.rows[top.routine].cells.get(kind)
                if not cell:
                    return Move(stack, index, MoveKind.ERROR, move)
                if len(cell) > 1:
                    if (stack, index) in self.tried:
                        return None
                    self.tried.add((stack, index))
                move, *others = (
                    Move(stack, index, MoveKind.EXPAND, move, p) for p in cell
                )
                self.untried += reversed(others)
                stack = self.expanded(move)
                continue
            if not self.table.admits(top, kind):
                return Move(stack, index, MoveKind.ERROR, move)
            if stack.below is None:
                return Move(stack, index, MoveKind.ACCEPT, move)
            if not isinstance(top, Restriction | Guard):
                move = Move(stack, index, MoveKind.MATCH, move)
                if top != END:
                    index += 1
            stack = stack.below

    def expanded(self, move: Move) -> Stack:
        assert move.production and move.stack.below
        return self.stacks.push(move.production.body, move.stack.below)

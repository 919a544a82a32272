"""Which groupings an operator table allows, as conditions on a derivation.

An operand lies between two operators, and `Bounds` records what each of them asks of
it. Levels count from the tightest, the first alternative.
"""

from __future__ import annotations

import sys
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from ..grammar.model import Grammar
from .bnf import Nonterminal, Production


class Bounds(NamedTuple):
    """An operand holds no infix or postfix operator looser than `ceiling` on its left
    edge, and none on its right edge that would have taken in the level `follower`."""

    ceiling: int = sys.maxsize
    follower: int = sys.maxsize


FREE = Bounds()


@dataclass(frozen=True)
class Operator:
    level: int
    associativity: str | None
    left_operand: bool
    right_operand: bool

    def allows(self, bounds: Bounds) -> bool:
        if self.left_operand and self.level > bounds.ceiling:
            return False
        if not self.right_operand or self.level < bounds.follower:
            return True
        if self.level > bounds.follower or self.associativity == "right":
            return False
        return not (self.associativity == "nonassoc" and self.left_operand)

    def left(self, bounds: Bounds) -> Bounds:
        return Bounds(bounds.ceiling, self.level)

    def right(self, bounds: Bounds) -> Bounds:
        # An unmarked infix operator groups both ways: that is its ambiguity.
        unmarked = self.associativity is None and self.left_operand
        nests = unmarked or self.associativity == "right"
        return Bounds(self.level if nests else self.level - 1, bounds.follower)


def operators_of(
    grammar: Grammar, rules: dict[str, Nonterminal]
) -> dict[Production, Operator]:
    found = {}
    for name, head in rules.items():
        rule = grammar.rule[name]
        if not rule.is_operator_table:
            continue
        productions = iter(head.productions)
        for level, alternatives in enumerate(rule.levels):
            stated = (a.associativity for a in alternatives if a.associativity)
            associativity = next(stated, None)
            for production in islice(productions, len(alternatives)):
                body = production.body
                if len(body) > 1:
                    found[production] = Operator(
                        level, associativity, body[0] is head, body[-1] is head
                    )
    return found

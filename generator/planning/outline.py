"""The grammar as data, a rule an entry, for the module's recogniser.

It has the functions' branches in the functions' order, so an answer about one holds for
the other.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from ..steps import (
    Branch,
    Call,
    Compute,
    Fork,
    Guard,
    Match,
    Routine,
    Step,
    Steps,
    walk,
)
from .code import Bag, Build, Constant, Expr, Global, Listing, Row, descend
from .conditions import Conditions


@dataclass
class Outline:
    """`uses` names the constructs that appear; each brings its own support code."""

    entries: list[tuple[Expr, Expr]] = field(default_factory=list)
    uses: set[str] = field(default_factory=set)
    guarded: set[str] = field(default_factory=set)


def plan_outline(conditions: Conditions, rules: list[str]) -> Outline:
    return _Outliner(conditions).outline(rules)


class _Outliner:
    def __init__(self, conditions: Conditions) -> None:
        self.conditions = conditions
        self.routines = conditions.routines
        self.operands = {r.operand for r in self.routines.values()}
        self.found = Outline()
        self.routine = ""

    def outline(self, rules: list[str]) -> Outline:
        order = {name: index for index, name in enumerate(rules)}
        for routine in sorted(self.routines.values(), key=lambda r: order[r.rule]):
            self.routine = routine.name
            self.found.entries.append(
                (self.key(routine.name), self.steps(routine.steps))
            )
            if routine.operand:
                self.closed_operands(routine, routine.operand)
        for code in descend(*(item for _, item in self.found.entries)):
            if isinstance(code, Build):
                self.found.uses.add(code.name)
        return self.found

    def key(self, routine: str, level: int = 0) -> Expr:
        if routine not in self.operands:
            return Global(self.conditions.namespace.functions[routine])
        self.found.uses.add("named parts")
        name = (
            "<"
            + routine.replace("\n", " ")
            + (f" from level {level}>" if level else ">")
        )
        while name in self.conditions.alphabet.bit:
            name += "'"
        return Constant(name)

    def closed_operands(self, table: Routine, operand: str) -> None:
        """An operand with all its operators, and none of them left to follow it."""
        steps = walk(table.steps + self.routines[operand].steps)
        levels = {
            step.level for step in steps if isinstance(step, Call) and step.closed
        }
        loop = next(step for step in table.steps if isinstance(step, Fork))
        for level in sorted(levels):
            inside = tuple(b for b in loop.branches if b.exit or b.level >= level)
            certain = 0
            for branch in inside:
                certain |= branch.test.yes if branch.test and not branch.exit else 0
            body: Steps = (Call(None, operand),)
            if len(inside) > 1:
                body += (Fork(inside),)
            if certain:
                body += (Guard(self.conditions.alphabet.names(certain)),)
            self.found.entries.append((self.key(operand, level), self.steps(body)))

    def items(self, steps: Steps) -> tuple[Expr, ...]:
        return tuple(self.step(step) for step in steps if not isinstance(step, Compute))

    def steps(self, steps: Steps) -> Expr:
        items = self.items(steps)
        return items[0] if len(items) == 1 else Row(items)

    def step(self, step: Step) -> Expr:
        match step:
            case Match(_, (kind,)):
                return Constant(kind)
            case Match():
                self.found.uses.add("sets")
                kinds = self.conditions.starts((step,), self.routine).kinds
                return Bag(kinds.items) if isinstance(kinds, Row) else kinds
            case Call():
                return self.key(step.routine, step.level if step.closed else 0)
            case Guard(kinds, only):
                self.found.guarded.update(kinds)
                if only:
                    return Build("AtEnd", ())
                return Build("NotBefore", tuple(map(Constant, sorted(kinds))))
        assert isinstance(step, Fork)
        if not step.loops:
            return self.options(step.branches)
        *again, last = step.branches
        if step.head or not last.exit or any(branch.attempt for branch in again):
            return Build(
                "UntilStop", (*self.items(step.head), self.options(step.branches))
            )
        body = (
            self.items(again[0].steps)
            if len(again) == 1
            else (self.options(tuple(again)),)
        )
        return Build("Repeated", body)

    def options(self, branches: tuple[Branch, ...]) -> Expr:
        options: list[Expr] = []
        for branch in branches:
            items = (Global("STOP"),) if branch.exit else self.items(branch.steps)
            if branch.attempt:
                options.append(Build("Attempt", (Constant(branch.attempt), *items)))
            else:
                options.append(items[0] if len(items) == 1 else Row(items))
        return Listing(tuple(options))

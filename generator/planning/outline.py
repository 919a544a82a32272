"""The grammar as data, a rule an entry, for the module's recogniser.

It has the functions' branches in the functions' order, so an answer about one holds for
the other.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from ..analysis.decisions import Decisions
from ..grammar.model import Alternative, Grammar
from ..ir.steps import (
    Branch,
    Call,
    Compute,
    Fork,
    Guard,
    GuardTest,
    Match,
    Restriction,
    Role,
    Routines,
    Step,
    Steps,
    Stop,
    stops,
)
from ..rewriting.operands import with_closed_operands
from .code import Constant, Expr, Global, Listing, Row, Support
from .conditions import Conditions


@dataclass
class Outline:
    """`restricted` has the kinds that some restriction looks at.

    `operands` has, for each operator table, the keys of its operands' entries.
    """

    entries: list[tuple[Expr, Expr]] = field(default_factory=list)
    restricted: set[str] = field(default_factory=set)
    operands: dict[str, list[Expr]] = field(default_factory=dict)


def plan_outline(
    conditions: Conditions, decisions: Decisions, grammar: Grammar
) -> Outline:
    routines = with_closed_operands(decisions.routines, decisions)
    outliner = _Outliner(conditions, routines, grammar.ambiguous)
    order = {name: index for index, name in enumerate(grammar.rule)}
    found = outliner.found
    for routine in sorted(routines.values(), key=lambda routine: order[routine.rule]):
        known = routine.name in conditions.routines
        outliner.routine = routine.name if known else routine.rule
        key = outliner.key(routine.name)
        entry = outliner.steps(routine.steps)
        first, *others = grammar.rule[routine.rule].alternatives
        if first.priority and not others:
            entry = Row((*outliner.items(routine.steps), *_priority(first)))
        found.entries.append((key, entry))
        if routine.role is Role.OPERAND:
            found.operands.setdefault(routine.rule, []).append(key)
    return found


class _Outliner:
    def __init__(
        self, conditions: Conditions, routines: Routines, is_ordered: bool
    ) -> None:
        self.is_ordered = is_ordered  # whether even a choice of tokens keeps its order
        self.conditions = conditions
        self.routines = routines
        operands = {routine.operand for routine in conditions.routines.values()}
        functions = conditions.namespace.functions
        self.functions = {n: f for n, f in functions.items() if n not in operands}
        self.found = Outline()
        self.routine = ""

    def key(self, routine: str) -> Expr:
        """Operands have no function of their own, so they go by a name."""
        if routine in self.functions:
            return Global(self.functions[routine])
        name = f"<{self.routines[routine].title}>"
        while name in self.conditions.alphabet.bit:
            name += "'"
        return Constant(name)

    def items(self, steps: Steps) -> tuple[Expr, ...]:
        return tuple(self.step(step) for step in steps if not isinstance(step, Compute))

    def steps(self, steps: Steps) -> Expr:
        items = self.items(steps)
        return items[0] if len(items) == 1 else Row(items)

    def step(self, step: Step) -> Expr:
        match step:
            case Match(_, (kind,)):
                return Constant(kind)
            case Match(_, kinds) if self.is_ordered:
                return Listing(tuple(map(Constant, kinds)))
            case Match():
                return self.conditions.starts((step,), self.routine).kinds
            case Call():
                return self.key(step.routine)
            case Guard():
                return Support("Guard", (self.conditions.guards.key(step),))
            case Restriction(kinds, only):
                self.found.restricted.update(kinds)
                if only:
                    return Support("AtEnd", ())
                return Support("NotBefore", tuple(map(Constant, sorted(kinds))))
            case Stop():
                return Support("Stop")
        assert isinstance(step, Fork)
        if not step.loops:
            return self.options(step.branches)
        *again, last = step.branches
        is_plain = not any(b.attempt or b.guards or stops(b.steps) for b in again)
        if step.head or not last.exit or not is_plain:
            return Support(
                "UntilStop", (*self.items(step.head), self.options(step.branches))
            )
        body = (
            self.items(again[0].steps)
            if len(again) == 1
            else (self.options(tuple(again)),)
        )
        return Support("Repeated", body)

    def test_key(self, test: GuardTest) -> Expr:
        if test.is_one_guard:
            return self.conditions.guards.key(test.own[0])
        return Constant(test.name)

    def options(self, branches: tuple[Branch, ...]) -> Expr:
        options: list[Expr] = []
        for branch in branches:
            items = (Support("Stop"),) if branch.exit else self.items(branch.steps)
            items += _priority(branch.origin.subject)
            if branch.guards:
                items = (Support("Decided", (self.test_key(branch.guards),)), *items)
            if branch.attempt:
                options.append(Support("Attempt", (Constant(branch.attempt), *items)))
            else:
                options.append(items[0] if len(items) == 1 else Row(items))
        return Listing(tuple(options))


def _priority(subject: object) -> tuple[Expr, ...]:
    if isinstance(subject, Alternative) and subject.priority:
        return (Support("Priority", (Constant(subject.priority),)),)
    return ()

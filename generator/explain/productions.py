"""Routines as the plain productions that a textbook would print.

A choice or loop inside a routine becomes a nonterminal of its own, named after the rule
with primes. The symbols are still steps, so the generator's own set algorithms run on them.
Loops are right-recursive, as an LL(1) table needs. This works on any stage of rewriting,
whereas `sentences/bnf.py` keeps the derivations of the grammar as written.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import count

from typing_extensions import assert_never

from ..grammar.model import Alternative
from ..grammar.vocabulary import EOF
from ..ir.steps import (
    Branch,
    Call,
    Compute,
    Fork,
    Guard,
    Match,
    Restriction,
    Routine,
    Routines,
    Step,
    Steps,
    Stop,
    continued,
    either,
    stops,
)

# A match here has one kind, and nothing has a target.
Symbol = Match | Call | Restriction | Guard
Body = tuple[Symbol, ...]

END = Match(None, (EOF,))
_MOST_PRIMES = 3


@dataclass(frozen=True)
class FlatRule:
    """`source` is the routine that this is, or is a part of."""

    name: str
    source: Routine
    bodies: tuple[Body, ...]

    @property
    def rule(self) -> str:
        return self.source.rule

    def routine(self) -> Routine:
        origin = self.source.origin
        steps = either([Branch(body, origin) for body in self.bodies])
        return Routine(self.name, origin, steps, self.source.result)


def flatten(routines: Routines, kinds: Iterable[str]) -> dict[str, FlatRule]:
    """Each rule in the author's order, then its helpers. None is named like a kind."""
    rules = {name: n for n, name in enumerate(routines) if routines[name].rule == name}
    flattener = _RoutineFlattener({*rules, *kinds})
    for name in routines:
        words = routines[name].title
        flattener.names[name] = name if name in rules else flattener.claim(words)
    for routine in sorted(routines.values(), key=lambda routine: rules[routine.rule]):
        flattener.add(routine)
    return flattener.found


class _RoutineFlattener:
    def __init__(self, taken: set[str]) -> None:
        self.taken = taken
        self.names: dict[str, str] = {}
        self.found: dict[str, FlatRule] = {}

    def claim(self, stem: str) -> str:
        names = (stem + _primes(n) for n in count())
        name = next(name for name in names if name not in self.taken)
        self.taken.add(name)
        return name

    def add(self, routine: Routine) -> None:
        self.source = routine
        name = self.reserve(self.names[routine.name])
        self.define(name, self.bodies(routine.steps))

    def reserve(self, name: str) -> str:
        """Keeps a nonterminal ahead of the helpers that its bodies will need."""
        self.found[name] = FlatRule(name, self.source, ())
        return name

    def define(self, name: str, bodies: list[Body]) -> Call:
        self.found[name] = replace(self.found[name], bodies=tuple(bodies))
        return Call(None, name)

    def bodies(self, steps: Steps) -> list[Body]:
        steps = tuple(step for step in steps if not isinstance(step, Compute))
        if not steps or not _lists_alternatives(steps):
            return [self.row(steps)]
        fronts = self.options(steps[0])
        rest = self.row(steps[1:])
        return [front + rest for front in fronts]

    def options(self, choice: Step) -> list[Body]:
        if isinstance(choice, Match):
            return [(Match(None, (kind,)),) for kind in choice.kinds]
        assert isinstance(choice, Fork)
        return [body for b in choice.branches for body in self.bodies(b.steps)]

    def row(self, steps: Steps) -> Body:
        return tuple(symbol for step in steps for symbol in self.symbols(step))

    def symbols(self, step: Step) -> Body:
        match step:
            case Compute() | Stop():
                return ()
            case Call(_, routine):
                return (Call(None, self.names[routine]),)
            case Restriction(kinds, only):
                # Textbooks read the end of input as one more terminal.
                return (END if only and kinds == (EOF,) else Restriction(kinds, only),)
            case Guard():
                return (replace(step, labels=(), args=()),)
            case Match(_, kinds) if len(kinds) == 1:
                return (Match(None, kinds),)
            case Fork() if step.loops:
                return self.loop(step)
            case Match() | Fork():
                name = self.reserve(self.claim(self.source.rule))
                return (self.define(name, self.options(step)),)
            case _:
                assert_never(step)

    def loop(self, fork: Fork) -> Body:
        head = self.row(fork.head)
        name = self.reserve(self.claim(self.source.rule))
        again = (*head, Call(None, name))
        self.names[name] = name
        bodies: list[Body] = []
        for branch in fork.branches:
            if branch.exit:
                bodies.append(())
            elif stops(branch.steps):
                bodies += self.bodies(continued(branch.steps, again, ()))
            else:
                bodies += [body + again for body in self.bodies(branch.steps)]
        self.define(name, bodies)
        return again


def _primes(number: int) -> str:
    return "'" * number if number <= _MOST_PRIMES else f"'{number}"


def _lists_alternatives(steps: Steps) -> bool:
    """Whether the first step is a choice that reads best as a production an option."""
    first = steps[0]
    if isinstance(first, Fork) and not first.loops:
        subjects = (branch.origin.subject for branch in first.branches)
        return len(steps) == 1 or all(isinstance(s, Alternative) for s in subjects)
    return isinstance(first, Match)

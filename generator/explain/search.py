"""Parsing as a search over leftmost derivations, depth first or breadth first.

A form is dropped only when the terminals at its front differ from the input, as in the
textbook method, so left recursion can keep a search going for ever.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from ..graphs import cycles
from ..ir.steps import Call
from .productions import END
from .stacks import Stack, Stacks
from .tables import NumberedProduction, Table


class FormState(Enum):
    OPEN = auto()
    PRUNED = auto()
    FOUND = auto()


class Outcome(Enum):
    FOUND = auto()
    EXHAUSTED = auto()
    LIMIT = auto()


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Form:
    """The first `index` tokens and then `rest`, made by a `production` at `depth`.

    `recursions` are the left-recursive productions used since the last token matched,
    and `looping` is one that the derivation has used twice without matching any.
    """

    index: int
    rest: Stack
    state: FormState
    depth: int
    production: NumberedProduction | None
    recursions: frozenset[NumberedProduction]
    looping: NumberedProduction | None


@dataclass(frozen=True)
class Search:
    """`forms` are in the order of their visits. `cause` is to blame for reaching the limit."""

    forms: list[Form]
    outcome: Outcome
    cause: NumberedProduction | None = None


def search(table: Table, kinds: Sequence[str], depth_first: bool, limit: int) -> Search:
    """`kinds` ends with `EOF`."""
    deriver = _Deriver(table, kinds)
    pending = deque([deriver.first()])
    forms: list[Form] = []
    while pending and len(forms) < limit:
        form = pending.pop() if depth_first else pending.popleft()
        forms.append(form)
        if form.state is FormState.FOUND:
            return Search(forms, Outcome.FOUND)
        if form.state is FormState.OPEN:
            following = deriver.following(form)
            pending += reversed(following) if depth_first else following
    if not pending:
        return Search(forms, Outcome.EXHAUSTED)
    looping = Counter(form.looping for form in pending if form.looping)
    if looping.total() * 2 < len(pending):
        return Search(forms, Outcome.LIMIT)
    return Search(forms, Outcome.LIMIT, looping.most_common(1)[0][0])


class _Deriver:
    def __init__(self, table: Table, kinds: Sequence[str]) -> None:
        self.table = table
        self.kinds = kinds
        self.stacks = Stacks()
        self.left_recursive = _left_recursive(table)

    def first(self) -> Form:
        rest = self.stacks.push((Call(None, self.table.start),), self.stacks.bottom)
        return Form(0, rest, FormState.OPEN, 0, None, frozenset(), None)

    def following(self, form: Form) -> list[Form]:
        assert isinstance(form.rest.top, Call)
        row = self.table.rows[form.rest.top.routine]
        return [self.derive(form, production) for production in row.productions]

    def derive(self, form: Form, production: NumberedProduction) -> Form:
        assert form.rest.below
        index, rest = form.index, self.stacks.push(production.body, form.rest.below)
        state = FormState.OPEN
        while state is FormState.OPEN and not isinstance(rest.top, Call):
            if not self.table.admits(rest.top, self.kinds[index]):
                state = FormState.PRUNED
            elif rest.below is None:
                state = FormState.FOUND
            else:
                if rest.top != END:
                    index += 1
                rest = rest.below
        recursions = form.recursions if index == form.index else frozenset()
        if production in self.left_recursive:
            recursions |= {production}
        looping = production if production in form.recursions else form.looping
        return Form(index, rest, state, form.depth + 1, production, recursions, looping)


def _left_recursive(table: Table) -> set[NumberedProduction]:
    routines = table.network.routines
    first_calls = table.sets.first_calls
    found = set()
    for cycle in cycles(table.rows, lambda name: first_calls(routines[name].steps)):
        members = set(cycle)
        for name in cycle:
            for production in table.rows[name].productions:
                if not members.isdisjoint(first_calls(production.body)):
                    found.add(production)
    return found

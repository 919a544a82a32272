"""Left-recursion removal, in left-corner form.

Rules that start with one another form a machine whose states are "the value so far is
one of these rules". A routine reads something that isn't recursive, then moves from state
to state, building the author's node at each move. States with one way out fold into
loops; the others become helpers, which keeps the size polynomial.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace

from ..graphs import reachable
from ..ir.steps import (
    Branch,
    Call,
    Compute,
    Fork,
    Helper,
    Op,
    Origin,
    Role,
    Routine,
    Steps,
    Var,
    depth,
    either,
    size,
    substitute,
)
from .corners import Beginning, Corners, Lead

# A state is folded only while that copies and nests no more than this.
_COPIED_STEPS = 40
_NESTING = 6


@dataclass(frozen=True)
class _Move:
    """The steps that lead to the state `target`."""

    branch: Branch
    target: str


# The moves out of each state, in order of preference. None is the state before any input.
_Moves = dict[str | None, list[_Move]]


def rewrite_cycle(group: list[str], corners: Corners) -> None:
    """Rewrite, in `corners.routines`, routines that can each start with the others."""
    routines = corners.routines
    leads = _leads(corners, group, ())
    if any(
        hides_recursion(corners, lead, group) for ls in leads.values() for lead in ls
    ):
        nullable = [name for name in group if corners.sets.of[name].passes]
        group = [corners.nonempty_routine(n) if n in nullable else n for n in group]
        leads = _leads(corners, group, tuple(nullable))
        routines.update({name: _split(routines[name], corners) for name in nullable})
    members = {name: routines[name] for name in group}
    for name in group:
        routines.update(_Machine(name, members, leads, corners).routines())


def hides_recursion(corners: Corners, lead: Lead, group: list[str]) -> bool:
    """Whether a recursive call may match nothing, with another right behind it."""
    if any(Helper(name, Role.NONEMPTY).name in corners.routines for name in group):
        return True  # it was in a group, which was split to get at the other
    if lead.call is None or not corners.sets.nullable((lead.call,)):
        return False
    return corners.reaches(lead.rest, group)


def _leads(
    corners: Corners, group: list[str], hiding: tuple[str, ...]
) -> dict[str, list[Lead]]:
    members = set(group)
    return {
        name: corners.leads(routine.steps, routine.origin, members, hiding)
        for name, routine in [(name, corners.routines[name]) for name in group]
    }


def _split(routine: Routine, corners: Corners) -> Routine:
    call = Call(routine.result, corners.nonempty_routine(routine.name))
    nothing = Branch(corners.empty(routine.steps), replace(routine.origin, skips=True))
    return replace(routine, steps=either([Branch((call,), routine.origin), nothing]))


class _Machine:
    def __init__(
        self,
        goal: str,
        members: dict[str, Routine],
        leads: dict[str, list[Lead]],
        corners: Corners,
    ) -> None:
        self.goal = members[goal]
        self.members = members
        self.corners = corners
        self.states = list(
            reachable([goal], lambda n: [c.call.routine for c in leads[n] if c.call])
        )
        self.value = {
            name: Var(
                "left" if name == goal else members[name].rule,
                members[name].result.type,
            )
            for name in self.states
        }
        self.beginning = Beginning(lead for name in self.states for lead in leads[name])
        self.moves: _Moves = defaultdict(list)
        for name, lead in _in_written_order(goal, leads):
            corners.spend()
            source = lead.call.routine if lead.call else None
            steps = (
                lead.after(self.value[source], self.beginning) if source else lead.rest
            )
            steps = substitute(steps, {members[name].result: self.value[name]})
            self.moves[source].append(_Move(Branch(steps, lead.origin), name))

    def routines(self) -> dict[str, Routine]:
        changed = True
        while changed:
            changed = False
            for state in reversed(self.states[1:]):  # all but the goal
                if self.fold(state):
                    changed = True
        steps = (*self.beginning.steps, *self.body(None))
        helpers: dict[str, Routine] = {}
        if len(self.states) > 1:
            for state in self.states:
                corner = self.members[state]
                routine = self.goal.make_helper(
                    self.helper_after(state),
                    f"after {corner.title}",
                    self.body(state),
                    parameters=(self.value[state], *self.beginning.variables),
                    purpose=f"The rest of {self.goal.rule}, after a leading {corner.rule}.",
                )
                helpers[routine.name] = routine
        self.corners.sets.add(helpers)
        return {self.goal.name: replace(self.goal, steps=steps), **helpers}

    def helper_after(self, state: str) -> Helper:
        return Helper(self.goal.name, Role.AFTER_CORNER, state)

    def fold(self, state: str) -> bool:
        """Replace a state that has one way out by its steps, in the moves into it."""
        onward = [move for move in self.moves[state] if move.target != state]
        targets = {move.target for move in onward}
        if len(targets) != 1:
            return False
        steps = (*self.loop(state), *either([move.branch for move in onward]))
        changed: _Moves = {}
        for source, moves in self.moves.items():
            entering = [move for move in moves if move.target == state]
            if entering and source != state:
                way_in = either([move.branch for move in entering])
                joined = Branch(way_in + steps, entering[0].branch.origin)
                changed[source] = [
                    _Move(joined, onward[0].target) if move is entering[0] else move
                    for move in moves
                    if move is entering[0] or move.target != state
                ]
                if depth(joined.steps) > _NESTING:
                    return False
        if size(steps) * (len(changed) - 1) > _COPIED_STEPS:
            return False
        self.moves.update(changed)
        del self.moves[state]
        self.states.remove(state)
        return True

    def loop(self, state: str) -> Steps:
        again = [move.branch for move in self.moves[state] if move.target == state]
        if not again:
            return ()
        return (Fork((*again, Branch((), self.stop(again[0]), exit=True))),)

    def stop(self, instead_of: Branch) -> Origin:
        return replace(instead_of.origin, skips=True)

    def body(self, state: str | None) -> Steps:
        finish = Compute(self.goal.result, Op.COPY, (self.value[self.goal.name],))
        onward = [move for move in self.moves[state] if move.target != state]
        if len(self.states) == 1:
            return (
                *either([move.branch for move in onward]),
                *self.loop(self.goal.name),
                finish,
            )
        branches = []
        for move in onward:
            branch, target = move.branch, move.target
            call = Call(
                self.goal.result,
                self.helper_after(target).name,
                (self.value[target], *self.beginning.variables),
            )
            branches.append(replace(branch, steps=(*branch.steps, call)))
        if state == self.goal.name:
            instead = self.moves[state][0].branch if self.moves[state] else None
            origin = self.stop(instead) if instead else self.goal.origin
            branches.append(Branch((finish,), origin))
        if state is None:
            return either(branches)
        return self.loop(state) + either(branches)


def _in_written_order(
    goal: str, leads: dict[str, list[Lead]]
) -> list[tuple[str, Lead]]:
    """Each lead with its rule, as a reader meets them going down from the goal."""
    found = []
    seen = {goal}
    pending = [(goal, lead) for lead in reversed(leads[goal])]
    while pending:
        name, lead = pending.pop()
        found.append((name, lead))
        if lead.call and (inner := lead.call.routine) not in seen:
            seen.add(inner)
            pending += [(inner, lead) for lead in reversed(leads[inner])]
    return found

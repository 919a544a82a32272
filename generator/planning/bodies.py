"""The statements of one routine's function, before they are tidied and named."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from ..analysis.entrances import label_steps
from ..grammar.actions import read_action
from ..grammar.value_types import TEXT, TOKEN
from ..ir.liveness import Live, Liveness, written
from ..ir.steps import (
    SPANS,
    Branch,
    Call,
    Compute,
    Fork,
    Guard,
    GuardTest,
    MakeNode,
    Match,
    Op,
    Restriction,
    Role,
    Routine,
    RunAction,
    Steps,
    Stop,
    Var,
    first_reading,
    has_action,
    last_reading,
    stops,
    walk,
)
from .code import (
    Block,
    Break,
    Case,
    Constant,
    Expr,
    Fail,
    If,
    Invoke,
    Listing,
    Local,
    Method,
    Return,
    Spread,
    While,
    all_of,
    negate,
)
from .conditions import Conditions, Use
from .values import Values

# A loop with more branches than this first tests whether any of them can start.
_WIDE_LOOP = 3
UNKNOWN = -1


@dataclass(frozen=True)
class WayOut:
    """After a loop: the variables that are `live`, and those of them that it has `changed`."""

    live: Live
    changed: tuple[Var, ...]


@dataclass(frozen=True)
class Ending:
    """What to do where a path ends: with its result, or at a last call of `members`,
    given the steps after that call. Within a loop, a path can end by its `way_out`.
    """

    finish: Callable[[Values], None]
    members: Collection[str] = ()
    recurse: Callable[[Values, Call, Steps], None] | None = None
    way_out: WayOut | None = None


class Body:
    """`known` is the set that the next token is known to be in, so it isn't tested again."""

    def __init__(self, routine: Routine, conditions: Conditions, defers: bool) -> None:
        self.routine = routine
        self.conditions = conditions
        self.sets = conditions.sets
        self.functions = conditions.namespace.functions
        self.defers = defers
        self.generators: dict[str, str] = {}  # for the routines whose calls it yields
        # Ends the path at the step of this index, a call that an operator waits for.
        self.wait: Callable[[Values, Steps, int], None] | None = None
        self.liveness = Liveness()
        self.result = Live([routine.result])
        self.steps, _ = self.liveness.prune(routine.steps, self.result)
        self.parameters = {
            v: Local(v.hint, v.type, v.label) for v in routine.parameters
        }
        self.returning = Ending(lambda v: v.code.append(Return(v.held[routine.result])))

    def start(self) -> Values:
        texts = Live()
        if not self.defers:
            texts = _only_text(self.steps, self.routine.result).difference(
                self.parameters
            )
        values = Values(texts, self.defers)
        values.held.update(self.parameters)
        if self.routine.role is Role.AFTER_CORNER:
            so_far = self.routine.parameters[0]
            values.homes[so_far] = self.parameters[so_far]
        return values

    def run(
        self,
        steps: Steps,
        values: Values,
        live: Live,
        known: int,
        ending: Ending | None,
    ) -> Block:
        """Add the steps to `values.code`, and if they end the routine, its ending."""
        last = last_reading(steps)
        way_out = ending.way_out if ending else None
        lives = self.liveness.after_each(steps, live, way_out.live if way_out else None)
        for index, after in enumerate(lives):
            step, rest = steps[index], steps[index + 1 :]
            final = ending if index == last else None
            if isinstance(step, Compute):
                values.compute(step, after)
                continue
            if isinstance(step, Restriction):
                known = self.restriction(step, values, known)
                continue
            if isinstance(step, Guard):
                known = self.guard(step, rest, values, known)
                continue
            if isinstance(step, Stop):
                assert way_out
                values.go_home(way_out.changed)
                return (*values.code, Break())
            if isinstance(step, Match):
                self.match(step, values, known)
            elif isinstance(step, Call):
                if step.waits and self.wait:
                    self.wait(values, steps, index)
                    return tuple(values.code)
                if final and final.recurse and step.routine in final.members:
                    final.recurse(values, step, rest)
                    return tuple(values.code)
                self.call(step, values, self.generators.get(step.routine))
            elif final and not step.loops and all(map(_is_copy, rest)):
                branches = [replace(b, steps=b.steps + rest) for b in step.branches]
                values.code.append(self.choose(branches, values, live, known, final))
                return tuple(values.code)
            else:
                if final is self.returning and self.returns_early(step, rest, values):
                    taking = step.branches[:-1]
                    if len(taking) == 1 and not step.loops:
                        # The option has been tested for, and is there.
                        taken = taking[0].steps
                        known &= self.sets.opening(taken).first
                        return self.run(taken + rest, values, live, known, ending)
                    self.note_second_child(taking, rest, values, after)
                self.fork(step, values, after, known)
            known, values.here = UNKNOWN, None
        if ending:
            ending.finish(values)
        return tuple(values.code)

    def restriction(self, restriction: Restriction, values: Values, known: int) -> int:
        allowed = self.sets.alphabet.allowed(restriction)
        if restriction.checked and known & ~allowed:
            mask = sum(self.sets.alphabet.bit[kind] for kind in restriction.kinds)
            test = self.conditions.among(mask, 0, self.routine.name)
            values.code.append(_fail_if(negate(test) if restriction.only else test))
            return allowed if restriction.only else known
        return known

    def guard(self, guard: Guard, rest: Steps, values: Values, known: int) -> int:
        """A guard that decides no choice. It isn't asked about a token that can't fit."""
        opening = self.sets.opening(rest)
        if not opening.passes and known & ~opening.first:
            test = self.conditions.starts(rest, self.routine.name)
            values.code.append(_fail_if(negate(test)))
            known &= opening.first
        values.code.append(
            _fail_if(negate(self.conditions.guards.check(guard, values.held)))
        )
        return known

    def guard_test(self, test: GuardTest, steps: Steps, values: Values) -> Expr:
        """The labels of the guards may need steps of the branch, which cost no code."""
        trial = values.branch()
        needed = {arg for guard in (*test.own, *test.inner) for arg in guard.args}
        for step in label_steps(steps, needed):
            trial.compute(step, Live())
        assert not trial.code
        return self.conditions.guarded(test, trial.held, self.routine.name)

    def match(self, match: Match, values: Values, known: int) -> None:
        alphabet = self.sets.alphabet
        # A soft keyword that is kept as a name has to be given that kind, by `expect`.
        kept = match.target and match.target not in values.texts
        exact = sum(alphabet.bit[kind] for kind in match.kinds)
        tested = not known & ~(exact if kept else alphabet.mask(match.kinds))
        if not tested and len(match.kinds) > 1:
            test = self.conditions.starts((match,), self.routine.name)
            values.code.append(_fail_if(negate(test)))
            tested = True
        if kept:
            method, type_ = "take" if tested else "expect", TOKEN
        elif match.target:
            method, type_ = "take_text" if tested else "expect_text", TEXT
        else:
            method, type_ = "advance" if tested else "skip", TOKEN
        args = () if tested else (Constant(match.kinds[0]),)
        local = values.bind(match.target, Method(method, args), type_)
        if local and not local.label and local.hint == self.routine.rule:
            local.hint = match.kinds[0] if len(match.kinds) == 1 else "token"

    def call(self, call: Call, values: Values, generator: str | None = None) -> None:
        args = tuple(values.held[arg] for arg in call.args)
        callee = self.conditions.routines[call.routine]
        name = callee.rule if call.level else callee.name
        if call.level:
            args += (Constant(call.level),)
        invoke = Invoke(generator or self.functions[name], args, bool(generator))
        routines = self.conditions.routines
        local = values.bind(call.target, invoke, routines[name].result.type)
        # After inlining, the target may be named for a rule that only passed this one on.
        if local and not local.label and local.hint in routines and not callee.helper:
            local.hint = callee.rule

    def fork(self, fork: Fork, values: Values, after: Live, known: int) -> None:
        """A fork that code follows: each path leaves the live values in the same variables."""
        before = self.liveness.before((fork,), after)
        needed = before if fork.loops else after
        if fork.loops and any(stops(branch.steps) for branch in fork.branches):
            needed |= after
        changed = {v: anew for v, anew in written((fork,)).items() if v in needed}
        outer = dict(values.homes)
        for var, anew in changed.items():
            if anew:
                values.make_home(var, before, TEXT if var in values.texts else var.type)
            else:
                values.homes[var] = values.local(var, before)
        if fork.loops:
            way_out = WayOut(after, tuple(var for var in changed if var in after))
            kept = [var for var in changed if var in before]
            ending = Ending(lambda inner: inner.go_home(kept), way_out=way_out)
            inner = values.branch()
            inner.here = None
            decided = self.liveness.before((replace(fork, head=()),), after) | before
            decided = decided.union(
                *(self.liveness.before(b.steps, before) for b in fork.branches)
            )
            self.run(fork.head, inner, decided, UNKNOWN, None)
            choice = self.choose(
                fork.branches, inner, before, UNKNOWN, ending, fork.head
            )
            values.code.append(While(self.loop_test(fork), (*inner.code, choice)))
            values.held, values.least = inner.held, inner.least
            values.held.update({v: values.homes[v] for v in changed if v not in before})
        else:
            ending = Ending(lambda inner: inner.go_home(changed))
            values.code.append(self.choose(fork.branches, values, after, known, ending))
            values.held.update({var: values.homes[var] for var in changed})
        values.homes = outer

    def loop_test(self, loop: Fork) -> Expr | None:
        again = tuple(branch for branch in loop.branches if not branch.exit)
        if loop.head or len(again) <= _WIDE_LOOP or not _ends_by_default(loop):
            return None
        return self.conditions.starts((Fork(again),), self.routine.name, Use.CONTINUES)

    def choose(
        self,
        branches: Collection[Branch],
        values: Values,
        live: Live,
        known: int,
        ending: Ending,
        head: Steps = (),
    ) -> If:
        def body(branch: Branch, known: int) -> Block:
            if branch.exit:
                return (Break(),)
            own = branch.guards.own if branch.guards else ()
            steps = tuple(step for step in branch.steps if step not in own)
            return self.run(steps, values.branch(), live, known, ending)

        cases = []
        *tested, last = branches
        for branch in tested:
            steps = branch.until_next_choice(head)
            opening = self.sets.opening(steps)
            test = self.conditions.branch(branch, steps, self.routine.name)
            if branch.guards:
                test = all_of(test, self.guard_test(branch.guards, steps, values))
            taken = opening.first
            if opening.passes:
                taken = UNKNOWN
                if branch.test and not branch.test.shared:
                    taken = branch.test.yes
            cases.append(Case(test, body(branch, known & taken)))
            is_sure = not branch.level and not branch.guards
            if branch.test and not branch.test.shared and is_sure:
                known &= ~taken
        opening = self.sets.opening(last.steps)
        may_fail = known & ~opening.first and not opening.passes
        if may_fail and not self.checks_itself(last.steps):
            test = self.conditions.starts(last.steps, self.routine.name)
            cases.append(Case(test, body(last, known & opening.first)))
            return If(tuple(cases), (Fail(),))
        return If(tuple(cases), body(last, known))

    def checks_itself(self, steps: Steps) -> bool:
        """Whether a last branch needs no test, as its first call or fork makes one."""
        index = first_reading(steps)
        first = steps[index]
        if isinstance(first, Guard):
            return not has_action(steps[:index])
        if isinstance(first, Fork):
            return not has_action(steps)
        if not isinstance(first, Call):
            return False
        callee = self.conditions.routines[first.routine]
        if callee.role is Role.FINISHER and has_action(steps[:index] + callee.steps):
            return self.checks_itself(steps[:index] + callee.steps)
        return True

    def returns_early(self, fork: Fork, rest: Steps, values: Values) -> bool:
        """`?sum: term ("+" term)*` mostly returns its one term, and needs no list then.

        Adds that early return, if the fork and the steps after it have this form.
        """
        make = rest[-1] if rest else None
        *taking, skip = fork.branches
        if not isinstance(make, Compute) or not isinstance(make.operation, MakeNode):
            return False
        if not make.operation.collapse or make.target is not self.routine.result:
            return False
        if fork.head or skip.steps or not all(map(_is_span, rest[:-1])):
            return False
        held = values.held.get(make.args[0])
        if not isinstance(held, Listing) or len(held.items) != 1:
            return False
        if isinstance(held.items[0], Spread):
            return False
        if not all(map(self.is_decided_by_first, taking)):
            return False
        test = self.conditions.starts(
            (Fork(tuple(taking)),), self.routine.name, Use.CONTINUES
        )
        values.code.append(If((Case(negate(test), (Return(held.items[0]),)),)))
        return True

    def is_decided_by_first(self, branch: Branch) -> bool:
        if not branch.test or branch.test.shared or branch.guards:
            return False
        return not self.sets.nullable(branch.steps)

    def note_second_child(
        self, taking: tuple[Branch, ...], rest: Steps, values: Values, after: Live
    ) -> None:
        """Past the early return, a node needs no test for having only one child."""
        make = rest[-1]
        assert isinstance(make, Compute)
        children = make.args[0]
        if all(_appends(branch.steps, children) for branch in taking):
            values.least[values.local(children, after)] = 2


def _ends_by_default(loop: Fork) -> bool:
    """Whether the loop is left, with nothing to do, at a token that starts no branch."""
    return any(branch.exit for branch in loop.branches)


def _is_span(step: object) -> bool:
    return isinstance(step, Compute) and step.operation in SPANS


def _appends(steps: Steps, target: Var) -> bool:
    computes = (step for step in steps if isinstance(step, Compute))
    return any(s.operation is Op.APPEND and s.target is target for s in computes)


def _is_copy(step: object) -> bool:
    return isinstance(step, Compute) and step.operation is Op.COPY


def _fail_if(test: Expr) -> If:
    return If((Case(test, (Fail(),)),))


def _only_text(steps: Steps, result: Var) -> frozenset[Var]:
    """Tokens that only actions use, and only as `label.text`: those need no Token."""
    tokens: set[Var] = set()
    others = {result}
    for step in walk(steps):
        if isinstance(step, Match) and step.target:
            tokens.add(step.target)
        elif isinstance(step, Guard):
            others.update(step.args)
        elif isinstance(step, Call | Compute):
            if step.target:
                others.add(step.target)
            if isinstance(step, Compute) and isinstance(step.operation, RunAction):
                action = read_action(step.operation.code.code)
                labels = step.operation.labels
                for label, var in zip(labels, step.args, strict=True):
                    if not action.reads_only_text(label, labels):
                        others.add(var)
            else:
                others.update(step.args)
    return frozenset(tokens - others)

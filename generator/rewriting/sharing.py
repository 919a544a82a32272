"""Reading a common prefix once, for several branches that each need their own values."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable
from dataclasses import replace

from ..ir.liveness import written
from ..ir.steps import (
    SPANS,
    Call,
    Compute,
    Fork,
    Guard,
    Match,
    Op,
    Step,
    Steps,
    Var,
    first_reading,
    has_action,
    stops,
    substitute,
    walk,
)


def shape(step: Step) -> Hashable:
    """What a step reads, apart from what it binds and builds."""
    match step:
        case Match(_, kinds):
            return frozenset(kinds)
        case Call():
            return replace(step, target=None)
        case Fork(branches, head):
            return (
                shapes(head),
                *((b.exit, b.in_loop, b.level, shapes(b.steps)) for b in branches),
            )
    return step


def first_shape(steps: Steps) -> Hashable:
    index = first_reading(steps)
    return shape(steps[index]) if index < len(steps) else None


def signature(steps: Steps, private: Collection[Var]) -> Hashable:
    """Equal for steps that differ only in which private variables they use."""
    numbers: dict[Var, int] = {}

    def name(var: Var | None) -> Hashable:
        if var is None or var not in private:
            return var
        return numbers.setdefault(var, len(numbers)), var.type

    def describe(step: Step) -> Hashable:
        match step:
            case Compute(target, operation, args):
                return name(target), operation, tuple(map(name, args))
            case Match(target) | Call(target):
                return name(target), shape(step)
            case Fork(branches, head):
                bodies = (head, *(branch.steps for branch in branches))
                return shape(step), *(tuple(map(describe, body)) for body in bodies)
        return step

    return tuple(map(describe, steps))


def temporaries(steps: Steps) -> set[Var]:
    """Variables that the steps set, then use up."""
    assigned: set[Var] = set()
    outer: set[Var] = set()
    used: set[Var] = set()
    for step in walk(steps):
        if isinstance(step, Compute | Call | Guard):
            outer.update(arg for arg in step.args if arg not in assigned)
            used.update(step.args)
        if isinstance(step, Compute | Call | Match) and (var := step.target):
            if isinstance(step, Compute) and step.mutates and var not in assigned:
                outer.add(var)
            assigned.add(var)
            used.discard(var)
    return {var for var in (assigned & used) - outer if not var.label}


def share(
    bodies: list[Steps], allowed: Callable[[Step], bool], acting: Collection[str]
) -> tuple[Steps, list[Steps]]:
    """The longest prefix that can be read once, and what is left of each body.

    `acting` are the routines that can run an action or a guard. An action is never moved
    past either, nor run for a branch that may not be taken.
    """
    prefix: Steps = ()
    while len({first_shape(body) for body in bodies}) == 1:
        cuts = [first_reading(body) + 1 for body in bodies]
        if cuts[0] > len(bodies[0]) or not allowed(step := bodies[0][cuts[0] - 1]):
            break
        if stops((step,)):
            break  # what a branch has yet to compute couldn't follow it
        fronts = [body[:cut] for body, cut in zip(bodies, cuts, strict=True)]
        if any(map(_computes_arguments, fronts)):
            break
        acts = isinstance(step, Guard) or (
            isinstance(step, Call) and step.routine in acting
        )
        if isinstance(step, Fork) or (acts and any(map(has_action, fronts))):
            shared = _in_step(fronts)
        else:
            shared = _postponed(fronts)
        if shared is None:
            break
        prefix += shared[0]
        bodies = [
            front + body[cut:]
            for front, body, cut in zip(shared[1], bodies, cuts, strict=True)
        ]
    return prefix, bodies


def _computes_arguments(steps: Steps) -> bool:
    """A step that is handed its branch's own values can't replace another branch's."""
    own = written(steps)
    return any(
        arg in own for s in walk(steps) if isinstance(s, Call | Guard) for arg in s.args
    )


def shapes(steps: Steps) -> tuple[Hashable, ...]:
    return tuple(shape(step) for step in steps if not isinstance(step, Compute))


def _postponed(fronts: list[Steps]) -> tuple[Steps, list[Steps]]:
    """Read the step, and leave what each branch computes before it until afterwards.
    Only offsets can't wait.
    """
    early: dict[Hashable, Compute] = {}
    later = []
    for front in fronts:
        aliases: dict[Var, Var] = {}
        waiting: Steps = ()
        for step in front[:-1]:
            assert isinstance(step, Compute)
            args = tuple(aliases.get(arg, arg) for arg in step.args)
            if step.operation in (Op.HERE, *SPANS):
                now = Compute(replace(step.target), step.operation, args)
                now = early.setdefault((step.operation, args), now)
                args = (now.target,)
                step = Compute(step.target, Op.COPY, args)
            if step.operation is Op.COPY:
                aliases[step.target] = args[0]
            waiting += (step,)
        later.append(waiting)
    reading, copies = _once([front[-1] for front in fronts])
    return (*early.values(), reading), [
        a + b for a, b in zip(later, copies, strict=True)
    ]


def _once(steps: list[Step]) -> tuple[Step, list[Steps]]:
    """One step for several alike, and the copies that hand its value to each."""
    first = steps[0]
    targets = [s.target if isinstance(s, Match | Call) else None for s in steps]
    bound = [target for target in targets if target]
    if not bound or not isinstance(first, Match | Call):
        return first, [() for _ in steps]
    var = replace(min(bound, key=lambda target: not target.label))
    copies = [(Compute(t, Op.COPY, (var,)),) if t else () for t in targets]
    return replace(first, target=var), list(copies)


def _in_step(fronts: list[Steps]) -> tuple[Steps, list[Steps]] | None:
    """Compute every branch's values as the step is read, in variables of their own,
    which a branch takes over once it is chosen. Branches that compute alike share.
    """
    variants: dict[Hashable, tuple[Steps, list[Var]]] = {}
    handovers = []
    for front in fronts:
        steps, handover = _privately(front)
        private = [step.args[0] for step in handover]
        key = signature(steps, set(private))
        _, shared = variants.setdefault(key, (steps, private))
        handovers.append(substitute(handover, dict(zip(private, shared, strict=True))))
    distinct = [steps for steps, _ in variants.values()]
    if len(distinct) == 1:
        return distinct[0], handovers
    if any(map(has_action, distinct)):
        return None
    return _interleaved([_unaliased(steps) for steps in distinct]), handovers


def _privately(steps: Steps) -> tuple[Steps, tuple[Compute, ...]]:
    """The steps writing only new variables, and the steps that copy those back."""
    names: dict[Var, Var] = {}
    setup: Steps = ()
    handover: tuple[Compute, ...] = ()
    for outer in steps:
        used_up = temporaries((outer,))
        for step in walk((outer,)):
            var = step.target if isinstance(step, Compute | Match | Call) else None
            if var is None or var in names:
                continue
            private = names[var] = replace(var)
            mutates = isinstance(step, Compute) and step.mutates
            first = (
                Compute(private, Op.LIST)
                if mutates
                else Compute(private, Op.COPY, (var,))
            )
            # Where nothing needs the old value, this copy is dropped as dead.
            may_keep = step is not outer and var not in used_up
            if mutates or may_keep or _read_first(var, steps):
                setup += (first,)
            handover += (Compute(var, Op.EXTEND if mutates else Op.COPY, (private,)),)
    return setup + substitute(steps, names), handover


def _read_first(var: Var, steps: Steps) -> bool:
    for step in walk(steps):
        if isinstance(step, Compute | Call | Guard) and var in step.args:
            return True
        if isinstance(step, Compute | Match | Call) and step.target is var:
            break
    return False


def _unaliased(steps: Steps) -> Steps:
    """Give each list that is added to a copy of its own."""
    grown = {s.target for s in walk(steps) if isinstance(s, Compute) and s.mutates}
    found: Steps = ()
    for step in steps:
        if (
            isinstance(step, Compute)
            and step.operation is Op.COPY
            and step.target in grown
        ):
            found += (Compute(step.target, Op.LIST), replace(step, operation=Op.EXTEND))
        else:
            found += (step,)
    return found


def _interleaved(bodies: list[Steps]) -> Steps:
    """Bodies of one shape as one, with the computations of all."""
    found: Steps = ()
    while True:
        cuts = [first_reading(body) for body in bodies]
        for body, cut in zip(bodies, cuts, strict=True):
            found += body[:cut]
        if cuts[0] == len(bodies[0]):
            return found
        steps = [body[cut] for body, cut in zip(bodies, cuts, strict=True)]
        if forks := [step for step in steps if isinstance(step, Fork)]:
            branches = (
                replace(
                    alike[0], steps=_interleaved([branch.steps for branch in alike])
                )
                for alike in zip(*(fork.branches for fork in forks), strict=True)
            )
            found += (Fork(tuple(branches), _interleaved([f.head for f in forks])),)
        else:
            reading, copies = _once(steps)
            found += (reading, *(copy for own in copies for copy in own))
        bodies = [body[cut + 1 :] for body, cut in zip(bodies, cuts, strict=True)]

"""Recursion that no single loop can express, as functions that don't nest.

In right recursion, each rule of the cycle has a `begin_` function. Where the rule ends in a recursive call,
that returns a `Tail` in place of a value: what to read next, and a `build_` function to
hand the result to. The support code's `read_chain` follows these in a loop. Text that
doesn't recurse, which is most, pays only for that one call.

Where a rule reads on after the call, it has to be a generator, which costs more.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..ir.liveness import Live
from ..ir.steps import Call, Steps, Var, left_edge
from .bodies import UNKNOWN, Body, Ending
from .code import (
    Annotation,
    Assign,
    Block,
    Draft,
    Expr,
    Invoke,
    Local,
    Partial,
    Return,
    Support,
    descend,
    swap,
)
from .docstrings import wrap
from .lists import only_splices
from .names import identifier
from .tidying import tidy
from .values import Values

_TAIL = Annotation("Tail", from_support=True)


@dataclass(frozen=True)
class Continuation:
    """A `block` that returns a value, given the `last` one read and those `saved` before."""

    saved: tuple[Local, ...]
    last: Local
    block: Block

    @property
    def is_trivial(self) -> bool:
        return self.block == (Return(self.last),)


def as_chain(
    body: Body, whole: Draft, beginnings: dict[str, str], splices: bool
) -> list[Draft]:
    """The functions of a routine, given its own as yet without a body.

    `beginnings` names the `begin_` function of each routine in the cycle, and `splices`
    says whether one of them splices the value of its recursive call.
    """
    routine, conditions = body.routine, body.conditions
    first_steps = list(left_edge(body.steps, body.sets.nullable))
    builders: list[Draft] = []

    def recurse(values: Values, call: Call, rest: Steps) -> None:
        begin = beginnings[call.routine]
        args = tuple(values.held[arg] for arg in call.args)
        tail: tuple[Expr, ...] = (Partial(begin, args),)
        after = continuation(body, values, (call, *rest), routine.result)
        if not after.is_trivial:
            name = conditions.namespace.claim(f"build_{identifier(routine.title)}")
            callee = conditions.routines[call.routine]
            doc = (
                f"The value of {routine.title}, given that of its last {callee.title}."
            )
            parameters = (*after.saved, after.last)
            builder = Draft(
                name, parameters, whole.returns, tuple(wrap(doc)), after.block
            )
            builders.append(_with_own_variables(builder))
            tail += (Partial(name, after.saved),)
        elif any(step is call for step in first_steps):
            # A cycle can't consist of such calls alone, as it would be left recursion.
            values.code.append(Return(Invoke(begin, args)))
            return
        kind = "SplicedTail" if only_splices(call, rest, routine.result) else "Tail"
        values.code.append(Return(Support(kind, tail)))

    ending = Ending(body.returning.finish, beginnings, recurse)
    block = body.run(body.steps, body.start(), body.result, UNKNOWN, ending)
    name = beginnings[routine.name]
    doc = f"Reads {routine.title} up to its recursion, for `read_chain` to go on."
    begin = Draft(
        name, whole.parameters, whole.returns.or_(_TAIL), tuple(wrap(doc)), block
    )
    reader = "read_spliced_chain" if splices else "read_chain"
    entry = Return(Support(reader, (Invoke(name, whole.parameters),)))
    return [_with_own_variables(replace(whole, block=(entry,))), begin, *builders]


def continuation(body: Body, values: Values, steps: Steps, result: Var) -> Continuation:
    """The steps are a call, and what is computed after it to give `result`."""
    call, *rest = steps
    assert isinstance(call, Call)
    callee = body.conditions.routines[call.routine]
    # The callee may be this routine, whose result a dropped value must not replace.
    target = call.target or replace(callee.result)
    last = Local(target.hint, callee.result.type, target.label)
    after = values.branch()
    after.held[target], after.here, after.homes = last, None, {}
    ending = Ending(lambda v: v.code.append(Return(v.held[result])))
    block = tidy(body.run(tuple(rest), after, Live([result]), UNKNOWN, ending))
    saved = tuple(local for local in _inputs(block) if local is not last)
    return Continuation(saved, last, block)


def as_generator(body: Body, whole: Draft, generators: dict[str, str]) -> list[Draft]:
    """Each call of one of `generators` is yielded, for `run_steps` to make."""
    body.generators = generators
    block = body.run(body.steps, body.start(), body.result, UNKNOWN, body.returning)
    name = generators[body.routine.name]
    returns = Annotation(
        "Generator", (Annotation("Any"), Annotation("Any"), whole.returns)
    )
    doc = f"Reads {body.routine.title}, and yields its recursive calls to `run_steps`."
    steps = Draft(name, whole.parameters, returns, tuple(wrap(doc)), block)
    entry = Return(Support("run_steps", (Invoke(name, whole.parameters),)))
    return [_with_own_variables(replace(whole, block=(entry,))), steps]


def _inputs(block: Block) -> list[Local]:
    """The variables that a block without branches reads before it has set them."""
    inputs: dict[Local, None] = {}
    assigned = set()
    for statement in block:
        reads = statement.value if isinstance(statement, Assign) else statement
        for code in descend(reads) if reads else ():
            if isinstance(code, Local) and code not in assigned:
                inputs[code] = None
        if isinstance(statement, Assign):
            assigned.add(statement.target)
    return list(inputs)


def _with_own_variables(draft: Draft) -> Draft:
    """Variables are named a function at a time, so two functions can't share one."""
    mentioned = descend(*draft.parameters, *draft.block)
    copies = {code: replace(code) for code in mentioned if isinstance(code, Local)}
    block = draft.block
    for local, copy in copies.items():
        block = tuple(swap(statement, local, copy) for statement in block)
    parameters = tuple(copies[local] for local in draft.parameters)
    return replace(draft, parameters=parameters, block=block)

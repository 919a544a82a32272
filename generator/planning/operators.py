"""The function of an operator table that has prefix or `%right` operators.

Precedence climbing reads an operator's last operand by a recursive call. For these operators
the calls would nest once for each item of a chain such as `- - - x` or `a = b = c`. So such
an operator is put aside instead, and the function starts again at its operand's level.

`waiting` is a tuple of what the latest such operator needs to build its value, and ends
with the `waiting` before it. Unlike a list, that costs nothing while no operator waits.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..analysis.decisions import numbered
from ..grammar.value_types import ANY
from ..ir.liveness import written
from ..ir.steps import (
    Call,
    Fork,
    Match,
    Routine,
    Steps,
    Wait,
    first_reading,
    last_reading,
    walk,
)
from .bodies import UNKNOWN, Body
from .chains import Continuation, continuation
from .code import (
    Assign,
    Block,
    Break,
    Case,
    Constant,
    Continue,
    Expr,
    Global,
    HasTag,
    If,
    Local,
    Not,
    Return,
    Row,
    Statement,
    Unpack,
    While,
    descend,
    swap,
)
from .tidying import leaves
from .values import Values

_LEVEL = Global("level")


@dataclass(frozen=True)
class _Operator:
    """`kept` are the variables that the loop over operators needs back."""

    kept: tuple[Expr, ...]
    after: Continuation

    @property
    def own(self) -> list[Local]:
        """The other variables that its value is built from."""
        return [local for local in self.after.saved if local not in self.kept]


def table_steps(table: Routine, operand: Routine) -> Steps:
    """A table reads its first operand itself, and the others by calling itself.

    The calls that can form a chain are marked as ones that an operator `waits` for.
    """
    index = first_reading(table.steps)
    loop = table.steps[index + 1]
    assert isinstance(loop, Fork)
    operators = (replace(b, steps=_marked(b.steps, b.level)) for b in loop.branches)
    prefixes = _marked(operand.steps, None)
    rest = table.steps[index + 2 :]
    return (*table.steps[:index], *prefixes, Fork(tuple(operators)), *rest)


def has_chains(steps: Steps) -> bool:
    return bool(_waiting_calls(steps))


def _waiting_calls(steps: Steps) -> list[Call]:
    return [step for step in walk(steps) if isinstance(step, Call) and step.waits]


def _marked(steps: Steps, level: int | None) -> Steps:
    """Mark each last operand that can hold an operator of its own `level`, if it has one."""
    last = last_reading(steps)
    step = steps[last] if last >= 0 else None
    before, after = steps[:last], steps[last + 1 :]
    if isinstance(step, Call) and step.level and level in (None, step.level):
        return (
            *before,
            replace(step, waits=Wait.INFIX if level else Wait.PREFIX),
            *after,
        )
    if isinstance(step, Fork) and not step.loops:
        fork = step.map(lambda body: _marked(body + after, level))
        if has_chains((fork,)):
            return (*before, Fork(fork.branches))
    return steps


def as_table(body: Body) -> Block:
    """The statements of the table's function."""
    return _Table(body).block()


class _Table:
    def __init__(self, body: Body) -> None:
        self.body = body
        assert body.routine.operand
        self.value = body.conditions.routines[body.routine.operand].result
        end = max(i for i, step in enumerate(body.steps) if isinstance(step, Fork))
        # What the loop needs to go on from an operator's value, such as where that starts.
        live = body.liveness.before(body.steps[end:], body.result) - {self.value}
        self.kept = [var for var in written(body.steps[:end]) if var in live]
        self.waiting = Local("waiting", ANY)
        self.has_tags = len(_waiting_calls(body.steps)) > 1
        self.operators: dict[str, _Operator] = {}  # by their tags

    def block(self) -> Block:
        body, values = self.body, self.body.start()
        body.wait = self.wait
        *operand, loop, ending = body.run(
            body.steps, values, body.result, UNKNOWN, body.returning
        )
        assert isinstance(loop, While) and isinstance(ending, Return)
        left = ending.value
        assert isinstance(left, Local)
        *cases, last = (
            Case(HasTag(self.waiting, tag), self.resume(operator, left))
            for tag, operator in self.operators.items()
        )
        at_exit = If((Case(Not(self.waiting), (ending,)), *cases), last.body)
        rounds = While(None, (*operand, _with_exit(loop, at_exit)))
        return (Assign(Constant(None), self.waiting), rounds)

    def wait(self, values: Values, steps: Steps, index: int) -> None:
        """Put an operator aside, where the step of this index would read its operand."""
        call = steps[index]
        assert isinstance(call, Call)
        after = continuation(self.body, values, steps[index:], self.value)
        kept = tuple(values.held[var] for var in self.kept)
        operator = _Operator(kept, after)
        tag = numbered(self.first_symbol(steps[:index]), self.operators)
        self.operators[tag] = operator
        tags = (Constant(tag),) if self.has_tags else ()
        entry = Row((*tags, _LEVEL, *kept, *operator.own, self.waiting))
        values.code += [
            Assign(entry, self.waiting),
            Unpack(Constant(call.level), (_LEVEL,)),
            Continue() if call.waits is Wait.PREFIX else Break(),
        ]

    def resume(self, operator: _Operator, left: Local) -> Block:
        """Give the operand in `left` to the operator, and leave its value there."""
        after = operator.after
        *block, returning = after.block
        assert isinstance(returning, Return)
        block.append(Assign(returning.value, left))
        # New variables, so that their names stay free for the operators in between.
        own = [local if local is left else replace(local) for local in operator.own]
        for old, new in zip(operator.own, own, strict=True):
            block = [swap(statement, old, new) for statement in block]
        tags = (Local("_tag", ANY, label=True),) if self.has_tags else ()
        unpack = Unpack(
            self.waiting, (*tags, _LEVEL, *operator.kept, *own, self.waiting)
        )
        if after.is_trivial:
            return (unpack,)
        if after.last not in descend(*block):
            return (unpack, *block)
        return (Assign(left, after.last), unpack, *block)

    def first_symbol(self, steps: Steps) -> str:
        """The first token or rule that the steps mention, or else the table's name."""
        for step in walk(steps):
            if isinstance(step, Match):
                return step.kinds[0]
            if isinstance(step, Call):
                return self.body.conditions.routines[step.routine].rule
        return self.body.routine.rule


def _with_exit(loop: While, at_exit: Statement) -> While:
    """The loop over operators, doing this where it would end."""
    (choice,) = loop.body
    assert isinstance(choice, If) and choice.otherwise == (Break(),)
    if not loop.test:
        return While(None, (If(choice.cases, (at_exit,)),))
    cases = tuple(Case(case.test, _going_on(case.body)) for case in choice.cases)
    return While(None, (If((Case(loop.test, (If(cases),)),)), at_exit))


def _going_on(block: Block) -> Block:
    return block if leaves(block) else (*block, Continue())

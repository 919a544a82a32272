"""Rules as steps: the form that rewrites change and that code is planned from.

Some steps read input, and `Compute` steps build values from what those bound. A rewrite
moves both kinds together, so the author's tree comes out with no fix-up pass.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import Literal

from ..grammar import model
from ..grammar.notation import show
from ..grammar.value_types import Type
from ..graphs import reachable
from ..source import Position


@dataclass(frozen=True, eq=False)
class Var:
    """`hint` is what to call it; a `label` is the author's own word."""

    hint: str
    type: Type
    label: bool = False


class Op(Enum):
    COPY = auto()
    NONE = auto()
    TUPLE = auto()
    LIST = auto()  # a new, empty list
    APPEND = auto()  # to the target
    EXTEND = auto()  # a list's items, to the target
    SPLICE = auto()  # a node's children, to the target
    SPLICE_IF_NODE = auto()  # the same, or the value itself if it is no Node
    LABELS = auto()  # those of a Node whose children are about to be spliced
    HERE = auto()  # the position of the next token
    SPAN = auto()  # from a position to the end of the last token read; if empty, there
    LEADING_SPAN = auto()  # the same, but if empty, at the position
    EMPTY_SPAN = auto()  # of no text, at a position
    ENCLOSED = auto()  # an only child, and the span of the rule that it replaces


SPANS = (Op.SPAN, Op.LEADING_SPAN)


@dataclass(frozen=True)
class MakeNode:
    """Takes the children, their labels if it is `labelled`, and the span if the children
    can't tell it. With `keeps_source`, a node that gets its span gets the source too.
    With `span_if_childless`, any children can tell the span, but there may be none.
    """

    name: str
    collapse: bool = False
    labelled: bool = False
    keeps_source: bool = False
    span_if_childless: bool = False


@dataclass(frozen=True)
class Tag:
    """Takes a child, and pairs it with its label."""

    label: str


@dataclass(frozen=True)
class MakeClass:
    """Takes the fields, then the span."""

    name: str
    keeps_source: bool = False


@dataclass(frozen=True)
class RunAction:
    """Takes the values of `labels`."""

    code: model.Python
    labels: tuple[str, ...]


@dataclass(frozen=True)
class Schedule:
    """Tells the module's agenda where actions belong, if they can't run as they are met."""

    method: Literal["mark", "rewind", "resume"]


@dataclass(frozen=True)
class ForgetVerdicts:
    """Before an action: what guards have said about the next token may change."""


Effect = RunAction | Schedule | ForgetVerdicts


@dataclass(frozen=True)
class Compute:
    target: Var
    operation: Op | MakeNode | MakeClass | Tag | Effect
    args: tuple[Var, ...] = ()

    @property
    def mutates(self) -> bool:
        return self.operation in (Op.APPEND, Op.EXTEND, Op.SPLICE, Op.SPLICE_IF_NODE)


@dataclass(frozen=True)
class Match:
    """Read one token of any of these kinds."""

    target: Var | None
    kinds: tuple[str, ...]


class Wait(Enum):
    """The kind of operator that is put aside while its operand is read."""

    PREFIX = auto()
    INFIX = auto()


@dataclass(frozen=True)
class Call:
    """In an operator table, an operand takes only operators of `level` and tighter.

    A `closed` one is an operand whose extent decides what `%nonassoc` forbids.
    """

    target: Var | None
    routine: str
    args: tuple[Var, ...] = ()
    level: int = 0
    closed: bool = False
    waits: Wait | None = None  # only planning sets this


@dataclass(frozen=True)
class Restriction:
    """The next token is not one of `kinds`; or with `only`, it is.

    One that isn't `checked` needs no code, as an earlier branch has taken those tokens.
    """

    kinds: tuple[str, ...]
    only: bool = False
    checked: bool = True


@dataclass(frozen=True)
class Guard:
    """The author's condition, which takes the values of `labels`.

    Its copies share its `name`, and no other guard has that.
    """

    name: str
    rule: str
    written: model.Guard
    labels: tuple[str, ...] = ()
    args: tuple[Var, ...] = ()


@dataclass(frozen=True)
class Stop:
    """Leave the innermost loop, which has no head. It is the last step on its path."""


@dataclass(frozen=True)
class Origin:
    """What the author wrote for a branch. `skips` means going past an option or loop.

    `guards` names those that it can start with, directly or through rules.
    """

    rule: str
    subject: model.Alternative | model.Expr
    skips: bool = False
    guards: frozenset[str] = frozenset()

    @property
    def position(self) -> Position:
        return self.subject.position

    def has(self, guard: Guard) -> bool:
        """Whether the guard is written here, rather than in a rule that this uses."""
        subject = self.subject
        items = subject.items if isinstance(subject, model.Alternative) else (subject,)
        return any(expr is guard.written for expr in model.walk(*items))

    @property
    def text(self) -> str:
        subject = self.subject
        if isinstance(subject, model.Alternative):
            subject = model.Sequence(subject.items)
        return show(subject, plain=True)

    @property
    def summary(self) -> str:
        """Short, so that most edits leave it as it is."""
        words = self.text.split()
        if len(words) > 4:
            words[4:] = ["..."]
        text = " ".join(words)
        return f"no {text}" if self.skips else text


@dataclass(frozen=True)
class LookaheadTest:
    """Take the branch on a token in `yes`, and not on one in `no`. On a token of a
    `shared` class, ask its test about the token after. Any other token is an error.
    """

    yes: int
    no: int
    shared: tuple[tuple[int, LookaheadTest], ...] = ()

    @property
    def depth(self) -> int:
        return 1 + max((test.depth for _, test in self.shared), default=0)

    @property
    def size(self) -> int:
        return 1 + sum(test.size for _, test in self.shared)


ANY_TOKEN = -1  # as a mask


@dataclass(frozen=True)
class GuardCase:
    """Before a token in `mask`, all the guards of one of the `options` must hold."""

    mask: int
    options: tuple[tuple[Guard, ...], ...]


@dataclass(frozen=True)
class GuardTest:
    """The guards that decide whether a branch is taken, where its tokens fit.

    The branch's `own` guards are its first steps, and the test takes their place. Those of
    the `cases` lie inside its first group or rule, which comes to them again.
    """

    own: tuple[Guard, ...]
    cases: tuple[GuardCase, ...]
    name: str = ""

    @property
    def is_one_guard(self) -> bool:
        return len(self.own) == 1 and not self.cases

    @property
    def inner(self) -> list[Guard]:
        options = (option for case in self.cases for option in case.options)
        return [guard for option in options for guard in option]


@dataclass(frozen=True, eq=False)
class Branch:
    """An `exit` branch leaves its loop and has no steps. `level` is an operator's.
    A loop that is left by a `Stop` may lack an exit, so its branches are marked `in_loop`.

    Once decided, every branch but the last has a `test`, or else backtracks under the
    name `attempt`. It may have `guards` to pass as well. If it is `greedy`, they decide
    even against a caller that would go on with the same guards.
    """

    steps: Steps
    origin: Origin
    exit: bool = False
    level: int = 0
    test: LookaheadTest | None = None
    attempt: str | None = None
    guards: GuardTest | None = None
    greedy: bool = False
    in_loop: bool = False

    def until_next_choice(self, head: Steps) -> Steps:
        """Its steps, and then its loop's `head` if it repeats the loop."""
        return self.steps if self.exit else self.steps + head


@dataclass(frozen=True, eq=False)
class Fork:
    """Run `head`, then one branch. A loop does so again until its exit or a `Stop`.

    Earlier branches are preferred. Only a loop has a head.
    """

    branches: tuple[Branch, ...]
    head: Steps = ()

    @cached_property
    def loops(self) -> bool:
        return any(branch.exit or branch.in_loop for branch in self.branches)

    def map(self, change: Callable[[Steps], Steps]) -> Fork:
        return Fork(self.map_branches(change).branches, change(self.head))

    def map_branches(self, change: Callable[[Steps], Steps]) -> Fork:
        branches = (replace(b, steps=change(b.steps)) for b in self.branches)
        return Fork(tuple(branches), self.head)


Step = Compute | Match | Call | Restriction | Guard | Stop | Fork
Steps = tuple[Step, ...]


class Role(Enum):
    """Why a rewrite made a helper routine."""

    NONEMPTY = auto()  # its owner, without the empty sentence
    AFTER_CORNER = auto()  # the rest of a left-recursive rule, after a leading rule
    OPERAND = auto()  # of an operator table
    FINISHER = auto()  # the rest of a rule, after a prefix that its caller has read


@dataclass(frozen=True)
class Helper:
    """Identifies a routine that a rewrite made for the routine `owner`.

    `detail` tells apart an owner's helpers that have the same role.
    """

    owner: str
    role: Role
    detail: str | int = ""

    @property
    def name(self) -> str:
        """An opaque key. No rule has it, as no rule's name holds a line break."""
        return f"\n{self!r}"


@dataclass(frozen=True, eq=False)
class Routine:
    """One rule, named as the author named it, or a `helper` that a rewrite made for it.

    `name` is its key in `Routines`, and `title` is what people are shown. An operator
    table is a call of its `operand` helper and then a loop over operators.
    """

    name: str
    origin: Origin
    steps: Steps
    result: Var
    parameters: tuple[Var, ...] = ()
    operand: str | None = None
    helper: Helper | None = None
    qualifier: str = ""  # follows the rule's name in a helper's title
    purpose: str = ""  # a helper's docstring

    @property
    def rule(self) -> str:
        return self.origin.rule

    @property
    def role(self) -> Role | None:
        return self.helper.role if self.helper else None

    @property
    def title(self) -> str:
        return f"{self.rule} {self.qualifier}".rstrip() if self.helper else self.name

    def make_helper(
        self,
        helper: Helper,
        qualifier: str,
        steps: Steps,
        parameters: tuple[Var, ...] = (),
        purpose: str = "",
    ) -> Routine:
        """A helper of this routine, with the same result variable."""
        return Routine(
            helper.name,
            self.origin,
            steps,
            self.result,
            parameters,
            helper=helper,
            qualifier=f"{self.qualifier} {qualifier}".strip(),
            purpose=purpose,
        )

    @cached_property
    def callees(self) -> tuple[str, ...]:
        calls = (step for step in walk(self.steps) if isinstance(step, Call))
        return tuple(dict.fromkeys(call.routine for call in calls))


Routines = dict[str, Routine]


def callers(routines: Routines, names: Iterable[str]) -> dict[str, None]:
    """These routines, and all that can lead to a call of one."""
    called_by: dict[str, list[str]] = {name: [] for name in routines}
    for routine in routines.values():
        for callee in routine.callees:
            called_by[callee].append(routine.name)
    return reachable(names, called_by.__getitem__)


def walk(steps: Steps) -> Iterator[Step]:
    for step in steps:
        yield step
        if isinstance(step, Fork):
            yield from walk(step.head)
            for branch in step.branches:
                yield from walk(branch.steps)


def size(steps: Steps) -> int:
    return sum(not isinstance(step, Compute) for step in walk(steps))


def depth(steps: Steps) -> int:
    forks = (step for step in steps if isinstance(step, Fork))
    bodies = (body for f in forks for body in (f.head, *(b.steps for b in f.branches)))
    return max((1 + depth(body) for body in bodies), default=0)


def either(branches: list[Branch] | tuple[Branch, ...]) -> Steps:
    return branches[0].steps if len(branches) == 1 else (Fork(tuple(branches)),)


def first_reading(steps: Steps) -> int:
    """The index of the first step that isn't a `Compute`, or the length."""
    found = (i for i, step in enumerate(steps) if not isinstance(step, Compute))
    return next(found, len(steps))


def last_reading(steps: Steps) -> int:
    """The index of the last step that isn't a `Compute`, or -1."""
    return len(steps) - 1 - first_reading(steps[::-1])


def tail_calls(steps: Steps) -> Iterator[Call]:
    """Calls that nothing is read after. Operands aren't among them."""
    last = last_reading(steps)
    step = steps[last] if last >= 0 else None
    if isinstance(step, Call) and not step.level:
        yield step
    elif isinstance(step, Fork) and not step.loops:
        for branch in step.branches:
            yield from tail_calls(branch.steps)


def has_action(steps: Steps) -> bool:
    return any(
        isinstance(step, Compute) and isinstance(step.operation, Effect)
        for step in walk(steps)
    )


def has_guard(steps: Steps) -> bool:
    return any(isinstance(step, Guard) for step in walk(steps))


def left_edge(
    steps: Steps, nullable: Callable[[Steps], bool]
) -> Iterator[Match | Call]:
    """The matches and calls that can be reached without reading anything."""
    for step in steps:
        if isinstance(step, Match | Call):
            yield step
        elif isinstance(step, Fork):
            yield from left_edge(step.head, nullable)
            if nullable(step.head):
                for branch in step.branches:
                    yield from left_edge(branch.steps, nullable)
        if not nullable((step,)):
            break


def transform(steps: Steps, change: Callable[[Step], Step]) -> Steps:
    """Apply `change` to every step but the forks, which are all made anew."""
    return tuple(
        (
            s.map(lambda body: transform(body, change))
            if isinstance(s, Fork)
            else change(s)
        )
        for s in steps
    )


def rename(steps: Steps, new: Callable[[Var], Var]) -> Steps:
    def change(step: Step) -> Step:
        match step:
            case Compute(target, operation, args):
                return Compute(new(target), operation, tuple(map(new, args)))
            case Match(target, kinds):
                return Match(target and new(target), kinds)
            case Call(target, _, args):
                return replace(
                    step, target=target and new(target), args=tuple(map(new, args))
                )
            case Guard(args=args):
                return replace(step, args=tuple(map(new, args)))
        return step

    return transform(steps, change)


def substitute(steps: Steps, names: dict[Var, Var]) -> Steps:
    return rename(steps, lambda var: names.get(var, var))


def inline(call: Call, routine: Routine) -> Steps:
    """The routine's steps in place of a call, with variables of their own."""
    names = dict(zip(routine.parameters, call.args, strict=True))
    target = call.target or replace(routine.result)
    steps = rename(routine.steps, lambda var: names.setdefault(var, replace(var)))
    return (*steps, Compute(target, Op.COPY, (names[routine.result],)))


def unrolled(loop: Fork) -> list[Branch]:
    """The loop's first decision as plain branches, to follow its head."""
    return [
        Branch(() if b.exit else continued(b.steps, (loop,), ()), b.origin)
        for b in loop.branches
    ]


def rotated(loop: Fork) -> Fork:
    """What follows a loop's first head, as a loop without one: `("," a)*` in `a ++ ","`."""
    return Fork(
        tuple(replace(b, steps=b.until_next_choice(loop.head)) for b in loop.branches)
    )


def stops(steps: Steps) -> bool:
    """Whether the steps can leave the loop that they are in."""
    last = steps[-1] if steps else None
    if isinstance(last, Fork) and not last.loops:
        return any(stops(branch.steps) for branch in last.branches)
    return isinstance(last, Stop)


def continued(steps: Steps, onward: Steps, stopping: Steps) -> Steps:
    """With `stopping` in place of each `Stop`, and `onward` after each other path."""
    if not stops(steps):
        return steps + onward
    last = steps[-1]
    if isinstance(last, Fork):
        return (
            *steps[:-1],
            last.map_branches(lambda s: continued(s, onward, stopping)),
        )
    return steps[:-1] + stopping

"""The expressions and statements that a plan is made of. templates/code.jinja spells them.

Fields are listed in the order in which they are evaluated.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from ..grammar.value_types import ANY, Type


class Code:
    @property
    def form(self) -> str:
        return type(self).__name__


class Expr(Code):
    pass


class Statement(Code):
    pass


Block = tuple[Statement, ...]


@dataclass(eq=False)
class Local(Expr):
    """A variable. It gets its `name` last, when it is known which ones remain."""

    hint: str
    type: Type
    label: bool = False
    name: str = ""


@dataclass(frozen=True)
class Global(Expr):
    name: str


@dataclass(frozen=True)
class Constant(Expr):
    value: str | int | None


@dataclass(frozen=True)
class Attribute(Expr):
    """Of the parser."""

    name: str


@dataclass(frozen=True)
class Method(Expr):
    """Of the parser."""

    name: str
    args: tuple[Expr, ...] = ()


@dataclass(frozen=True)
class Invoke(Expr):
    """A call of a rule's function; with `yields`, one that `run_steps` is to make."""

    function: str
    args: tuple[Expr, ...] = ()
    yields: bool = False


@dataclass(frozen=True)
class Partial(Expr):
    """Such a function with its first arguments, to be called later."""

    function: str
    args: tuple[Expr, ...] = ()


@dataclass(frozen=True)
class HasTag(Expr):
    """Tests the first item of a tuple."""

    row: Local
    tag: str


@dataclass(frozen=True)
class Build(Expr):
    name: str
    args: tuple[Expr, ...]
    span: Expr | None = None
    labels: Expr | None = None
    source: Expr | None = None


@dataclass(frozen=True)
class Support(Expr):
    """A call of support code."""

    name: str
    args: tuple[Expr, ...] = ()


@dataclass(frozen=True)
class Pattern(Expr):
    """The text of a regex. As an argument, a long one needs no brackets of its own."""

    text: str
    is_argument: bool = False


@dataclass(frozen=True)
class CodePoints(Expr):
    """A string that is data rather than text."""

    text: str


@dataclass(frozen=True)
class Dictionary(Expr):
    entries: tuple[tuple[Expr, Expr], ...]


@dataclass(frozen=True)
class Listing(Expr):
    items: tuple[Expr, ...]


@dataclass(frozen=True)
class Row(Expr):
    items: tuple[Expr, ...]


@dataclass(frozen=True)
class Bag(Expr):
    items: tuple[Expr, ...]


@dataclass(frozen=True)
class Sum(Expr):
    items: tuple[Expr, ...]


@dataclass(frozen=True)
class Spread(Expr):
    items: Expr


@dataclass(frozen=True)
class Children(Expr):
    node: Expr


@dataclass(frozen=True)
class First(Expr):
    items: Expr


@dataclass(frozen=True)
class OnlyChildOr(Expr):
    children: Expr
    otherwise: Expr


@dataclass(frozen=True)
class Conditional(Expr):
    test: Expr
    then: Expr
    otherwise: Expr


@dataclass(frozen=True)
class Snippet(Expr):
    """The author's Python, cut where it names a value; or left whole, with `names` to
    stand for `values`. If it must be `alone`, it becomes a function that gives `type`.
    One that `is_argument` of a call needs no brackets of its own.
    """

    parts: tuple[str | Expr, ...]
    names: tuple[str, ...] = ()
    values: tuple[Expr, ...] = ()
    alone: bool = False
    deferred: bool = False
    type: Type = ANY
    is_argument: bool = False


@dataclass(frozen=True)
class KindIn(Expr):
    """Tests the token `distance` ahead against a Constant, a Bag or a Global set."""

    distance: int
    kinds: Expr
    negated: bool = False


@dataclass(frozen=True)
class CharIn(Expr):
    """Tests the next character against a Constant, a Bag or a Global set."""

    chars: Expr
    negated: bool = False


@dataclass(frozen=True)
class LevelAllows(Expr):
    level: int


@dataclass(frozen=True)
class AllOf(Expr):
    tests: tuple[Expr, ...]


@dataclass(frozen=True)
class AnyOf(Expr):
    tests: tuple[Expr, ...]


@dataclass(frozen=True)
class Not(Expr):
    test: Expr


@dataclass(frozen=True)
class Annotation(Code):
    """A union, or if it has a `name`, that type with `parts` as its arguments."""

    name: str = ""
    parts: tuple[Annotation, ...] = ()
    from_support: bool = False  # as against a class of the author's that has that name

    @property
    def is_support(self) -> bool:
        """Whether support code gives the name its meaning, and not the author."""
        return self.from_support or self.name in ("Any", "Token", "int", "str")

    @property
    def or_none(self) -> Annotation:
        return self.or_(Annotation("None"))

    def or_(self, other: Annotation) -> Annotation:
        members = (self,) if self.name else self.parts
        if other in members or self.name == "Any":
            return self
        return Annotation("", (*members, other))


@dataclass(frozen=True)
class Assign(Statement):
    """With no value it only declares; with no target it only evaluates."""

    value: Expr | None
    target: Local | None
    annotation: Annotation | None = None


@dataclass(frozen=True)
class Unpack(Statement):
    """An assignment whose targets need no annotation, and may be several."""

    value: Expr
    targets: tuple[Expr, ...]


@dataclass(frozen=True)
class Append(Statement):
    items: tuple[Expr, ...]
    target: Local


@dataclass(frozen=True)
class Case(Code):
    test: Expr
    body: Block


@dataclass(frozen=True)
class If(Statement):
    cases: tuple[Case, ...]
    otherwise: Block = ()


@dataclass(frozen=True)
class While(Statement):
    test: Expr | None
    body: Block


@dataclass(frozen=True)
class Unwind(Statement):
    """Go through `pending` from last to first."""

    pending: Local
    targets: tuple[Local, ...]
    body: Block


@dataclass(frozen=True)
class Times(Statement):
    count: int
    body: Block


@dataclass(frozen=True)
class Return(Statement):
    value: Expr


@dataclass(frozen=True)
class Break(Statement):
    pass


@dataclass(frozen=True)
class Continue(Statement):
    pass


@dataclass(frozen=True)
class Fail(Statement):
    pass


@dataclass(frozen=True)
class Draft:
    """A function that takes the parser, before it is tidied and its variables named."""

    name: str
    parameters: tuple[Local, ...]
    returns: Annotation
    doc: tuple[str, ...]
    block: Block = ()


C = TypeVar("C", bound=Code)


def all_of(*tests: Expr) -> Expr:
    flat = [
        t for test in tests for t in (test.tests if isinstance(test, AllOf) else [test])
    ]
    return flat[0] if len(flat) == 1 else AllOf(tuple(flat))


def negate(test: Expr) -> Expr:
    if isinstance(test, KindIn | CharIn):
        return replace(test, negated=not test.negated)
    return test.test if isinstance(test, Not) else Not(test)


def parts(code: Code) -> list[Code]:
    found: list[Code] = []
    for value in vars(code).values():
        if isinstance(value, Code):
            found.append(value)
        elif isinstance(value, tuple):
            found += [item for item in value if isinstance(item, Code)]
    return found


def descend(*codes: Code) -> Iterator[Code]:
    """Everything in the code, outer before inner and earlier before later."""
    pending = list(reversed(codes))
    while pending:
        code = pending.pop()
        yield code
        pending += reversed(parts(code))


def swap(code: C, old: Code, new: Code) -> C:
    """Whatever doesn't hold `old` stays the object that it was."""
    return _swapped(code, {id(old): new})


def swap_all(code: C, values: dict[Local, Code]) -> C:
    """As `swap`, for several variables at once."""
    return _swapped(code, {id(local): value for local, value in values.items()})


def _swapped(code: C, new_by_id: dict[int, Code]) -> C:
    def change(value: Any) -> Any:
        if id(value) in new_by_id:
            return new_by_id[id(value)]
        if isinstance(value, tuple):
            items = tuple(map(change, value))
            return value if all(map(operator.is_, items, value)) else items
        if isinstance(value, Code) and not isinstance(value, Local):
            fields = tuple(vars(value).values())
            changed = change(fields)
            return value if changed is fields else type(value)(*changed)
        return value

    changed: C = change(code)
    return changed


def in_blocks(statement: Statement, change: Callable[[Block], Block]) -> Statement:
    """The statement with each block directly inside it changed."""
    match statement:
        case If(cases, otherwise):
            cases = tuple(Case(case.test, change(case.body)) for case in cases)
            return If(cases, change(otherwise))
        case While() | Unwind():
            return replace(statement, body=change(statement.body))
    return statement

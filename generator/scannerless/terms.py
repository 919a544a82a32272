"""Rules over characters, as terms. The builders here simplify as they go.

No term makes a token. The text that lies between the nodes of a rule becomes its tokens.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from ..regex import charsets
from ..regex.charsets import CharSet


class Key(NamedTuple):
    """A rule; or with `nonempty`, the same rule without its empty matches."""

    name: str
    nonempty: bool = False


class Term:
    """Terms are compared by identity, and may be shared."""

    @property
    def parts(self) -> tuple[Term, ...]:
        return ()

    @cached_property
    def size(self) -> int:
        return 1 + sum(part.size for part in self.parts)

    @cached_property
    def unfolded_size(self) -> int:
        """The size with counts written out."""
        copies = (self.most or self.least + 1) if isinstance(self, Rep) else 1
        return 1 + copies * sum(part.unfolded_size for part in self.parts)

    @cached_property
    def depth(self) -> int:
        return 1 + max((part.depth for part in self.parts), default=0)

    @cached_property
    def nullable(self) -> bool:
        match self:
            case Char():
                return False
            case Call():
                return self.may_be_empty
            case Alt(options):
                return any(option.nullable for option in options)
            case Rep(least=0):
                return True
        return all(part.nullable for part in self.parts)


@dataclass(frozen=True, eq=False)
class Char(Term):
    chars: CharSet


@dataclass(frozen=True, eq=False)
class Call(Term):
    key: Key
    may_be_empty: bool = False


@dataclass(frozen=True, eq=False)
class Seq(Term):
    items: tuple[Term, ...]

    @property
    def parts(self) -> tuple[Term, ...]:
        return self.items


@dataclass(frozen=True, eq=False)
class Alt(Term):
    """The earlier options are preferred."""

    options: tuple[Term, ...]

    @property
    def parts(self) -> tuple[Term, ...]:
        return self.options


@dataclass(frozen=True, eq=False)
class Rep(Term):
    """More items are preferred. Where the number of them varies past 1, none is empty."""

    item: Term
    least: int
    most: int | None

    @property
    def parts(self) -> tuple[Term, ...]:
        return (self.item,)


@dataclass(frozen=True, eq=False)
class Close(Term):
    """Makes a node of all that its definition has read so far."""

    name: str


@dataclass(frozen=True, eq=False)
class Blank(Term):
    """Makes a node that matched nothing."""

    name: str
    inner: tuple[Blank, ...]

    @cached_property
    def size(self) -> int:
        return 1 + sum(blank.size for blank in self.inner)


@dataclass(frozen=True, eq=False)
class ToFront(Term):
    """Moves the Blank just made to where its definition began."""


EMPTY = Seq(())
NOTHING = Char(())


@dataclass(frozen=True)
class Definition:
    """An `inlined` rule has no node. One that `closes` makes its node in its body."""

    key: Key
    body: Term
    inlined: bool
    closes: bool = False

    @property
    def node(self) -> str | None:
        """The name of the node to put around its body."""
        return None if self.inlined or self.closes else self.key.name

    def closed_body(self) -> Term:
        """A term that does all that a call does, at the start of another definition."""
        return seq([self.body, Close(self.node)]) if self.node else self.body


Definitions = dict[Key, Definition]


def walk(term: Term) -> Iterator[Term]:
    pending = [term]
    while pending:
        yield (term := pending.pop())
        pending += reversed(term.parts)


def callees(term: Term) -> list[Key]:
    return [part.key for part in walk(term) if isinstance(part, Call)]


def corners(term: Term) -> Iterator[Key]:
    """The rules that it can call before it has read a character."""
    if isinstance(term, Call):
        yield term.key
    for part in term.parts:
        yield from corners(part)
        if isinstance(term, Seq) and not part.nullable:
            return


def seq(items: Iterable[Term]) -> Term:
    flat: list[Term] = []
    for item in items:
        flat += item.items if isinstance(item, Seq) else [item]
    if NOTHING in flat:
        return NOTHING
    if not flat:
        return EMPTY
    return flat[0] if len(flat) == 1 else Seq(tuple(flat))


def alt(options: Iterable[Term]) -> Term:
    flat: list[Term] = []
    for option in options:
        if option is not NOTHING:
            flat += option.options if isinstance(option, Alt) else [option]
    if EMPTY in flat:  # only the first empty option can ever be taken
        kept = flat.index(EMPTY) + 1
        flat[kept:] = [option for option in flat[kept:] if option is not EMPTY]
    merged: list[Term] = []
    for is_char, run in groupby(flat, lambda option: isinstance(option, Char)):
        if is_char:
            sets = (option.chars for option in run if isinstance(option, Char))
            merged.append(Char(charsets.union(*sets)))
        else:
            merged += run
    if len(merged) > 1 and merged[-1] is EMPTY:
        return rep(alt(merged[:-1]), 0, 1)
    if len(merged) < 2:
        return merged[0] if merged else NOTHING
    return Alt(tuple(merged))


def rep(item: Term, least: int, most: int | None) -> Term:
    if most == 0 or item is EMPTY or (item is NOTHING and least == 0):
        return EMPTY
    if item is NOTHING or least == most == 1:
        return item
    return Rep(item, least, most)


def rest_of(repeat: Rep) -> Term:
    """What is left after one item."""
    most = None if repeat.most is None else repeat.most - 1
    return rep(repeat.item, max(repeat.least - 1, 0), most)

"""Token patterns as trees, whether they were written as a regex or with operators.

A choice is `ordered` if the first branch that lets the token match wins, as in `re`;
otherwise the longest match wins. The builders here simplify as they go.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby

from typing_extensions import assert_never

from . import charsets
from .charsets import CharSet


class _Tree:
    """Measures that are kept, since a fragment is shared among its uses."""

    @property
    def parts(self) -> tuple[Pattern, ...]:
        return ()

    @cached_property
    def size(self) -> int:
        return 1 + sum(part.size for part in self.parts)

    @cached_property
    def unfolded_size(self) -> int:
        """The size with counted loops written out."""
        turns = max(self.least, self.most or 1) if isinstance(self, Loop) else 1
        return 1 + turns * sum(part.unfolded_size for part in self.parts)

    @cached_property
    def depth(self) -> int:
        return 1 + max((part.depth for part in self.parts), default=0)


@dataclass(frozen=True)
class Chars(_Tree):
    """One character. `text` is the author's spelling, if it is to be kept.

    `classes` holds any `\\w` and the like that only `text` can stand for: for those,
    `chars` is as one version of Python has it.
    """

    chars: CharSet
    text: str = field(default="", compare=False)
    classes: bool = False


@dataclass(frozen=True)
class Assertion(_Tree):
    """An anchor such as `\\b`, or with an `item`, a lookaround that `text` opens."""

    text: str
    item: Pattern | None = None

    @property
    def parts(self) -> tuple[Pattern, ...]:
        return () if self.item is None else (self.item,)


@dataclass(frozen=True)
class Series(_Tree):
    items: tuple[Pattern, ...]

    @property
    def parts(self) -> tuple[Pattern, ...]:
        return self.items


@dataclass(frozen=True)
class Branches(_Tree):
    items: tuple[Pattern, ...]
    ordered: bool

    @property
    def parts(self) -> tuple[Pattern, ...]:
        return self.items


@dataclass(frozen=True)
class Loop(_Tree):
    item: Pattern
    least: int
    most: int | None
    ordered: bool = True
    lazy: bool = False

    @property
    def parts(self) -> tuple[Pattern, ...]:
        return (self.item,)


@dataclass(frozen=True)
class Group(_Tree):
    """A group that something refers to. Its number counts within its own regex.

    With the number 0, nothing in the regex refers to it, so it needs no name.
    """

    number: int
    item: Pattern

    @property
    def parts(self) -> tuple[Pattern, ...]:
        return (self.item,)


@dataclass(frozen=True)
class Backreference(_Tree):
    number: int
    flags: str
    may_be_empty: bool


@dataclass(frozen=True)
class Condition(_Tree):
    """`(?(1)yes|no)`"""

    number: int
    yes: Pattern
    no: Pattern

    @property
    def parts(self) -> tuple[Pattern, ...]:
        return (self.yes, self.no)


@dataclass(frozen=True)
class Sealed(_Tree):
    """A regex that holds groups, and so must reach `re` in one piece."""

    item: Pattern

    @property
    def parts(self) -> tuple[Pattern, ...]:
        return (self.item,)


@dataclass(frozen=True)
class TokenCall(_Tree):
    """A use of a recursive token, which never matches the empty string."""

    name: str


Pattern = (
    Chars
    | Assertion
    | Series
    | Branches
    | Loop
    | Group
    | Backreference
    | Condition
    | Sealed
    | TokenCall
)

EMPTY = Series(())
NOTHING = Chars(())
ANY = Chars(charsets.EVERYTHING)


def walk(pattern: Pattern) -> Iterator[Pattern]:
    pending = [pattern]
    while pending:
        yield (pattern := pending.pop())
        pending += reversed(pattern.parts)


def char_sets(*patterns: Pattern) -> list[CharSet]:
    """Of every `Chars` in the patterns, in order."""
    parts = (part for pattern in patterns for part in walk(pattern))
    return [part.chars for part in parts if isinstance(part, Chars)]


def is_plain(pattern: Pattern) -> bool:
    """Whether it is only sets of characters, choices and greedy loops."""
    return all(
        isinstance(part, Chars | Series | Branches)
        or (isinstance(part, Loop) and not part.lazy)
        for part in walk(pattern)
    )


def has_ordered_choice(pattern: Pattern) -> bool:
    return any(choice.ordered for choice in _choices(pattern))


def has_longest_match_choice(pattern: Pattern) -> bool:
    return any(not choice.ordered for choice in _choices(pattern))


def _choices(pattern: Pattern) -> Iterator[Branches | Loop]:
    for part in walk(pattern):
        if isinstance(part, Branches) or (
            isinstance(part, Loop) and part.least != part.most
        ):
            yield part


def series(items: Iterable[Pattern]) -> Pattern:
    flat: list[Pattern] = []
    for item in items:
        if isinstance(item, Series):
            flat += item.items
        else:
            flat.append(item)
    if NOTHING in flat:
        return NOTHING
    return flat[0] if len(flat) == 1 else Series(tuple(flat))


def branches(items: Iterable[Pattern], ordered: bool) -> Pattern:
    flat: list[Pattern] = []
    for item in items:
        if isinstance(item, Branches) and item.ordered == ordered:
            flat += item.items
        elif item != NOTHING:
            flat.append(item)
    if EMPTY in flat:  # only the first empty option can ever be taken
        kept = flat.index(EMPTY) + 1
        flat[kept:] = [item for item in flat[kept:] if item != EMPTY]
    merged: list[Pattern] = []
    for plain, run in groupby(flat, _is_plain_set):
        members = list(run)
        if plain and len(members) > 1:
            sets = (item.chars for item in members if isinstance(item, Chars))
            members = [Chars(charsets.union(*sets))]
        merged += members
    if len(merged) > 1 and merged[-1] == EMPTY:
        return loop(branches(merged[:-1], ordered), 0, 1, ordered)
    if len(merged) < 2:
        return merged[0] if merged else NOTHING
    return Branches(tuple(merged), ordered)


def _is_plain_set(pattern: Pattern) -> bool:
    return isinstance(pattern, Chars) and not pattern.classes


def loop(
    item: Pattern,
    least: int,
    most: int | None,
    ordered: bool = True,
    lazy: bool = False,
) -> Pattern:
    if item == NOTHING:
        return NOTHING if least else EMPTY
    if item == EMPTY or least == most == 1:
        return item
    if (
        (least, most, lazy) == (0, 1, False)
        and isinstance(item, Loop)
        and item == Loop(item.item, 1, None, ordered)
    ):
        return replace(item, least=0)
    return Loop(item, least, most, ordered, lazy)


def rebuild(pattern: Pattern, change: Callable[[Pattern], Pattern]) -> Pattern:
    """The pattern with `change` applied to each of its parts."""
    match pattern:
        case Series(items):
            return series(map(change, items))
        case Branches(items, ordered):
            return branches(map(change, items), ordered)
        case Loop(item, least, most, ordered, lazy):
            return loop(change(item), least, most, ordered, lazy)
        case Group() | Sealed():
            item = change(pattern.item)
            return NOTHING if item == NOTHING else replace(pattern, item=item)
        case Condition(number, yes, no):
            return Condition(number, change(yes), change(no))
        case Assertion(text, tested):
            return pattern if tested is None else Assertion(text, change(tested))
        case Chars() | Backreference() | TokenCall():
            return pattern
        case _:
            assert_never(pattern)


def in_order(pattern: Pattern) -> Pattern:
    """The pattern as `re` would read it."""
    if isinstance(pattern, Branches | Loop):
        pattern = replace(pattern, ordered=True)
    return rebuild(pattern, in_order)


def may_be_empty(pattern: Pattern) -> bool:
    match pattern:
        case Chars() | TokenCall():
            return False
        case Assertion() | Loop(least=0):
            return True
        case Backreference():
            return pattern.may_be_empty
        case Branches() | Condition():
            return any(map(may_be_empty, pattern.parts))
    return all(map(may_be_empty, pattern.parts))


def only_empty(pattern: Pattern) -> Pattern:
    """The tests that the pattern makes when it matches the empty string."""
    if not may_be_empty(pattern):
        return NOTHING
    if not any(isinstance(part, Assertion | Group) for part in walk(pattern)):
        return EMPTY
    return pattern if isinstance(pattern, Assertion) else rebuild(pattern, only_empty)


def not_empty(pattern: Pattern) -> Pattern:
    """The pattern, less its matches of the empty string."""
    if not may_be_empty(pattern):
        return pattern
    match pattern:
        case Assertion() | Backreference() | Loop(most=0):
            return NOTHING
        case Series(items):
            options: list[Pattern] = []
            before: list[Pattern] = []
            for index, item in enumerate(items):
                options.append(series([*before, not_empty(item), *items[index + 1 :]]))
                before.append(only_empty(item))
            return branches(options, ordered=not has_longest_match_choice(pattern))
        case Loop(item, _, most, ordered, lazy):
            return loop(not_empty(item), 1, most, ordered, lazy)
    return rebuild(pattern, not_empty)


def first_chars(pattern: Pattern) -> CharSet:
    """All that a match may start with."""
    match pattern:
        case Chars(chars):
            return chars
        case Assertion():
            return ()
        case Backreference() | TokenCall():
            return charsets.EVERYTHING
    sets = []
    for part in pattern.parts:
        sets.append(first_chars(part))
        if isinstance(pattern, Series) and not may_be_empty(part):
            break
    return charsets.union(*sets)

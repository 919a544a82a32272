"""What both readers build rules from. The two classes here don't outlast `complete`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ...diagnostics import Diagnostic, GrammarError, error
from ...grammar.model import (
    Alternative,
    Choice,
    Expr,
    Literal,
    Regex,
    Rule,
    Sequence,
    TokenDef,
)
from ...regex import charsets
from ...regex.charsets import CharSet
from ...source import Position


@dataclass(frozen=True)
class Prose(Literal):
    """Words in place of syntax. With a `fault`, it stands for text that can't be read."""

    fault: Diagnostic | None = None


@dataclass(frozen=True)
class Difference(Sequence):
    """`A - B - C`: the texts of the first item that are texts of no other."""


def is_only_prose(definition: Rule | TokenDef) -> bool:
    if isinstance(definition, TokenDef):
        body = [definition.pattern]
    else:
        body = [item for a in definition.alternatives for item in a.items]
    return len(body) == 1 and isinstance(body[0], Prose) and not body[0].fault


def sequence(items: Iterable[Expr], at: Position) -> Expr:
    kept = [item for item in items if item != Sequence(())]
    return kept[0] if len(kept) == 1 else Sequence(tuple(kept), position=at)


def choice(options: list[Expr], at: Position) -> Expr:
    return options[0] if len(options) == 1 else Choice(tuple(options), position=at)


def alternatives_of(body: Expr) -> tuple[Alternative, ...]:
    found = []
    for option in body.options if isinstance(body, Choice) else (body,):
        items = option.items if type(option) is Sequence else (option,)
        found.append(Alternative(items, position=option.position))
    return tuple(found)


def body_of(rule: Rule) -> Expr:
    options = [sequence(a.items, a.position) for a in rule.alternatives]
    return choice(options, rule.position)


def one_of(chars: CharSet, at: Position) -> Literal | Regex:
    """A surrogate is no character, so only a regex can spell it."""
    if charsets.size(chars) == 1 and not 0xD800 <= chars[0] <= 0xDFFF:
        return Literal(chr(chars[0]), position=at)
    return Regex(charsets.spell(chars), position=at)


def code_range(first: int, last: int, at: Position) -> CharSet:
    """Those beyond Unicode are left out, as no text holds them."""
    if first >= charsets.LIMIT:
        message = "this number is beyond the last character of Unicode"
        remedy = "write one of at most 10FFFF in hexadecimal"
    elif last < first:
        message, remedy = "this range is empty", "write its smaller end first"
    else:
        return first, min(last + 1, charsets.LIMIT)
    raise GrammarError([error("bad-set", message, at, remedy)])

"""From the token definitions of a grammar to patterns, with fragments written out."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from typing_extensions import assert_never

from ..grammar import model
from ..grammar.model import Expr, Regex, TokenDef, TokenRef
from ..graphs import components
from ..regex import charsets, patterns, unicode
from ..regex.patterns import (
    NOTHING,
    Assertion,
    Chars,
    Pattern,
    TokenCall,
    branches,
    loop,
    series,
)
from ..regex.reader import RegexError, RegexReader
from ..regex.writer import write_regex

MAX_SIZE = 100_000
MAX_DEPTH = 100


@dataclass
class Translation:
    """No pattern here matches the empty string.

    `tokens` has each kind that is scanned, but for those in `unusable`, whose fault is
    reported: a bad regex, an undefined name, or a name in `too_large`.
    """

    tokens: dict[str, Pattern] = field(default_factory=dict)
    recursive: dict[str, Pattern] = field(
        default_factory=dict
    )  # what `TokenCall` names
    only_empty: set[str] = field(default_factory=set)
    also_empty: set[str] = field(default_factory=set)  # as written, wherever they start
    too_large: list[str] = field(default_factory=list)
    unusable: set[str] = field(default_factory=set)


class _Unusable(Exception):
    pass


class _Oversized(_Unusable):
    pass


@lru_cache(maxsize=4096)
def read_regex(source: str, flags: str) -> tuple[Pattern, tuple[int, ...]]:
    """The pattern, and the offsets of doubtful sets. Raises `RegexError`."""
    reader = RegexReader(source, flags)
    pattern = reader.read()
    if "(?<" in source:
        try:
            re.compile(write_regex(pattern))
        except (re.error, OverflowError, RuntimeError):
            message = "what a lookbehind matches must have one length"
            raise RegexError(message, source.index("(?<")) from None
    return pattern, tuple(reader.doubts)


def translate(named: Sequence[TokenDef], scanned: Sequence[TokenDef]) -> Translation:
    definitions = {
        token.name: token.pattern
        for token in (*reversed(named), *scanned)
        if token.pattern is not None
    }
    uses = {
        name: [
            part.name
            for part in model.walk(expr)
            if isinstance(part, TokenRef) and part.name in definitions
        ]
        for name, expr in definitions.items()
    }
    result = Translation()
    done: dict[str, Pattern] = {}
    for group in components(sorted(definitions), uses.__getitem__):
        try:
            if len(group) > 1 or group[0] in uses[group[0]]:
                _translate_recursive(group, definitions, done, result)
            else:
                done[group[0]] = _bounded(definitions[group[0]], done)
        except _Unusable as fault:
            result.unusable.update(group)
            if isinstance(fault, _Oversized):
                result.too_large.append(group[0])
            for name in group:
                done.pop(name, None)
                result.recursive.pop(name, None)
    for kind in (token.name for token in scanned):
        if kind in done:
            pattern = patterns.not_empty(done[kind])
            if pattern == NOTHING and patterns.may_be_empty(done[kind]):
                result.only_empty.add(kind)
            elif patterns.only_empty(done[kind]) == patterns.EMPTY:
                result.also_empty.add(kind)
            result.tokens[kind] = pattern
    return result


def _translate_recursive(
    group: list[str],
    definitions: dict[str, Expr],
    done: dict[str, Pattern],
    result: Translation,
) -> None:
    """Members start as matching nothing, and grow to a call or an optional call."""
    done.update(dict.fromkeys(group, NOTHING))
    stable = False
    while not stable:
        stable = True
        for name in group:
            body = _bounded(definitions[name], done)
            result.recursive[name] = patterns.not_empty(body)
            productive = result.recursive[name] != NOTHING
            use: Pattern = TokenCall(name) if productive else NOTHING
            if patterns.may_be_empty(body):
                use = loop(use, 0, 1, ordered=False)
            stable &= use == done[name]
            done[name] = use


def pattern_of(expr: Expr, known: dict[str, Pattern]) -> Pattern | None:
    """None if it is too large, has a bad regex, or uses a token that isn't `known`."""
    try:
        return _bounded(expr, known)
    except _Unusable:
        return None


def _bounded(expr: Expr, done: dict[str, Pattern]) -> Pattern:
    return _pattern(expr, done, MAX_DEPTH)


def _pattern(expr: Expr, done: dict[str, Pattern], room: int) -> Pattern:
    if room >= 0:
        parts = [_pattern(part, done, room - 1) for part in model.children(expr)]
        pattern = _combine(expr, parts, done)
        if pattern.size <= MAX_SIZE and pattern.depth <= MAX_DEPTH:
            return pattern
    raise _Oversized


def _combine(expr: Expr, parts: list[Pattern], done: dict[str, Pattern]) -> Pattern:
    match expr:
        case model.Literal(text, ignore_case):
            return series(_letter(char, ignore_case) for char in text)
        case Regex(source, flags):
            try:
                return read_regex(source, flags)[0]
            except RegexError:
                raise _Unusable from None
        case TokenRef(name) if name in done:
            return done[name]
        case TokenRef() | model.RuleRef() | model.Guard():
            raise _Unusable
        case model.End():
            return Assertion(r"\Z")
        case model.Sequence() | model.Label() | model.Drop():
            return series(parts)
        case model.Choice():
            return branches(parts, ordered=False)
        case model.Option(_, lazy):
            return _repeat(parts[0], 0, 1, lazy)
        case model.Counted(least=least, most=most):
            if patterns.may_be_empty(parts[0]):
                return loop(patterns.not_empty(parts[0]), 0, most, ordered=False)
            return loop(parts[0], least, most, ordered=False)
        case model.Repeat(_, at_least_one, None, lazy):
            return _repeat(parts[0], int(at_least_one), None, lazy)
        case model.Repeat(_, at_least_one, _, lazy):
            item, separator = parts
            items = series([item, _repeat(series([separator, item]), 0, None, lazy)])
            return items if at_least_one else _repeat(items, 0, 1, lazy)
        case _:
            assert_never(expr)


def _repeat(item: Pattern, least: int, most: int | None, lazy: bool) -> Pattern:
    """Inside a lazy loop the earlier option wins, as in `"'" (ESCAPE | /./)*? "'"`."""
    if most is None and patterns.may_be_empty(item):
        once = patterns.only_empty(item) if least else patterns.EMPTY
        if once != patterns.EMPTY:
            return series([item, _repeat(item, 0, None, lazy)])
        item, least = patterns.not_empty(item), 0
    if lazy:
        return loop(patterns.in_order(item), least, most, ordered=True, lazy=True)
    return loop(item, least, most, ordered=False)


def _letter(char: str, ignore_case: bool) -> Chars:
    """An ASCII letter has only its two ASCII cases: "k"i is no Kelvin sign."""
    chars = charsets.single(ord(char))
    return Chars(unicode.any_case(chars, char.isascii()) if ignore_case else chars)

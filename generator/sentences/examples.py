"""Texts for a token's pattern: the plainest, a random one, or all small variations.

Anchors, lookarounds and competing tokens are ignored here, so callers test what they get.
"""

from __future__ import annotations

import string
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise
from random import Random

from typing_extensions import assert_never

from ..regex import charsets
from ..regex.charsets import CharSet
from ..regex.patterns import (
    Assertion,
    Backreference,
    Branches,
    Chars,
    Condition,
    Group,
    Loop,
    Pattern,
    Sealed,
    Series,
    TokenCall,
    char_sets,
)
from .chance import pick

_MAX_LENGTH = 100_000  # `a{1000000000}` gets a text that doesn't match, not a gigabyte
_WORD = string.ascii_lowercase + "1234567890" + string.ascii_uppercase
# Plainest first. The last few stand for the rest of Unicode.
_READABLE = _WORD + " _" + string.punctuation + "\n\téß→名🙂\r"
_RANK = {char: rank for rank, char in enumerate(_READABLE)}


def plainness(text: str) -> tuple[int, list[int]]:
    """A sort key: short before long, and `a` before `\\x00`."""
    return len(text), [_RANK.get(char, len(_RANK) + ord(char)) for char in text]


def example(pattern: Pattern, rng: Random | None = None) -> str:
    """Without `rng`, the shortest and plainest."""
    return _example(pattern, rng, {}, 0.6)


def _example(
    pattern: Pattern, rng: Random | None, groups: dict[int, str], more: float
) -> str:
    """`more` is the chance that a loop repeats."""
    match pattern:
        case Chars(chars):
            members = _members(chars)
            if rng is None or not members:
                return members[:1]
            words = members[: sum(char in _WORD for char in members)]
            return pick(rng, words if words and rng.random() < 0.7 else members)
        case Assertion() | TokenCall():
            return ""
        case Series() | Sealed():
            return "".join(_example(part, rng, groups, more) for part in pattern.parts)
        case Branches(items):
            if rng:
                return _example(pick(rng, items), rng, groups, more)
            tries = [(_example(i, rng, own := dict(groups), more), own) for i in items]
            text, own = min(tries, key=lambda tried: plainness(tried[0]))
            groups.update(own)
            return text
        case Loop(item, rounds, most):
            chance = 0.4 if most == 1 else more
            while rng and rounds != most and rng.random() < chance:
                rounds += 1
            text = ""
            for _ in range(min(rounds, _MAX_LENGTH)):
                if len(text) < _MAX_LENGTH:
                    text += _example(item, rng, groups, more * 0.6)
            return text
        case Group(number, item):
            groups[number] = _example(item, rng, groups, more)
            return groups[number]
        case Backreference(number):
            return groups.get(number, "")
        case Condition(number, yes, no):
            return _example(yes if number in groups else no, rng, groups, more)
        case _:
            assert_never(pattern)


@lru_cache(maxsize=4096)
def _members(chars: CharSet) -> str:
    """The readable ones, or failing that the first few."""
    readable = "".join(c for c in _READABLE if charsets.contains(chars, ord(c)))
    firsts = (low for low, _ in charsets.ranges(chars))
    return readable or "".join(chr(c) for c in firsts if not _is_surrogate(c))[:8]


def _is_surrogate(code: int) -> bool:
    return 0xD800 <= code < 0xE000


def telling_characters(patterns: Iterable[Pattern]) -> str:
    """One character from each class that the sets in these patterns tell apart."""
    sets = list(dict.fromkeys(char_sets(*patterns)))
    edges = sorted({0, 0xE000, charsets.LIMIT}.union(*sets))
    firsts = (chr(low) for low, _ in pairwise(edges) if not _is_surrogate(low))
    classes: dict[tuple[bool, ...], str] = {}
    for char in (*_READABLE, *firsts):
        holders = tuple(charsets.contains(chars, ord(char)) for chars in sets)
        classes.setdefault(holders, char)
    return "".join(classes.values())


def variations(pattern: Pattern, characters: str) -> Iterator[str]:
    """Texts that depart from the plainest in one character, branch or count."""
    match pattern:
        case Chars(chars):
            yield from (c for c in characters if charsets.contains(chars, ord(c)))
        case Series(items):
            plain = [example(item) for item in items]
            yield "".join(plain)
            for index, item in enumerate(items):
                for text in variations(item, characters):
                    if text != plain[index]:
                        yield "".join([*plain[:index], text, *plain[index + 1 :]])
        case Branches() | Sealed() | Group() | Condition():
            for part in pattern.parts:
                yield from variations(part, characters)
        case Loop(item, least, most):
            once = example(item)
            for rounds in (least, least + 1, least + 2, most or 20):
                if rounds <= min(most or rounds, _MAX_LENGTH // (len(once) + 1)):
                    yield once * rounds
            if least * len(once) < _MAX_LENGTH:
                for text in variations(item, characters):
                    yield text + once * (least - 1)
        case Assertion() | TokenCall() | Backreference():
            yield ""
        case _:
            assert_never(pattern)

"""Unicode properties and case, from `unicode.txt`, whichever Python runs descant.

A line of that file is `names;numbers`. The numbers are the gaps between the edges of a
set, in hexadecimal; under the name `cases`, groups of code points that match each other.
"""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_left
from functools import cache
from importlib.resources import files
from itertools import accumulate

from . import charsets
from .charsets import CharSet

_KEYS = {
    "generalcategory": "gc",
    "script": "sc",
    "block": "blk",
    "graphemeclusterbreak": "gcb",
    "eastasianwidth": "ea",
}
_ASCII_CLASSES = {
    "d": (48, 58),
    "s": (9, 14, 32, 33),
    "w": (48, 58, 65, 91, 95, 96, 97, 123),
}


@cache
def _lines() -> dict[str, str]:
    text = files(__package__).joinpath("unicode.txt").read_text("ascii")
    rows = (line.split(";") for line in text.splitlines() if not line.startswith("#"))
    return {name: numbers for names, numbers in rows for name in names.split()}


@cache
def _table(name: str) -> CharSet:
    return tuple(accumulate(int(gap, 16) for gap in _lines()[name].split()))


def property_set(name: str) -> CharSet | None:
    """What `\\p{name}` matches. Case, spaces, hyphens and underscores don't count."""
    key, _, value = re.sub(r"[ _-]", "", name.lower()).rpartition("=")
    if key:
        spellings = [f"{_KEYS.get(key, key)}={value}"]
    else:
        bare = (value, value.removeprefix("is"))
        spellings = [f"{kind}={v}" for v in bare for kind in ("gc", "is", "sc")]
        spellings += [f"blk={value.removeprefix('in')}"]
    return next((_table(s) for s in spellings if s in _lines()), None)


def is_printable(char: str) -> bool:
    """As `str.isprintable`."""
    if char.isascii():
        return char.isprintable()
    return not any(charsets.contains(_table(t), ord(char)) for t in ("gc=c", "gc=z"))


def is_identifier(text: str) -> bool:
    """As `str.isidentifier` of Python 3.10, which generated modules must run on."""
    if text.isascii():
        return text.isidentifier()
    allowed = _table("identifier-3.10")
    return text.isidentifier() and all(charsets.contains(allowed, ord(c)) for c in text)


def is_assigned(char: str) -> bool:
    """Whether Python 3.10 knows the character."""
    return char.isascii() or charsets.contains(_table("assigned-3.10"), ord(char))


def named(name: str) -> str:
    """As `unicodedata.lookup` of Python 3.10. Raises `KeyError`."""
    text = unicodedata.lookup(name)
    if not all(map(is_assigned, text)):
        raise KeyError(name)
    return text


def class_set(letter: str, ascii_only: bool) -> CharSet:
    """What `\\d`, `\\s`, `\\w` and their capitals match."""
    name = letter.lower()
    chars = _ASCII_CLASSES[name] if ascii_only else _table("re=" + name)
    return chars if letter.islower() else charsets.complement(chars)


@cache
def _cases() -> tuple[list[int], dict[int, list[int]]]:
    groups = [[int(c, 16) for c in g.split(",")] for g in _lines()["cases"].split()]
    group_of = {code: group for group in groups for code in group}
    return sorted(group_of), group_of


@cache
def any_case(chars: CharSet, ascii_only: bool) -> CharSet:
    """The characters, and those that `re.IGNORECASE` takes for the same."""
    codes, group_of = _cases()
    others = []
    for low, high in charsets.ranges(chars):
        for code in codes[bisect_left(codes, low) : bisect_left(codes, high)]:
            for other in group_of[code]:
                if not ascii_only or max(code, other) < 128:
                    others.append(charsets.single(other))
    return charsets.union(chars, *others)

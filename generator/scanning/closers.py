"""Finds the tokens that can read to the end of the text and fail, again and again.

That takes an opener such as `/*`, which other tokens can scan, and no closer. Such a token
gets a comment in front of its regex, by which the module can turn it off.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from os.path import commonprefix

from ..regex import charsets
from ..regex.patterns import (
    Assertion,
    Branches,
    Chars,
    Group,
    Loop,
    Pattern,
    Sealed,
    Series,
    char_sets,
    walk,
)
from .lexicon import Entry
from .plan import Closer


def find_closers(entries: Sequence[Entry]) -> dict[Entry, Closer]:
    found = {}
    for entry in entries:
        if entry.matcher.steps or not _spans_lines(entry.pattern):
            continue
        opener = _fixed_end(entry.pattern, "", backwards=True)[::-1]
        closer = _fixed_end(entry.pattern, "", backwards=False)
        if not opener or not closer or closer in opener:
            continue  # in the last case, each opener closes the one before
        modes = set(entry.definition.modes)
        if any(
            other is not entry
            and other.automaton.first & entry.automaton.first
            and modes.intersection(other.definition.modes)
            for other in entries
        ):
            text = re.sub(r"[\\)]", r"\\\g<0>", f"{opener} to {closer}")
            found[entry] = Closer(f"(?#{text})", opener, closer)
    return found


def _spans_lines(pattern: Pattern) -> bool:
    """Whether it can hold any number of lines of words."""
    for part in walk(pattern):
        if isinstance(part, Loop) and part.most is None:
            chars = charsets.union(*char_sets(part))
            if all(charsets.contains(chars, ord(char)) for char in "a\n"):
                return True
    return False


def _fixed_end(pattern: Pattern, before: str, backwards: bool) -> str:
    """What any text ends with once the pattern has matched, if it ended with `before`."""
    match pattern:
        case Chars(chars) if charsets.size(chars) == 1 and 32 < chars[0] < 127:
            return before + chr(chars[0])
        case Assertion():
            return before
        case Series() | Group() | Sealed():
            for part in pattern.parts[:: -1 if backwards else 1]:
                before = _fixed_end(part, before, backwards)
            return before
        case Branches(items):
            return _common_end([_fixed_end(i, before, backwards) for i in items])
        case Loop(item, least):
            last = _fixed_end(item, "", backwards)
            return last if least else _common_end([before, last])
    return ""


def _common_end(texts: list[str]) -> str:
    return commonprefix([text[::-1] for text in texts])[::-1]

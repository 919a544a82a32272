"""Keeps large Unicode sets out of a scanner's regexes, as `re` is slow to compile them.

The characters beyond ASCII fall into a few classes that all the tokens treat alike. The
scanner reads a copy of the text with each class replaced by its first member, so a set
has to list only that one.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..regex import charsets, unicode
from ..regex.charsets import CharPartition, CharSet
from ..regex.patterns import Assertion, Backreference, Chars, Pattern, rebuild, walk
from .lexicon import Entry

# In the time that `re` takes over one member of a set, about a fifth of a microsecond.
_RANGE = 60
_COSTLY_SET = 4_000
_COSTLY_SCANNER = 50_000
_SMALL_CLASS = 16  # so many members can as well stand for themselves


@dataclass(frozen=True)
class StandIns:
    classes: tuple[CharSet, ...] = ()

    def narrow(self, pattern: Pattern) -> Pattern:
        """A pattern that does on the copy what this one does on the text."""
        if not self.classes:
            return pattern
        if not isinstance(pattern, Chars):
            return rebuild(pattern, self.narrow)
        if not _cost(pattern):
            return pattern
        replaced = charsets.union(*self.classes)
        firsts = (charsets.single(members[0]) for members in self.classes)
        seen = charsets.union(charsets.complement(replaced), *firsts)
        return Chars(charsets.intersection(pattern.chars, seen))

    @property
    def edges(self) -> tuple[str, ...]:
        """Each class as the characters at which membership changes."""
        return tuple(
            "".join(chr(code) for code in members if code < charsets.LIMIT)
            for members in self.classes
        )


def find_stand_ins(
    entries: list[Entry], recursive: list[Pattern], tests_words: bool
) -> StandIns:
    """`entries` are the tokens that are matched, and `recursive` what they may call."""
    written = [part for entry in entries for part in walk(entry.matcher.pattern)]
    costs = [(p.chars, _cost(p)) for p in written if isinstance(p, Chars)]
    if sum(cost for _, cost in costs) < _COSTLY_SCANNER:
        return StandIns()
    stepped = [*(e.pattern for e in entries if e.matcher.steps), *recursive]
    parts = [*written, *(part for pattern in stepped for part in walk(pattern))]
    if any(map(_needs_the_text, parts)):
        return StandIns()
    sets = [part.chars for part in parts if isinstance(part, Chars)]
    sets += [charsets.BEYOND_ASCII, charsets.of_text("\ufeff")]
    if tests_words:
        sets.append(unicode.class_set("w", False))
    alphabet = CharPartition(sets)
    mask = alphabet.mask(charsets.union(*{chars for chars, cost in costs if cost}))
    mask &= alphabet.mask(charsets.BEYOND_ASCII)
    bits = (1 << n for n in range(mask.bit_length()) if mask >> n & 1)
    classes = map(alphabet.chars, bits)
    return StandIns(tuple(c for c in classes if charsets.size(c) > _SMALL_CLASS))


def _cost(pattern: Chars) -> int:
    """What the set takes to compile, or 0 if that is little."""
    listed = charsets.size(pattern.chars, 0x10000)
    cost = min(listed, 0x10000 - listed) + _RANGE * len(pattern.chars) // 2
    return cost if cost >= _COSTLY_SET else 0


def _needs_the_text(part: Pattern) -> bool:
    """`\\w` and `\\d` grow with the Python that runs the parser, though `\\s` doesn't."""
    if isinstance(part, Assertion) or (isinstance(part, Chars) and part.classes):
        return bool({*"bBdDwW"}.intersection(re.findall(r"\\(.)", part.text)))
    return isinstance(part, Backreference)

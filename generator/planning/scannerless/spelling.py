"""Characters as code: regexes, literals, and tests of the next character."""

from __future__ import annotations

from itertools import groupby
from typing import Any

from ...regex import charsets
from ...regex.charsets import CharSet
from ...regex.patterns import (
    Branches,
    Chars,
    Pattern,
    Sealed,
    Series,
    rebuild,
    series,
    walk,
)
from ...regex.writer import write_plain_regex
from ...scannerless.continuations import Continuations
from ...scannerless.guesses import one_character
from ...scannerless.stretches import NodeGroup, RulePart
from .. import code
from ..code import Bag, CharIn, CodePoints, Constant, Expr, Global, Method, Spread, Sum
from ..names import Namespace, word_for

_INLINE = 4  # A test with more characters than this gets a named set.
_LARGEST_SET = 160
_SHORTEST_FOLDED = 3  # `(?i:ab)` is no clearer than `[Aa][Bb]`.


def only_char(chars: CharSet) -> str:
    """The character of a set that has just one, or else ""."""
    return chr(chars[0]) if charsets.size(chars) == 1 else ""


def folded_letter(chars: CharSet) -> str:
    """The ASCII letter, in lower case, of a set that is its two cases; or else ""."""
    char = chr(chars[0]) if chars else ""
    if "A" <= char <= "Z" and chars == charsets.of_text(char + char.lower()):
        return char.lower()
    return ""


def regex(pattern: Pattern) -> code.Pattern:
    """For a pattern that has no named parts."""
    return code.Pattern(write_plain_regex(_with_words(pattern)), is_argument=True)


class Regexes:
    """`constants` has the named regexes, each after those that it is made of."""

    def __init__(self, namespace: Namespace) -> None:
        self.namespace = namespace
        self.constants: dict[str, Expr] = {}
        self._names: dict[Pattern, str] = {}

    def argument(self, pattern: Pattern, rule: str) -> Expr:
        """One that is joined from parts gets a name too, so that it is joined only once."""
        if not any(isinstance(part, RulePart) for part in walk(pattern)):
            return regex(pattern)
        return self._named(pattern, f"{word_for(rule).upper()}_PATTERN")

    def _named(self, pattern: Pattern, stem: str) -> Global:
        if isinstance(pattern, RulePart):
            stem = f"{word_for(pattern.key.name).upper()}_REGEX"
        if pattern not in self._names:
            value = self._joined(pattern)
            self._names[pattern] = name = self.namespace.claim(stem)
            self.constants[name] = value
        return Global(self._names[pattern])

    def _joined(self, whole: Pattern) -> Expr:
        """A slot holds each part's place while the rest is written. No regex has a NUL."""
        parts: list[Global] = []

        def with_slots(pattern: Pattern) -> Pattern:
            if not isinstance(pattern, RulePart):
                return rebuild(pattern, with_slots)
            parts.append(self._named(pattern, ""))
            slot = Chars(charsets.EVERYTHING, f"\0{len(parts) - 1}\0", classes=True)
            return Sealed(slot)  # so that it gets brackets under a repetition

        is_part = isinstance(whole, RulePart)
        pattern = _with_words(with_slots(whole.parts[0] if is_part else whole))
        text = write_plain_regex(pattern)
        if is_part and isinstance(pattern, Branches):
            text = f"(?:{text})"
        pieces: list[Expr] = []
        for index, piece in enumerate(text.split("\0")):
            if index % 2:
                pieces.append(parts[int(piece)])
            elif piece:
                pieces.append(code.Pattern(piece, is_argument=True))
        return Sum(tuple(pieces))


def node_groups(pattern: Pattern) -> tuple[Any, ...]:
    """For `Parser.capture`: each group's number, its rule, and the groups inside it."""
    count = 0

    def groups_in(part: Pattern) -> tuple[Any, ...]:
        nonlocal count
        if not isinstance(part, NodeGroup):
            return tuple(group for inner in part.parts for group in groups_in(inner))
        count += 1
        return ((count, part.rule, groups_in(part.item)),)

    return groups_in(pattern)


def _with_words(pattern: Pattern) -> Pattern:
    """`[Gg][Ee][Tt]` as `(?i:get)`. The module's regexes fold only ASCII letters."""
    pattern = rebuild(pattern, _with_words)
    if not isinstance(pattern, Series):
        return pattern
    items: list[Pattern] = []
    for is_word, group in groupby(pattern.items, lambda item: bool(_in_word(item))):
        run = list(group)
        word = "".join(map(_in_word, run))
        if is_word and len(word.replace("-", "")) >= _SHORTEST_FOLDED:
            assert isinstance(run[0], Chars)
            items.append(Chars(run[0].chars, f"(?i:{word})", classes=True))
        else:
            items += run
    return series(items)


def _in_word(pattern: Pattern) -> str:
    if not isinstance(pattern, Chars) or pattern.classes:
        return ""
    return "-" if only_char(pattern.chars) == "-" else folded_letter(pattern.chars)


class CharacterTests:
    """`sets` has the value of each named set that a test uses."""

    def __init__(self, network: Continuations, namespace: Namespace) -> None:
        self.network = network
        self.namespace = namespace
        self.sets: dict[str, Expr] = {}
        self._names: dict[tuple[str, int], str] = {}

    def between(self, taken: int, others: int, stem: str) -> tuple[Expr, int | None]:
        """A test that holds for `taken`, and for no other character of `others`; and
        all that it holds for, if that is known. `stem` names any set that it needs.
        """
        network = self.network
        rest = (network.alphabet.everything | network.end) & ~taken
        others &= rest
        if self._size(taken) <= _INLINE:
            return CharIn(self._set(taken, stem)), taken
        if taken & network.end and self._size(others) <= _INLINE:
            return CharIn(self._set(others, stem), negated=True), None
        if self._size(taken) <= _LARGEST_SET:
            return CharIn(self._set(taken, stem)), taken
        if self._size(rest) <= _LARGEST_SET:
            return CharIn(self._set(rest, f"NOT_{stem}"), negated=True), taken
        if self._size(others) <= _LARGEST_SET:
            return CharIn(self._set(others, f"INSTEAD_OF_{stem}"), negated=True), None
        return Method("sees", (regex(one_character(network, taken)),)), taken

    def _size(self, mask: int) -> int:
        chars = self.network.alphabet.chars(mask)
        return charsets.size(chars) + bool(mask & self.network.end)

    def _set(self, mask: int, stem: str) -> Expr:
        ranges = charsets.ranges(self.network.alphabet.chars(mask))
        text = "".join(chr(c) for low, high in ranges for c in range(low, high))
        at_end = (Constant(""),) if mask & self.network.end else ()
        if self._size(mask) <= _INLINE:
            members = (*map(Constant, text), *at_end)
            return members[0] if len(members) == 1 else Bag(members)
        if (stem, mask) not in self._names:
            name = self._names[stem, mask] = self.namespace.claim(stem)
            self.sets[name] = Bag((Spread(CodePoints(text)), *at_end))
        return Global(self._names[stem, mask])


def set_name(rule: str, is_first: bool) -> str:
    word = word_for(rule).upper()
    return f"FIRST_{word}" if is_first else f"IN_{word}"

"""Reads a regex as Python 3.10's `re` does, plus `\\p{...}`, into a pattern.

Flags are worked into the leaves, so that any part of the result can stand anywhere.
"""

from __future__ import annotations

import re

from . import charsets, unicode
from .charsets import CharSet
from .patterns import (
    ANY,
    EMPTY,
    Assertion,
    Backreference,
    Chars,
    Condition,
    Group,
    Pattern,
    Sealed,
    branches,
    loop,
    may_be_empty,
    rebuild,
    series,
)

MAX_NESTING = 40
_MAX_COUNT = 2**31 - 2
_CONTROLS = dict(zip("abfnrtv", b"\a\b\f\n\r\t\v", strict=True))
_HEX_DIGITS = {"x": 2, "u": 4, "U": 8}
_LAYOUT = r"(?:[ \t\n\r\f\v]|#.*)*"
_LINE = Chars(charsets.complement(charsets.of_text("\n")), ".")


class RegexError(Exception):
    def __init__(self, message: str, offset: int) -> None:
        super().__init__(message)
        self.message, self.offset = message, offset


class RegexReader:
    """`read` raises `RegexError`. `doubts` lists the offsets of sets that `re` warns of."""

    def __init__(self, source: str, flags: str) -> None:
        self.source, self.flags, self.at = source, flags, 0
        self.doubts: list[int] = []
        self.groups: list[Pattern | None] = []  # None while a group is open
        self.names: dict[str, int] = {}
        self.referred: dict[int, int] = {}
        self.nesting = 0

    def read(self) -> Pattern:
        while found := self._accept(r"\(\?([a-zA-Z]+)\)"):
            self.flags += found[1]
        self._check_flags(self.flags, 0)
        pattern = self._branches(self.flags)
        if self.at < len(self.source):
            raise RegexError('this ")" closes nothing', self.at)
        for number, offset in self.referred.items():
            if not 0 < number <= len(self.groups):
                raise RegexError(f"there is no group {number}", offset)
        pattern = self._drop_groups(pattern)
        return Sealed(pattern) if self.referred else pattern

    def _drop_groups(self, pattern: Pattern) -> Pattern:
        if isinstance(pattern, Group) and pattern.number not in self.referred:
            return self._drop_groups(pattern.item)
        return rebuild(pattern, self._drop_groups)

    def _accept(self, expected: str) -> re.Match[str] | None:
        found = re.compile(expected).match(self.source, self.at)
        if found:
            self.at = found.end()
        return found

    def _check_flags(self, flags: str, offset: int) -> None:
        for flag in flags:
            if flag not in "aimsux":
                raise RegexError(f"there is no flag {flag} for text", offset)
        if "a" in flags and "u" in flags:
            raise RegexError("the flags a and u exclude each other", offset)

    def _branches(self, flags: str) -> Pattern:
        options = [self._series(flags)]
        while self._accept(r"\|"):
            options.append(self._series(flags))
        return branches(options, ordered=True)

    def _series(self, flags: str) -> Pattern:
        items: list[Pattern] = []
        repeatable = False
        while True:
            if "x" in flags:
                self._accept(_LAYOUT)
            start = self.at
            if self.source[start : start + 1] in ("", "|", ")"):
                return series(items)
            if self._accept(r"\(\?#[^)]*\)"):
                continue
            if counts := self._counts():
                if not repeatable:
                    raise RegexError("there is nothing here to repeat", start)
                lazy = bool(self._accept(r"\?"))
                if not lazy and self._accept(r"\+"):
                    message = "Python 3.10 has no possessive quantifiers"
                    raise RegexError(message, start)
                items[-1], repeatable = loop(items[-1], *counts, lazy=lazy), False
            elif anchor := self._accept(r"[$^]|\\[AZbB]"):
                flag = {"^": "m", "$": "m", "b": "a", "B": "a"}.get(anchor[0][-1], "-")
                scoped = f"(?{flag}:{anchor[0]})" if flag in flags else anchor[0]
                items.append(Assertion(scoped))
                repeatable = False
            else:
                items.append(self._atom(flags))
                repeatable = True

    def _counts(self) -> tuple[int, int | None] | None:
        found = self._accept(r"[?*+]|\{(?!\})([0-9]*)(?:,([0-9]*))?\}")
        if not found:
            return None
        if len(found[0]) == 1:
            return int(found[0] == "+"), 1 if found[0] == "?" else None
        low, high = found[1], found[1] if found[2] is None else found[2]
        if any(len(n) > 10 or int(n or 0) > _MAX_COUNT for n in (low, high)):
            raise RegexError("this count is too large", found.start())
        if high and int(high) < int(low or 0):
            raise RegexError("the least count is above the greatest", found.start())
        return int(low or 0), int(high) if high else None

    def _atom(self, flags: str) -> Pattern:
        start = self.at
        if self._accept(r"\("):
            return self._group(flags, start)
        if self._accept(r"\["):
            return self._set(flags, start)
        if self._accept(r"\."):
            return ANY if "s" in flags else _LINE
        if found := self._accept(r"\\(?![0-7]{3})([1-9][0-9]?)"):
            return self._backreference(int(found[1]), flags, start)
        member = self._member(flags)
        if isinstance(member, Chars) and member.classes:
            return member
        chars = charsets.single(member) if isinstance(member, int) else member.chars
        return Chars(_with_case(chars, flags))

    def _backreference(self, number: int, flags: str, start: int) -> Pattern:
        group = self.groups[number - 1] if number <= len(self.groups) else None
        if group is None:
            raise RegexError(f"no group {number} is closed before this", start)
        self.referred[number] = start
        folding = ""
        if "i" in flags:
            folding = "ai" if "a" in flags else "i"
        return Backreference(number, folding, may_be_empty(group))

    def _number(self, name: str, start: int) -> int:
        if name not in self.names:
            raise RegexError(f"no group before this is named {name!r}", start)
        return self.names[name]

    def _group(self, flags: str, start: int) -> Pattern:
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            raise RegexError(f"groups nest more than {MAX_NESTING} deep", start)
        pattern = self._group_body(flags, start)
        if not self._accept(r"\)"):
            raise RegexError('this "(" is never closed', start)
        self.nesting -= 1
        return pattern

    def _group_body(self, flags: str, start: int) -> Pattern:
        if found := self._accept(r"\?P<([^>]*)>|(?!\?)"):
            self.groups.append(None)
            number = len(self.groups)
            if (name := found[1]) is not None:
                if not unicode.is_identifier(name) or name in self.names:
                    raise RegexError(f"{name!r} can't name a further group", start)
                self.names[name] = number
            item = self.groups[number - 1] = self._branches(flags)
            return Group(number, item)
        if found := self._accept(r"\?P=([^)]*)"):
            return self._backreference(self._number(found[1], start), flags, start)
        if found := self._accept(r"\?<?[=!]"):
            return Assertion("(" + found[0], self._branches(flags))
        if found := self._accept(r"\?\((?:([0-9]{1,9})|([^)]*))\)"):
            number = int(found[1]) if found[1] else self._number(found[2], start)
            self.referred[number] = start
            yes = self._series(flags)
            no = self._series(flags) if self._accept(r"\|") else EMPTY
            if self._accept(r"\|"):
                raise RegexError("a condition has two branches at most", self.at - 1)
            return Condition(number, yes, no)
        if found := self._accept(r"\?([a-zA-Z]*)(?:-([imsx]+))?:"):
            on, off = found[1], found[2] or ""
            self._check_flags(on, start)
            if set(on) & set(off):
                raise RegexError("a flag is turned both on and off", start)
            if "u" in on:
                off += "a"
            return self._branches("".join(f for f in flags + on if f not in off))
        if self._accept(r"\?>"):
            raise RegexError("Python 3.10 has no atomic groups", start)
        if self._accept(r"\?[aimsux]+\)"):
            raise RegexError("flags for the whole regex must come first", start)
        raise RegexError('`re` has no group that opens like this "(?"', start)

    def _set(self, flags: str, start: int) -> Pattern:
        negation = "^" if self._accept(r"\^") else ""
        listed: list[CharSet] = []
        classes: list[Chars] = []
        keep_spelling = True
        if self.source.startswith("[[", start):
            self.doubts.append(self.at)
        while not ((listed or classes) and self._accept(r"\]")):
            at = self.at
            if at == len(self.source):
                raise RegexError('this "[" is never closed', start)
            if re.search(r"^.?--|^(&&|~~|\|\|)", self.source[at : at + 3]):
                self.doubts.append(at)
            low = self._member(flags)
            if self._accept(r"(?s)-(?=[^\]])"):
                high = self._member(flags)
                if isinstance(low, Chars) or isinstance(high, Chars) or high < low:
                    raise RegexError("this is no range of characters", at)
                listed.append((low, high + 1))
            elif isinstance(low, int):
                listed.append(charsets.single(low))
            elif low.classes:
                classes.append(low)
            else:
                listed.append(low.chars)
                keep_spelling = False
        plain = charsets.union(*listed)
        folded = _with_case(plain, flags)
        chars = charsets.union(folded, *(member.chars for member in classes))
        if negation:
            chars = charsets.complement(chars)
        text = self.source[start : self.at]
        keep_spelling &= not any(doubt >= start for doubt in self.doubts)
        if keep_spelling and folded == plain and _is_tidy(text, plain):
            return Chars(chars, text, bool(classes))
        if not classes:
            return Chars(chars)
        members = "".join(c.text for c in classes) + charsets.spell_members(folded)
        return Chars(chars, f"[{negation}{members}]", classes=True)

    def _member(self, flags: str) -> int | Chars:
        """One character, or a class of them."""
        start = self.at
        char = self.source[start]
        self.at += 1
        if char != "\\":
            return ord(char)
        if found := self._accept("[dswDSW]"):
            chars = unicode.class_set(found[0], "a" in flags)
            return Chars(chars) if "a" in flags else Chars(chars, "\\" + found[0], True)
        if found := self._accept(r"([pP])(?:\{(\^?)([^}]*)\}|([A-Z]))"):
            name = found[4] or found[3]
            members = unicode.property_set(name)
            if members is None:
                raise RegexError(f"there is no Unicode property {name!r}", start)
            if (found[1] == "P") != bool(found[2]):
                members = charsets.complement(_with_case(members, flags))
            return Chars(members)
        return self._escaped_char(start)

    def _escaped_char(self, start: int) -> int:
        if found := self._accept("[xuU]"):
            digits = self._accept(f"[0-9a-fA-F]{{{_HEX_DIGITS[found[0]]}}}")
            if digits and int(digits[0], 16) < charsets.LIMIT:
                return int(digits[0], 16)
        elif found := self._accept("[0-7]{1,3}"):
            if int(found[0], 8) < 256:
                return int(found[0], 8)
        elif found := self._accept(r"N\{([^}]*)\}"):
            try:
                return ord(unicode.named(found[1]))
            except (KeyError, TypeError, UnicodeError):
                raise RegexError(f"no character is named {found[1]!r}", start) from None
        elif found := self._accept("[abfnrtv]"):
            return _CONTROLS[found[0]]
        elif found := self._accept("[^a-zA-Z0-9]"):
            return ord(found[0])
        raise RegexError(f"bad escape {self.source[start : start + 2]}", start)


def _with_case(chars: CharSet, flags: str) -> CharSet:
    return unicode.any_case(chars, "a" in flags) if "i" in flags else chars


def _is_tidy(text: str, listed: CharSet) -> bool:
    """Whether a set as written is readable, and quick for `re` to compile."""
    printable = not re.search(r"[^ -~]|\\[NuU]", text)
    return printable and charsets.size(listed, 0x10000) <= 0x8000

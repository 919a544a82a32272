"""Writes a pattern as a regex, in which `re` reads every choice as ordered.

The result has no `|` outside brackets and no global flag, so regexes can be joined.
"""

from __future__ import annotations

from itertools import groupby

from typing_extensions import assert_never

from . import charsets
from .patterns import (
    EMPTY,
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
    branches,
    first_chars,
    loop,
    may_be_empty,
    rebuild,
    series,
)

_BEYOND_ASCII = r"(?![\x00-\x7f])"
_FEW_RANGES = 16
_MAX_COPIED = 200  # the size of a `+` loop whose first iteration is written out
_SHORT_RUN = 6  # characters; `\.\.\.` reads better than `\.{3}`
_SMALL_COUNT = 1_000  # sums of these stay far below the largest count that `re` takes


def write_regex(pattern: Pattern, prefix: str = "group") -> str:
    """The names of its groups start with `prefix`."""
    return _Writer(prefix).write(unroll(pattern))


def write_plain_regex(pattern: Pattern) -> str:
    """With no lookaround that the pattern itself lacks, and no brackets around it all."""
    return _Writer("group", is_plain=True).bare(unroll(pattern))


def unroll(pattern: Pattern) -> Pattern:
    """`(a|bc)*` as `a*(bca*)*`, so that `re` keeps no record for each `a`."""
    if isinstance(pattern, Sealed):
        return pattern
    match pattern := rebuild(pattern, unroll):
        case Loop(Branches(items), 0 | 1, None, lazy=False):
            if not any(map(may_be_empty, items)):
                return _unroll_loop(pattern, items)
    return pattern


def _unroll_loop(repeat: Loop, options: tuple[Pattern, ...]) -> Pattern:
    """Around the first single character that no earlier option can start with."""
    if repeat.least and repeat.size >= _MAX_COPIED:
        return repeat
    for index, option in enumerate(options):
        before = first_chars(Branches(options[:index], ordered=True))
        if isinstance(option, Chars) and not charsets.intersection(
            before, option.chars
        ):
            run = loop(option, 0, None)
            rest = options[:index] + options[index + 1 :]
            others = Branches(rest, ordered=True) if len(rest) > 1 else rest[0]
            first = repeat.item if repeat.least else EMPTY
            return series([first, run, loop(series([others, run]), 0, None)])
    return repeat


def any_run_of(patterns: list[Pattern]) -> Pattern:
    """Matches the patterns again and again, each time the first that matches."""
    options = list(patterns)
    for index, option in enumerate(patterns):
        match option:
            case Loop(Chars(chars) as item, 1, None, lazy=False):
                before = first_chars(Branches(tuple(patterns[:index]), ordered=True))
                if not charsets.intersection(before, chars):
                    options[index] = item
    return loop(branches(options, ordered=True), 0, None)


class _Writer:
    def __init__(self, prefix: str, is_plain: bool = False) -> None:
        self.prefix = prefix
        self.is_plain = is_plain
        self.count = 0
        self.names: dict[int, str] = {}

    def write(self, pattern: Pattern) -> str:
        match pattern:
            case Chars() if common := self._shortcut(pattern):
                return f"(?:{common}|{_BEYOND_ASCII}{_spell(pattern)})"
            case Chars():
                return _spell(pattern)
            case Loop(
                Chars() as item, 0 | 1 as least, None, lazy=False
            ) if common := self._shortcut(item):
                run = f"{common}*(?:{_BEYOND_ASCII}{_spell(item)}+)?"
                return self.write(item) + run if least else run
            case Assertion(text, item):
                return text if item is None else f"{text}{self.bare(item)})"
            case Series(items):
                return "".join(self._run(list(run)) for _, run in groupby(items, _unit))
            case Branches():
                return f"(?:{self.bare(pattern)})"
            case Loop(item, 0, 1, lazy=False) if self.is_plain and _is_long(item):
                return f"(?:{self.bare(item)}|)"  # `re` runs it faster than `(?:...)?`
            case Loop(item):
                atom = _spell(item) if isinstance(item, Chars) else self.write(item)
                if not isinstance(item, Chars | Branches | Group):
                    atom = f"(?:{atom})"
                return atom + _counts(pattern) + ("?" if pattern.lazy else "")
            case Group(0, item):
                return f"({self.bare(item)})"
            case Group(number, item):
                self.count += 1
                name = self.names[number] = f"{self.prefix}_{self.count}"
                return f"(?P<{name}>{self.bare(item)})"
            case Backreference(number, flags):
                if number not in self.names:
                    return "(?!)"
                reference = f"(?P={self.names[number]})"
                return f"(?{flags}:{reference})" if flags else reference
            case Condition(number, yes, no):
                if number not in self.names:
                    return self.write(no)
                tail = "" if no == EMPTY else "|" + self.write(no)
                return f"(?({self.names[number]}){self.write(yes)}{tail})"
            case Sealed(item):
                self.names = {}
                return self.write(item)
            case TokenCall(name):
                raise AssertionError(f"{name} is recursive, so it is no regex")
            case _:
                assert_never(pattern)

    def _run(self, items: list[Pattern]) -> str:
        """`a?a?a?` as `a{0,3}`, where that is shorter."""
        apart = "".join(map(self.write, items))
        unit = _unit(items[0])
        if unit is None or len(items) == 1:
            return apart
        counts = [(i.least, i.most) if isinstance(i, Loop) else (1, 1) for i in items]
        bounds = [most for _, most in counts if most is not None]
        most = sum(bounds) if len(bounds) == len(counts) else None
        joined = Loop(unit[0], sum(least for least, _ in counts), most)
        if len(apart) <= _SHORT_RUN:
            return apart
        return min(apart, self.write(joined), key=len)

    def _shortcut(self, pattern: Chars) -> str:
        return "" if self.is_plain else _ascii_shortcut(pattern)

    def bare(self, pattern: Pattern) -> str:
        if isinstance(pattern, Branches):
            return "|".join(map(self.write, pattern.items))
        return self.write(pattern)


def _is_long(pattern: Pattern) -> bool:
    return not isinstance(pattern, Chars) or pattern.classes


def _spell(pattern: Chars) -> str:
    return pattern.text or charsets.spell(pattern.chars)


def _ascii_shortcut(pattern: Chars) -> str:
    """A set's ASCII members, if it is worth testing them apart.

    Before `re` gives up on a set, it tries each of its ranges past U+FFFF in turn, and a
    Unicode property has hundreds. This is for the sets that stand-ins have not narrowed.
    """
    astral = sum(low > 0xFFFF for low, _ in charsets.ranges(pattern.chars))
    common = charsets.intersection(pattern.chars, (0, 0x80))
    worth_it = common and astral > _FEW_RANGES and not pattern.classes
    return charsets.spell(common) if worth_it else ""


def _unit(pattern: Pattern) -> tuple[Chars, str] | None:
    """The one set that a pattern reads, if it takes as many of it as it can."""
    if isinstance(pattern, Loop) and not pattern.lazy:
        is_small = max(pattern.least, pattern.most or 0) < _SMALL_COUNT
        pattern = pattern.item if is_small else pattern
    return (pattern, pattern.text) if isinstance(pattern, Chars) else None


def _counts(repeat: Loop) -> str:
    least, most = repeat.least, repeat.most
    if least == most:
        return f"{{{least}}}"
    short = {(0, 1): "?", (0, None): "*", (1, None): "+"}
    return short.get((least, most)) or f"{{{least},{'' if most is None else most}}}"

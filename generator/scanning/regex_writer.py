"""Writes a pattern as a regex, in which `re` reads every choice as ordered.

The result has no `|` outside brackets and no global flag, so regexes can be joined.
"""

from __future__ import annotations

from typing_extensions import assert_never

from . import charsets
from .patterns import (
    EMPTY,
    Backreference,
    Branches,
    Call,
    Chars,
    Condition,
    Group,
    Loop,
    Pattern,
    Sealed,
    Series,
    Test,
    branches,
    first_chars,
    loop,
    may_be_empty,
    rebuild,
    series,
)

_BEYOND_ASCII = r"(?![\x00-\x7f])"
_FEW_RANGES = 16


def write_regex(pattern: Pattern, prefix: str = "group") -> str:
    """The names of its groups start with `prefix`."""
    return _Writer(prefix).write(unroll(pattern))


def unroll(pattern: Pattern) -> Pattern:
    """`(a|bc)*` as `a*(bca*)*`, so that `re` keeps no record for each `a`."""
    if isinstance(pattern, Sealed):
        return pattern
    match pattern := rebuild(pattern, unroll):
        case Loop(Branches(items), 0 | 1 as least, None, lazy=False) if not any(
            map(may_be_empty, items)
        ):
            for index, item in enumerate(items):
                before = first_chars(Branches(items[:index], ordered=True))
                if isinstance(item, Chars) and not charsets.intersection(
                    before, item.chars
                ):
                    run = loop(item, 0, None)
                    rest = Branches(items[:index] + items[index + 1 :], ordered=True)
                    others = rest if len(rest.items) > 1 else rest.items[0]
                    once = [pattern.item] * least
                    if not once or pattern.size < 200:
                        return series(
                            [*once, run, loop(series([others, run]), 0, None)]
                        )
    return pattern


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
    def __init__(self, prefix: str) -> None:
        self.prefix = prefix
        self.count = 0
        self.names: dict[int, str] = {}

    def write(self, pattern: Pattern) -> str:
        match pattern:
            case Chars() if common := _ascii_shortcut(pattern):
                return f"(?:{common}|{_BEYOND_ASCII}{_spell(pattern)})"
            case Chars():
                return _spell(pattern)
            case Loop(
                Chars() as item, 0 | 1 as least, None, lazy=False
            ) if common := _ascii_shortcut(item):
                run = f"{common}*(?:{_BEYOND_ASCII}{_spell(item)}+)?"
                return self.write(item) * least + run
            case Test(text, item):
                return text if item is None else f"{text}{self._bare(item)})"
            case Series(items):
                return "".join(map(self.write, items))
            case Branches():
                return f"(?:{self._bare(pattern)})"
            case Loop(item):
                atom = _spell(item) if isinstance(item, Chars) else self.write(item)
                if not isinstance(item, Chars | Branches | Group):
                    atom = f"(?:{atom})"
                return atom + _counts(pattern) + "?" * pattern.lazy
            case Group(number, item):
                self.count += 1
                name = self.names[number] = f"{self.prefix}_{self.count}"
                return f"(?P<{name}>{self._bare(item)})"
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
            case Call(name):
                raise AssertionError(f"{name} is recursive, so it is no regex")
            case _:
                assert_never(pattern)

    def _bare(self, pattern: Pattern) -> str:
        if isinstance(pattern, Branches):
            return "|".join(map(self.write, pattern.items))
        return self.write(pattern)


def _spell(pattern: Chars) -> str:
    return pattern.text or charsets.spell(pattern.chars)


def _ascii_shortcut(pattern: Chars) -> str:
    """A set's ASCII members, if it is worth testing them apart.

    Before `re` gives up on a set, it tries each of its ranges past U+FFFF in turn, and a
    Unicode property has hundreds.
    """
    astral = sum(low > 0xFFFF for low, _ in charsets.ranges(pattern.chars))
    common = charsets.intersection(pattern.chars, (0, 0x80))
    worth_it = common and astral > _FEW_RANGES and not pattern.classes
    return charsets.spell(common) if worth_it else ""


def _counts(repeat: Loop) -> str:
    least, most = repeat.least, repeat.most
    if least == most:
        return f"{{{least}}}"
    short = {(0, 1): "?", (0, None): "*", (1, None): "+"}
    return short.get((least, most)) or f"{{{least},{'' if most is None else most}}}"

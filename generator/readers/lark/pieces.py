"""Joins the parts of a terminal into the one regex that Lark would match.

The text is tidier than Lark's, so the length of Lark's is kept beside it: with the widths
of the matches, it decides the order of options and of terminals.
"""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from ...grammar.model import Choice, Expr, Literal, Regex
from ...grammar.notation import on_one_line
from ...regex import charsets
from ...regex.patterns import (
    Assertion,
    Backreference,
    Branches,
    Chars,
    Condition,
    Loop,
    Pattern,
)
from ...regex.reader import RegexError
from ...regex.unicode import is_printable
from ...scanning.translation import read_regex
from ...source import Position
from .library import Stock

_WRAPPER = len("(?:)")
_ATOM = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|[^\\|()*+?^$]", re.DOTALL)


@dataclass(frozen=True)
class Piece:
    """`strings` is set if it is one string, or a choice of them.

    An `open` piece is a choice without its brackets. Lark puts none round the `|` in an
    author's regex either, so such a piece is not open.
    """

    source: str
    length: int
    flags: str = ""
    strings: tuple[Literal, ...] = ()
    open: bool = False

    @property
    def string(self) -> Literal | None:
        return self.strings[0] if len(self.strings) == 1 else None

    @cached_property
    def pattern(self) -> Pattern | None:
        """None for a bad regex, which the checks of tokens will report."""
        try:
            return read_regex(self.source, self.flags)[0]
        except RegexError:
            return None

    @cached_property
    def widths(self) -> tuple[float, float]:
        if self.strings:
            lengths = [len(string.text) for string in self.strings]
            return min(lengths), max(lengths)
        return _widths(self.pattern) if self.pattern else (0, math.inf)

    @property
    def inner(self) -> str:
        """The text as an option of a choice."""
        return f"(?{self.flags}:{self.source})" if self.flags else self.source

    @property
    def inner_length(self) -> int:
        extra = 0
        if self.string:
            extra = len(re.escape(self.string.text)) - len(self.string.text)
        return self.length + extra + len(self.flags) * (_WRAPPER + 1)

    def expr(self, at: Position) -> Expr:
        """Among strings Lark tries the longer first, which is what a `Choice` means."""
        strings = [Literal(s.text, s.ignore_case, position=at) for s in self.strings]
        if len(strings) > 1:
            return Choice(tuple(strings), position=at)
        return strings[0] if strings else Regex(self.source, self.flags, position=at)


def string_piece(text: str, ignore_case: bool = False) -> Piece:
    source = "".join(charsets.spell_char(ord(char)) for char in text)
    return Piece(
        source, len(text), "i" if ignore_case else "", (Literal(text, ignore_case),)
    )


def regex_piece(source: str, flags: str) -> Piece:
    def visible(match: re.Match[str]) -> str:
        char = match[0][-1]
        return match[0] if is_printable(char) else ascii(char)[1:-1]

    text = on_one_line(Regex(source + "\n", "x")).rstrip() if "x" in flags else source
    backslashes = len(text) - len(text.rstrip("\\"))
    if backslashes % 2:  # the last one escaped a space, which was stripped
        text += " "
    text = re.sub(r"\\?.", visible, text, flags=re.DOTALL)
    return Piece(text, len(source), "".join(sorted(set(flags))))


def stock_piece(stock: Stock) -> Piece:
    is_choice = isinstance(read_regex(stock.regex, "")[0], Branches)
    return Piece(stock.regex, stock.length, open=is_choice)


def set_piece(chars: charsets.CharSet, length: int) -> Piece:
    return Piece(charsets.spell(chars), length)


def in_series(pieces: list[Piece]) -> Piece:
    if len(pieces) == 1:
        return pieces[0]
    source = "".join(f"(?:{p.inner})" if p.open else p.inner for p in pieces)
    return Piece(source, sum(piece.inner_length for piece in pieces))


def one_of(pieces: list[Piece]) -> Piece:
    if len(pieces) == 1:
        return pieces[0]
    ordered = sorted(pieces, key=lambda p: (-p.widths[1], -p.widths[0], -p.length))
    options: list[str] = []
    for is_set, run in groupby(ordered, lambda piece: bool(_plain_set(piece))):
        if is_set:
            options.append(charsets.spell(charsets.union(*map(_plain_set, run))))
        else:
            options += [piece.inner for piece in run]
    length = sum(piece.inner_length + 1 for piece in pieces) - 1 + _WRAPPER
    strings = tuple(piece.string for piece in pieces if piece.string)
    listed = strings if len(strings) == len(pieces) else ()
    return Piece("|".join(options), length, strings=listed, open=len(options) > 1)


def _plain_set(piece: Piece) -> charsets.CharSet:
    """The characters, if it matches one of a set that is no longer when spelled out."""
    if piece.widths != (1, 1) or "\\p" in piece.source.lower() or piece.flags:
        return ()
    pattern = piece.pattern
    return pattern.chars if isinstance(pattern, Chars) and not pattern.classes else ()


def repeated(piece: Piece, sign: str) -> Piece:
    """`sign` is a quantifier of `re`."""
    is_atom = piece.flags or _ATOM.fullmatch(piece.source)
    source = piece.inner if is_atom else f"(?:{piece.source})"
    length = piece.inner_length + _WRAPPER + len(sign)
    return Piece(source + sign, length)


def _widths(pattern: Pattern) -> tuple[float, float]:
    match pattern:
        case Chars():
            return 1, 1
        case Assertion():
            return 0, 0
        case Backreference():
            return int(not pattern.may_be_empty), math.inf
        case Loop(item, least, most):
            low, high = _widths(item)
            turns = math.inf if most is None else float(most)
            return float(low) * least if least else 0, high and turns and high * turns
    lows, highs = zip((0, 0), *map(_widths, pattern.parts), strict=True)
    if isinstance(pattern, Branches | Condition):
        return min(lows[1:]), max(highs)
    return sum(lows), sum(highs)

"""ANTLR's literals and sets of characters, with its escapes and its way of ignoring case."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ...diagnostics import GrammarError, error
from ...grammar.model import Literal, Regex
from ...regex import charsets
from ...regex.charsets import CharSet
from ...regex.unicode import property_set
from ...source import Position

_PIECE = re.compile(
    r"\\u[0-9a-fA-F]{4}|\\u\{[0-9a-fA-F]+\}|\\[pP]\{[^}]*\}|\\?.", re.DOTALL
)
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "b": "\b", "f": "\f"}
# ANTLR's own properties: each is a set, less another.
_DERIVED = {
    "emojipresentation=emojidefault": ("Emoji_Presentation", None),
    "emojipresentation=textdefault": ("Emoji", "Emoji_Presentation"),
    "emojipresentation=text": ("Any", "Emoji"),
}


@dataclass(frozen=True)
class Members:
    """Properties stay as they are spelled, so that a converted grammar stays short."""

    chars: CharSet = ()
    properties: tuple[str, ...] = ()

    def __or__(self, other: Members) -> Members:
        chars = charsets.union(self.chars, other.chars)
        return Members(chars, self.properties + other.properties)

    def regex(self, at: Position, negated: bool = False) -> Regex:
        inside = charsets.spell_members(self.chars) + "".join(self.properties)
        return Regex(f"[^{inside}]" if negated else f"[{inside}]", position=at)


def literal_text(quoted: str, at: Position) -> str:
    text = "".join(_character(piece, where) for piece, where in _pieces(quoted, at))
    if not text:
        raise GrammarError(
            [error("empty-literal", "a literal is empty", at, "remove it")]
        )
    # Two escapes may spell one character as a surrogate pair.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")


def literal(text: str, ignore_case: bool, at: Position) -> Literal | Regex:
    """Half of a surrogate pair can't be written to a file as a literal."""
    found = Literal(text, ignore_case and text.lower() != text.upper(), position=at)
    return as_regex(found) if re.search("[\ud800-\udfff]", text) else found


def as_regex(fixed: Literal) -> Regex:
    """The same matches, without a literal's rank in a tie."""
    sets = (span(ord(c), ord(c), fixed.ignore_case).chars for c in fixed.text)
    return Regex("".join(map(charsets.spell, sets)), position=fixed.position)


def one_character(quoted: str, at: Position) -> int:
    text = literal_text(quoted, at)
    if len(text) > 1:
        raise bad_set(
            f"a set or a range can't hold {quoted}, which is several characters", at
        )
    return ord(text)


def span(low: int, high: int, ignore_case: bool) -> Members:
    """ANTLR adds the other case only where both ends are in one case and move in step."""
    small, large = _case(low, high, str.lower), _case(low, high, str.upper)
    if (
        ignore_case
        and (small[0] == low) == (small[1] == high)
        and 0 < small[1] - small[0] + 1 == large[1] - large[0] + 1
    ):
        return Members(
            charsets.union(*((a, b + 1) for a, b in (small, large, (low, high))))
        )
    return Members((low, high + 1))


def _case(low: int, high: int, convert: Callable[[str], str]) -> tuple[int, int]:
    def changed(code: int) -> int:
        other = convert(chr(code))
        return ord(other) if len(other) == 1 else code

    return changed(low), changed(high)


def checked_span(low: int, high: int, ignore_case: bool, at: Position) -> Members:
    if low > high:
        raise bad_set("this range is empty, since it ends before it starts", at)
    return span(low, high, ignore_case)


def set_members(bracketed: str, ignore_case: bool, at: Position) -> Members:
    """A hyphen means itself at either end and after a range."""
    pieces = list(_pieces(bracketed, at))
    if not pieces:
        raise bad_set("this set is empty", at)
    parts: list[Members] = []
    index = 0
    while index < len(pieces):
        piece, where = pieces[index]
        is_range = index + 2 < len(pieces) and pieces[index + 1][0] == "-"
        ends = pieces[index : index + 3 : 2] if is_range else [(piece, where)]
        index += 3 if is_range else 1
        if not any(end.startswith(("\\p{", "\\P{")) for end, _ in ends):
            codes = [ord(_character(end, place)) for end, place in ends]
            parts.append(checked_span(codes[0], codes[-1], ignore_case, where))
        elif is_range:
            raise bad_set("a Unicode property can't be the end of a range", where)
        else:
            parts.append(_property(piece, where))
    chars = charsets.union(*(part.chars for part in parts))
    return Members(chars, tuple(name for part in parts for name in part.properties))


def bad_set(message: str, at: Position) -> GrammarError:
    remedy = "write single characters, and ranges from low to high: [a-z_] or 'a'..'z'"
    return GrammarError([error("bad-set", message, at, remedy)])


def _property(piece: str, at: Position) -> Members:
    name = piece[3:-1]
    if property_set(name) is not None:
        return Members((), (piece,))
    key = re.sub("[ _-]", "", name.lower())
    if key == "emojirk":
        keys = charsets.of_text("*#0123456789\xa9\xae\u2122\u3030\u303d")
        chars = charsets.union(keys, property_set("Regional_Indicator") or ())
    elif key in _DERIVED:
        whole, less = (property_set(part or "") or () for part in _DERIVED[key])
        chars = charsets.intersection(whole, charsets.complement(less))
    else:
        raise bad_set(f"descant has no table for the Unicode property {name}", at)
    return Members(charsets.complement(chars) if piece[1] == "P" else chars)


def _pieces(text: str, at: Position) -> Iterator[tuple[str, Position]]:
    for match in _PIECE.finditer(text, 1, len(text) - 1):
        yield match[0], at.source.at(at.offset + match.start())


def _character(piece: str, at: Position) -> str:
    """Any punctuation may be escaped, as early versions of ANTLR 4 allowed."""
    if len(piece) == 1 or not piece[1].isalnum():
        return piece[-1]
    if piece[1] in _ESCAPES:
        return _ESCAPES[piece[1]]
    digits = piece[2:].strip("{}")
    if piece[1] == "u" and digits and int(digits, 16) < charsets.LIMIT:
        return chr(int(digits, 16))
    known = " ".join("\\" + char for char in (*_ESCAPES, "uXXXX", "u{X...}"))
    remedy = f"use one of {known}, or the character itself"
    message = f"{piece} is not an escape that ANTLR takes"
    raise GrammarError([error("bad-escape", message, at, remedy)])

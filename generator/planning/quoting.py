"""Python literals for grammar text, so that none of it can become code."""

from __future__ import annotations

import re
from collections.abc import Callable

_ESCAPES = {"\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
# Fixed ranges, because str.isprintable() changes with the Python version: Latin,
# Greek, Cyrillic, arrows, mathematics, kana and Han stay readable.
_UNPRINTABLE = re.compile(
    r"[^ -~\xa1-\xac\xae-\u024f\u0391-\u03a1\u03a3-\u045f\u2190-\u22ff\u3041-\u3096"
    r"\u30a1-\u30fa\u4e00-\u9fa5]"
)
# A literal that is longer than this is written in pieces, which black puts on a line each.
_PIECE_WIDTH = 72
# What a regex is never cut inside: an escape, or else one character.
_REGEX_ATOM = re.compile(r"\\(?:x..|u....|U........|.)|\(\?[:=!]|.", re.DOTALL)


def escape(text: str) -> str:
    """Text as it may appear inside a string literal, but for its quotes."""

    def spell(match: re.Match[str]) -> str:
        return _ESCAPES.get(match[0]) or ascii(match[0])[1:-1]

    return _UNPRINTABLE.sub(spell, text.replace("\\", "\\\\"))


def string(text: str) -> str:
    if '"' in text and "'" not in text:
        return f"'{escape(text)}'"
    return '"' + escape(text).replace('"', '\\"') + '"'


def raw(text: str) -> str:
    """A raw string literal where one can hold the text, else a plain one."""
    backslashes = len(text) - len(text.rstrip("\\"))
    if text and not _UNPRINTABLE.search(text) and backslashes % 2 == 0:
        for quote in ('"', "'", '"""'):
            if quote not in text and not text.endswith(quote[0]):
                return f"r{quote}{text}{quote}"
    return string(text)


def docstring(text: str) -> str:
    """Text for between triple quotes."""
    text = escape(text).replace('"""', '\\"\\"\\"')
    return f"{text} " if text.endswith('"') else text


def regex(text: str, is_argument: bool = False) -> str:
    """A long regex is cut before a `|`, or else before a group or a set, if it can be."""
    pieces: list[str] = []
    piece: list[str] = []
    width = 0
    for atom in _REGEX_ATOM.findall(text):
        if width + len(atom) > _PIECE_WIDTH:
            cut = _best_cut([*piece, atom])
            pieces.append("".join(piece[:cut]))
            piece = piece[cut:]
            width = sum(map(len, piece))
        piece.append(atom)
        width += len(atom)
    pieces.append("".join(piece))
    return " ".join(map(raw, pieces)) if is_argument else _concatenation(pieces, raw)


def code_points(text: str) -> str:
    """Every character beyond ASCII as an escape."""
    pieces = [""]
    for char in text:
        if len(ascii(pieces[-1] + char)) > _PIECE_WIDTH:
            pieces.append("")
        pieces[-1] += char
    return _concatenation(pieces, ascii)


def _best_cut(atoms: list[str]) -> int:
    second_half = range(len(atoms) - 1, len(atoms) // 2, -1)
    for openers in ("|", "(["):
        for index in second_half:
            if atoms[index][0] in openers:
                return index
    return len(atoms) - 1


def _concatenation(pieces: list[str], quote: Callable[[str], str]) -> str:
    literals = " ".join(map(quote, pieces))
    return f"({literals})" if len(pieces) > 1 else literals

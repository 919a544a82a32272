"""The text of one Lark file as statements, and the values of its strings and numbers."""

from __future__ import annotations

import re
import sys

from ...diagnostics import GrammarError, error
from ...limits import MAX_DEPTH, too_deep
from ...source import Position, Source
from ..lexemes import refusal
from . import parser
from .parser import Amendment, Branches, Definition, Group, Ignore, Name, Statement

_SPOKEN = {
    "BAR": '"|"',
    "EOF": "the end of the file",
    "NEWLINE": "the end of the line",
    "NUMBER": "a number",
    "REGEX": "a regex",
    "RULE": "a rule's name",
    "STRING": "a string",
    "TERMINAL": "a terminal's name",
}
_HINTS = {
    "'": "Lark's strings take double quotes",
    '"': "close the string on this line",
    "/": "close the regex with a slash",
    "%": "Lark's directives are %ignore, %import, %declare, %override and %extend",
}
_CONTROLS = {"n": "\n", "f": "\f", "t": "\t", "r": "\r"}
_ESCAPE = re.compile(
    r'\\(?:\\"|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)', re.DOTALL
)


def read_statements(source: Source) -> list[Statement]:
    """No expression in the result nests beyond the limit, so callers may recurse."""
    try:
        statements = parser.parse(source.text).statements
    except parser.ParseError as fault:
        at = source.at(fault.offset)
        if not fault.expected:
            raise GrammarError([too_deep(at)]) from None
        *others, last = (_SPOKEN.get(kind, f'"{kind}"') for kind in fault.expected)
        wanted = f"{', '.join(others)} or {last}" if others else last
        hint = _HINTS.get(fault.found[:1], "follow Lark's grammar reference")
        raise refusal(f"expected {wanted}", at, hint) from None
    for statement in statements:
        if isinstance(statement, Amendment):
            statement = statement.definition
        if isinstance(statement, Definition | Ignore):
            _check_depth(statement.body, source, 0)
    return statements


def _check_depth(node: parser.Atom | Branches, source: Source, depth: int) -> None:
    if depth > MAX_DEPTH:
        raise GrammarError([too_deep(source.at(node.span[0]))])
    match node:
        case Branches(branches):
            for item in (item for branch in branches for item in branch.items):
                _check_depth(item.atom, source, depth)
        case Group(_, body):
            _check_depth(body, source, depth + 1)
        case Name(_, arguments):
            for argument in arguments:
                _check_depth(argument, source, depth + 1)


def is_terminal(name: str) -> bool:
    """For a name as it is written, before an import puts a prefix on it."""
    return name.isupper()


def number(token: parser.Token, source: Source) -> int:
    if len(token.text) > 18:
        raise refusal("this number is too long", source.at(token.start), "shorten it")
    return int(token.text)


def counts(item: parser.Item, source: Source) -> tuple[int, int | None]:
    """The least and the most times that an item may appear."""
    if item.sign:
        return int(item.sign.text == "+"), 1 if item.sign.text == "?" else None
    if not item.least:
        return 1, 1
    least, most = number(item.least, source), number(item.most or item.least, source)
    if not 0 <= least <= most:
        at = source.at(item.least.start)
        raise refusal("this range holds no count", at, "write it as in `~ 2..5`")
    return least, most


def unescape(text: str, at: Position) -> str:
    r"""Lark's first pass over a string or regex. It leaves `\\` and unknown escapes alone."""

    def value(match: re.Match[str]) -> str:
        letter, rest = match[0][1], match[0][2:]
        if letter in "xuU":
            if rest and int(rest, 16) <= sys.maxunicode:
                return chr(int(rest, 16))
            message = f"\\{letter} is not followed by the digits of a character"
            remedy = r"write \\ for a backslash"
            raise GrammarError([error("bad-escape", message, at, remedy)])
        if match[0].endswith('"'):
            # Lark takes one backslash from before a quote, even one that is escaped.
            return match[0][1:]
        return _CONTROLS.get(letter, match[0])

    return _ESCAPE.sub(value, text)

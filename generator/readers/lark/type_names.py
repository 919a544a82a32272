"""The types that Lark gives to tokens. It names anonymous terminals as it meets them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from . import parser
from .loading import Definitions, LarkFile, Symbol
from .pieces import Piece
from .terminals import Terminals, written

_SIGNS = (
    dict(
        re.findall(
            r"(\S) (\w+)",
            r"""! BANG " DBLQUOTE # HASH $ DOLLAR % PERCENT & AMPERSAND ' QUOTE ( LPAR ) RPAR
        * STAR + PLUS , COMMA - MINUS . DOT / SLASH : COLON ; SEMICOLON < LESSTHAN = EQUAL
        > MORETHAN ? QMARK @ AT [ LSQB \ BACKSLASH ] RSQB ^ CIRCUMFLEX _ UNDERSCORE
        ` BACKQUOTE { LBRACE | VBAR } RBRACE ~ TILDE""",
        )
    )
    | {" ": "SPACE", "\t": "TAB", "\n": "NEWLINE", "\r\n": "CRLF"}
)

# A piece or a name in a rule, and how deep it is in Lark's tree of that rule.
_Written = tuple[int, Piece | str]


def type_names(definitions: Definitions, terminals: Terminals) -> dict[str, str]:
    """For each key of the table. One that is none of Lark's terminals is left out."""
    table = terminals.table
    names = {t.piece: key for key, t in table.items() if t.piece and not t.hint}
    taken = {key for key, t in table.items() if t.piece and not t.hint}
    for index, ref in enumerate(terminals.ignored):
        if piece := table[ref.name].piece:
            names.setdefault(piece, f"__IGNORE_{index}")
    count = 0
    for piece in _pieces_in_order(definitions.main.symbols):
        if piece in names:
            continue
        name = _spelled_name(piece)
        if name is None or name in taken:
            name = f"__ANON_{count}"
            count += 1
        names[piece] = name
        taken.add(name)
    found = {key: key for key, terminal in table.items() if not terminal.hint}
    for key, terminal in table.items():
        if terminal.hint and terminal.piece in names:
            found[key] = names[terminal.piece]
    return found


def _spelled_name(piece: Piece) -> str | None:
    if piece.string is None:
        return None
    text = piece.string.text
    return _SIGNS.get(text) or (text.upper() if text.isidentifier() else None)


def _pieces_in_order(symbols: dict[str, Symbol]) -> Iterator[Piece]:
    """Those of the rules, and then of each template that is used, in order of first use."""
    rules = [s for s in symbols.values() if not s.is_terminal and not s.parameters]
    templates = {name: s for name, s in symbols.items() if s.parameters}
    for rule in rules:
        for part in _parts_in_order(rule):
            if isinstance(part, Piece):
                yield part
            elif part in templates:
                rules.append(templates.pop(part))


def _parts_in_order(rule: Symbol) -> list[Piece | str]:
    """The deepest first. Each `%extend` is one level below the rule's own body."""
    found: list[_Written] = []
    for body, file in rule.bodies[:-1]:
        found += _in_branches(body, file, 1)
    for body, file in rule.bodies[-1:]:
        found += _in_branches(body, file, 0)
    return [part for _, part in sorted(found, key=lambda each: -each[0])]


def _in_branches(
    body: parser.Branches, file: LarkFile, depth: int
) -> Iterator[_Written]:
    """A choice, a branch, an alias and an operator are a level each."""
    for branch in body.branches:
        for item in branch.items:
            levels = 2 + bool(branch.alias) + bool(item.sign or item.least)
            yield from _in_atom(item.atom, file, depth + levels)


def _in_atom(atom: parser.Atom, file: LarkFile, depth: int) -> Iterator[_Written]:
    match atom:
        case parser.Group(bracket, body):
            yield from _in_branches(body, file, depth + (bracket.text == "["))
        case parser.Name(name, arguments):
            yield depth, file.final(name.text)
            for argument in arguments:
                yield from _in_atom(argument, file, depth + 2)
        case _:
            yield depth, written(atom, file)

"""The reader of native notation, which docs/notation.md describes."""

from __future__ import annotations

import re
import typing
from collections.abc import Iterator
from dataclasses import replace

from ..diagnostics import GrammarError
from ..grammar.model import (
    Alias,
    Alternative,
    Amendment,
    Class,
    End,
    Expr,
    Grammar,
    Literal,
    Python,
    Rule,
    RuleRef,
    TokenRef,
)
from ..grammar.notation import as_a_rule, is_token_name
from ..limits import MAX_SYNTAX_ERRORS
from ..source import Source
from .draft import (
    DIRECTIVES,
    RULE_ANNOTATIONS,
    Draft,
    declared_names,
    misplaced_directive,
)
from .expressions import NAMES, Expressions
from .imports import ImportedNames, Outline
from .lexemes import Cursor, Lexeme, lexeme_at, python_at, refusal, skip_space

_INDENT = "indent the line, if it continues the definition above"
_HYPHENATED = re.compile(r"\w+(?:-+\w+)+")
_AMENDMENTS: dict[str, Amendment] = {"%extend": "extend", "%override": "override"}
_ASSOCIATIVITY: dict[str, typing.Literal["left", "right", "nonassoc"]] = {
    "%left": "left",
    "%right": "right",
    "%nonassoc": "nonassoc",
}


def outline_native(source: Source) -> Outline:
    """Mistakes are passed over here, and reported by `read_native`."""
    if "%import" not in source.text:
        return Outline()
    imports, mentioned, overridden = [], set(), set()
    for head, *rest in _definitions(source, hyphens=True):
        names = [lexeme.text for lexeme in rest if lexeme.kind in NAMES]
        mentioned.update(names[1:] if head.kind in _AMENDMENTS else names)
        if head.kind == "%override":
            overridden.update(names[:1])
        elif head.kind == "%import" and rest and isinstance(rest[0].value, Literal):
            imports.append(rest[0].value)
    return Outline(tuple(imports), frozenset(mentioned), frozenset(overridden))


def read_native(source: Source, imported: ImportedNames) -> Grammar:
    definitions = list(_definitions(source, hyphens=imported.have_hyphens))
    # `%token` may follow the uses of a name, so the declarations are gathered first.
    declared = set()
    for lexemes in definitions:
        for name in declared_names(lexemes):
            declared |= {("name", name.text), (name.kind, name.text)}

    def resolve(name: Lexeme) -> Expr:
        bare = name.kind == "name"
        if bare and name.text == "EOF":
            return End(position=name.position)
        is_declared = (name.kind, name.text) in declared
        found = imported.find(name.text, bare)
        if found and (not is_declared or found.name in imported.specified):
            return replace(found, position=name.position)
        if is_declared or (bare and is_token_name(name.text)):
            return TokenRef(name.text, position=name.position)
        return RuleRef(name.text, position=name.position)

    draft = Draft(source, resolve)
    for lexemes in definitions:
        with draft.attempt():
            _definition(Cursor(lexemes), draft)
    return draft.finish()


def _definitions(source: Source, hyphens: bool) -> Iterator[list[Lexeme]]:
    """Splits the text before each line that starts at the margin.

    The margin is column 1, unless the whole grammar is indented, as in a Python string.
    With `hyphens`, `path-empty` is one name.
    """
    text = source.text
    offset = skip_space(text, 0)
    margin, bad = source.at(offset).column, 0
    found: list[Lexeme] = []
    while offset < len(text) and bad < MAX_SYNTAX_ERRORS:
        if found and text.find("\n", found[-1].end, offset) >= 0:
            column = source.at(offset).column
            # An odd space is indentation gone wrong, not the start of a definition.
            if column <= margin and not text[offset].isspace():
                yield found
                found, margin = [], column
        if text[offset] == "[" and _is_head(found):
            lexeme = python_at(source, offset)
        else:
            lexeme = lexeme_at(source, offset)
        if (
            hyphens
            and lexeme.kind == "name"
            and (name := _HYPHENATED.match(text, offset))
        ):
            lexeme = replace(lexeme, text=name[0], end=name.end())
        found.append(lexeme)
        end = lexeme.end
        if lexeme.kind == "bad":
            bad += 1
            end = _next_definition(text, end, margin)
        offset = skip_space(text, end)
    if found:
        yield found


def _is_head(found: list[Lexeme]) -> bool:
    if found and found[0].kind in _AMENDMENTS:
        found = found[1:4]
    if not 0 < len(found) <= 2:
        return False
    return found[-1].kind in NAMES and (len(found) == 1 or found[0].kind == "?")


def _next_definition(text: str, offset: int, margin: int) -> int:
    """Passes over the rest of a definition, and of any Python left open in it."""
    head = r"%\w|\??(?:\w+|`(?:[^`\n]|``)+`)(?:\[.*\])?[ \t]*:"
    line = rf"\n[ \t]{{0,{margin - 1}}}(?!(?:else|try|except|finally):)(?:{head})"
    start = re.compile(line).search(text, offset)
    return start.start() if start else len(text)


def _definition(cursor: Cursor, draft: Draft) -> None:
    amends = _AMENDMENTS.get(cursor.next.kind)
    if amends:
        usage = f"write it as in: {DIRECTIVES[cursor.take().kind]}"
        if not cursor.at("?", *NAMES):
            raise cursor.unexpected("a rule or a token", usage)
    elif cursor.next.kind.startswith("%"):
        draft.directive(cursor)
        return
    collapse = cursor.accept("?")
    head = cursor.expect(NAMES, "a rule, a token or a % directive", _INDENT)
    annotation = cursor.accept("python") if cursor.next.text == "[" else None
    if cursor.at("->", "::=", "="):
        raise cursor.unexpected(
            "':'",
            f"write '{head.text}: ...'",
            "for textbook rules, pass --format textbook",
        )
    cursor.expect((":",), "':'", f"write '{head.text}: ...', or {_INDENT}")
    defined = draft.resolve(head)
    if isinstance(defined, RuleRef | TokenRef):
        head = replace(head, text=defined.name)  # as an imported grammar spells it
    if isinstance(defined, RuleRef):
        if head.kind == "name" and head.text in ("ε", "ϵ"):
            message = f"{head.text} is the empty string, and can't name a rule"
            raise refusal(message, head.position, "choose another name")
        python = annotation.value if annotation else None
        rule = Rule(
            head.text,
            _alternatives(cursor, draft),
            collapse=collapse is not None,
            splice=head.kind == "name" and head.text.startswith("_"),
            type=python if isinstance(python, Python) else None,
            amends=amends,
            position=head.position,
        )
        draft.rules.append(rule)
    else:
        draft.token(cursor, head, amends)
        if (
            extra := collapse
            or annotation
            or cursor.accept("->", "python", *RULE_ANNOTATIONS)
        ):
            message = f"{head.text} is a token, and only a rule can have '{extra.text}'"
            raise refusal(message, extra.position, "remove it", as_a_rule(head.text))
    if not cursor.at("end"):
        raise _leftover(cursor)


def _alternatives(cursor: Cursor, draft: Draft) -> tuple[Alternative, ...]:
    cursor.accept("|")
    found = [_alternative(cursor, draft)]
    while cursor.accept("|"):
        found.append(_alternative(cursor, draft))
    return tuple(found)


def _alternative(cursor: Cursor, draft: Draft) -> Alternative:
    at = cursor.next.position
    found = Alternative(Expressions(cursor, draft.resolve).items(), position=at)
    while ending := cursor.accept("->", "python", "%priority", *RULE_ANNOTATIONS):
        if ending.kind == "%priority":
            usage = "write it as in: %priority 2"
            number = cursor.expect(("number",), "a number", usage)
            found = replace(found, priority=int(number.text))
        elif ending.kind == "%same":
            found = replace(found, same_level=True)
        elif ending.kind == "%late":
            found = replace(found, late=True)
        elif ending.kind in RULE_ANNOTATIONS:
            if found.associativity:
                message = f"this alternative is already %{found.associativity}"
                raise refusal(message, ending.position, "keep one of the two marks")
            found = replace(found, associativity=_ASSOCIATIVITY[ending.kind])
        elif found.result:
            message = "an alternative has one result: a class, a name or an action"
            raise refusal(message, ending.position, "keep one of the two")
        else:
            found = replace(found, result=_result(cursor, ending))
    return found


def _result(cursor: Cursor, first: Lexeme) -> Alias | Class | Python:
    if isinstance(first.value, Python):
        return first.value
    remedy = 'write -> ClassName for a typed class, or -> "name" for a Node'
    name = cursor.expect(("name", "literal"), "a class or a name in quotes", remedy)
    if isinstance(name.value, Literal):
        return Alias(name.value.text, position=name.position)
    return Class(name.text, position=name.position)


def _leftover(cursor: Cursor) -> GrammarError:
    found = cursor.next
    if found.kind.startswith("%"):
        return misplaced_directive(found)
    if found.kind == ":":
        remedy = "start each definition in column 1, on a line of its own"
    elif found.kind in (")", "]"):
        remedy = "remove it, or add the bracket that it closes"
    elif found.kind in (*NAMES, "literal", "regex", "(", "[", "~", "&"):
        remedy = "add the missing '|', or move this before the marks and the result"
    elif found.kind == "|":
        remedy = "put a token's marks after its last alternative"
    else:
        remedy = f'for literal text, write "{found.text}"'
    return cursor.unexpected("the end of the definition", remedy)

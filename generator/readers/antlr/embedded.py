"""Refuses what only works as code in ANTLR's target language, and groups that nest too deep.

Arguments, `returns`, `locals` and `@header` pass: without other code they do nothing.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...diagnostics import Diagnostic, Note, error, in_order
from ...limits import MAX_DEPTH, too_deep
from . import parser as g4
from .files import File, Whole

MAX_REFUSALS = 10
_BLANK = re.compile(r"\{(?:\s|//[^\n]*\n|/\*(?:[^*]|\*(?!/))*\*/)*\}")


def refuse_code(whole: Whole) -> list[Diagnostic]:
    found: list[Diagnostic] = []
    for file in whole.files:
        found += _named_actions(file, file.parts(g4.NamedAction))
    for file in (whole.parser, whole.lexer):
        if option := file.option("superClass"):
            found.append(_refusal("superClass names a class", file, option))
    for parser in whole.parser_rules:
        found += _named_actions(parser.file, parser.rule.actions)
        found += _inline(parser.file, parser.rule.alternatives)
        for code in parser.rule.handlers:
            found.append(_refusal("this exception handler is code", parser.file, code))
    for lexer in whole.lexer_rules:
        found += _inline(lexer.file, lexer.rule.alternatives)
    found = in_order(found)
    if rest := found[MAX_REFUSALS:]:
        last = found[MAX_REFUSALS - 1]
        note = Note(f"there are {len(rest):,} more, from here on", rest[0].position)
        found[MAX_REFUSALS - 1 :] = [
            Diagnostic(last.code, last.message, last.position, last.remedies, (note,))
        ]
    return found


def _named_actions(file: File, actions: list[g4.NamedAction]) -> Iterator[Diagnostic]:
    for action in actions:
        if action.name.text != "header" and not _BLANK.fullmatch(action.code.text):
            yield _refusal(f"@{action.name.text} is embedded code", file, action)


def _inline(file: File, branches: list[g4.Branch]) -> Iterator[Diagnostic]:
    pending = [(branch, 0) for branch in branches]
    while pending:
        branch, depth = pending.pop()
        for element in branch.elements:
            if isinstance(element, g4.Code):
                if element.predicate:
                    yield _refusal("this semantic predicate is code", file, element)
                elif not _BLANK.fullmatch(element.text.text):
                    yield _refusal("this action is embedded code", file, element)
                continue
            atom, inner = element.atom, depth + 1
            while isinstance(atom, g4.Negation):
                atom, inner = atom.atom, inner + 1
            if inner > MAX_DEPTH + 1:
                yield too_deep(file.at(element))
                return
            if isinstance(atom, g4.Group):
                yield from _named_actions(file, atom.actions)
                pending += [(option, inner) for option in atom.alternatives]


def _refusal(what: str, file: File, part: g4.Token | g4.TypedNode) -> Diagnostic:
    return error(
        "embedded-code",
        f"{what} in ANTLR's target language, which descant can't run",
        file.at(part),
        "remove it, if the syntax doesn't depend on it",
        "remove it, run `descant convert`, and say the same in native notation",
    )

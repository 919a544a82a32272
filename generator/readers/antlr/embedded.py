"""Refuses what only works as code in ANTLR's target language, and groups that nest too deep.

Arguments, `returns`, `locals` and `@header` pass: without other code they do nothing. So does
the code of a rule that an importer overrides.
"""

from __future__ import annotations

import re
from collections.abc import Container, Iterator

from ...diagnostics import Diagnostic, Note, error, in_order, warning
from ...limits import MAX_DEPTH, too_deep
from . import parser as g4
from .files import File, Whole

MAX_REFUSALS = 10
_BLANK = re.compile(r"\{(?:\s|//[^\n]*\n|/\*(?:[^*]|\*(?!/))*\*/)*\}")


def refuse_code(whole: Whole, overridden: Container[str]) -> list[Diagnostic]:
    """Members and superclasses pass once the importers have replaced all the rules' code."""
    found: list[Diagnostic] = []
    replaced = False
    for name, problem in _code_of_rules(whole):
        if name in overridden and problem.code == "embedded-code":
            replaced = True
        else:
            found.append(problem)
    members = list(_members(whole))
    if replaced and not found:
        return in_order(_ignored(member) for member, in_lexer in members if in_lexer)
    found = in_order([*found, *(member for member, _ in members)])
    if rest := found[MAX_REFUSALS:]:
        last = found[MAX_REFUSALS - 1]
        note = Note(f"there are {len(rest):,} more, from here on", rest[0].position)
        found[MAX_REFUSALS - 1 :] = [
            Diagnostic(last.code, last.message, last.position, last.remedies, (note,))
        ]
    return found


def _code_of_rules(whole: Whole) -> Iterator[tuple[str, Diagnostic]]:
    """Each finding with the name of its rule."""
    for parser in whole.parser_rules:
        file, rule = parser.file, parser.rule
        found = [*_named_actions(file, rule.actions), *_inline(file, rule.alternatives)]
        for code in rule.handlers:
            found.append(_refusal("this exception handler is code", file, code))
        yield from ((rule.name.text, problem) for problem in found)
    for lexer in whole.lexer_rules:
        for problem in _inline(lexer.file, lexer.rule.alternatives):
            yield lexer.rule.name.text, problem


def _members(whole: Whole) -> Iterator[tuple[Diagnostic, bool]]:
    """The code outside the rules, and whether each piece is the lexer's."""
    for file in whole.files:
        for action in file.parts(g4.NamedAction):
            is_scoped = file.source.text.startswith("@lexer", action.span[0])
            for problem in _named_actions(file, [action]):
                yield problem, file.kind == "lexer" or is_scoped
    for file in (whole.parser, whole.lexer):
        if option := file.option("superClass"):
            yield _refusal(
                "superClass names a class", file, option
            ), file.kind == "lexer"


def _ignored(refusal: Diagnostic) -> Diagnostic:
    return warning(
        "ignored-code",
        "this code of the lexer is ignored",
        refusal.position,
        "if it adds, drops or changes tokens, do the same in a %filter",
    )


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
        "%import this file from a native grammar, and %override each rule that has code: "
        "a predicate becomes a guard, &{ ... }, and code that changes tokens a %filter "
        "(see docs/context.md)",
    )

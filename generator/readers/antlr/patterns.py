"""The right-hand side of a lexer rule as an expression of the model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from operator import or_

from typing_extensions import assert_never

from ...diagnostics import GrammarError, error
from ...grammar.model import (
    Choice,
    Expr,
    Literal,
    Option,
    Regex,
    Repeat,
    Sequence,
    TokenRef,
)
from ...source import Position
from . import characters
from . import parser as g4
from .characters import Members
from .files import File


def series(items: list[Expr], at: Position) -> Expr:
    return items[0] if len(items) == 1 else Sequence(tuple(items), position=at)


def either(options: list[Expr], at: Position) -> Expr:
    return options[0] if len(options) == 1 else Choice(tuple(options), position=at)


def with_suffix(item: Expr, suffix: g4.Suffix | None, at: Position) -> Expr:
    if suffix is None:
        return item
    lazy = suffix.lazy is not None
    if suffix.sign.text == "?":
        return Option(item, lazy, position=at)
    return Repeat(item, suffix.sign.text == "+", lazy=lazy, position=at)


def elements(branch: g4.Branch) -> list[g4.Element]:
    """Any action that is left is blank."""
    return [element for element in branch.elements if isinstance(element, g4.Element)]


def only_atom(branches: list[g4.Branch]) -> g4.Atom | g4.LexerAtom | None:
    match [elements(branch) for branch in branches]:
        case [[g4.Element(atom=atom, suffix=None)]]:
            return atom
    return None


@dataclass(frozen=True)
class Patterns:
    """`names` gives the model's name for the pattern of each lexer rule."""

    file: File
    ignore_case: bool
    names: Mapping[str, str]

    def choice(self, branches: list[g4.Branch]) -> Expr:
        options = [
            series(list(map(self._element, elements(branch))), self.file.at(branch))
            for branch in branches
        ]
        return either(options, self.file.at(branches[0]))

    def _element(self, element: g4.Element) -> Expr:
        at = self.file.at(element)
        return with_suffix(self._atom(element.atom), element.suffix, at)

    def _atom(self, atom: g4.Atom | g4.LexerAtom) -> Expr:
        at = self.file.at(atom)
        match atom:
            case g4.Reference(name) if name.text == "EOF":
                return Regex(r"\Z", position=at)
            case g4.Reference(name) if name.text in self.names:
                return TokenRef(self.names[name.text], position=at)
            case g4.Reference(name):
                message = f"there is no lexer rule {name.text}"
                remedy = "define it; a lexer rule can only use other lexer rules"
                raise GrammarError([error("undefined-name", message, at, remedy)])
            case g4.Quoted(text):
                spelled = characters.literal_text(text.text, at)
                return characters.literal(spelled, self.ignore_case, at)
            case g4.Range() | g4.Characters():
                return self._members(atom).regex(at)
            case g4.Wildcard():
                return Regex(".", "s", position=at)
            case g4.Negation(inner):
                return self._members(inner).regex(at, negated=True)
            case g4.Group():
                for command in (c for b in atom.alternatives for c in b.commands):
                    message = "a lexer command can't stand inside brackets"
                    remedy = "move it to the end of an alternative of the rule itself"
                    where = self.file.at(command)
                    raise GrammarError([error("bad-command", message, where, remedy)])
                return self.choice(atom.alternatives)
            case _:
                assert_never(atom)

    def _members(self, atom: g4.Atom | g4.LexerAtom) -> Members:
        at = self.file.at(atom)
        match atom:
            case g4.Characters(text):
                return characters.set_members(text.text, self.ignore_case, at)
            case g4.Quoted(text):
                code = characters.one_character(text.text, at)
                return characters.span(code, code, self.ignore_case)
            case g4.Range(low, high):
                a, b = (
                    characters.one_character(end.text, self.file.at(end))
                    for end in (low, high)
                )
                return characters.checked_span(a, b, self.ignore_case, at)
            case g4.Group(alternatives=branches):
                atoms = [only for b in branches if (only := only_atom([b]))]
                if len(atoms) == len(branches):
                    return reduce(or_, map(self._members, atoms))
        raise characters.bad_set("~ takes only characters, ranges and sets", at)


def spelled_out(pattern: Expr, fragments: Mapping[str, Expr]) -> Expr:
    """A keyword in any case, such as `S E T` or `[sS] [eE] [tT]`, as the literal that it is.

    The scanner then looks it up, where it would try a regex for each such keyword.
    """
    if not isinstance(pattern, Sequence):
        return pattern
    text = ""
    for item in pattern.items:
        part = fragments.get(item.name, item) if isinstance(item, TokenRef) else item
        match part:
            case Literal(fixed, ignore) if ignore or fixed.lower() == fixed.upper():
                text += fixed
                continue
            case Regex(source) if source[0] + source[-1] == "[]":
                cases = source[1:-1]
            case Choice((Literal(one), Literal(other))):
                cases = "".join(sorted((one, other)))
            case _:
                return pattern
        letter = cases[:1]
        if not ("A" <= letter <= "Z" and cases == letter + letter.lower()):
            return pattern
        text += letter
    return characters.literal(text, True, pattern.position) if text else pattern

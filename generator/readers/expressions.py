"""The right-hand sides of native rules and tokens.

choice:   "|"? sequence ("|" sequence)*
sequence: item*
item:     prefix* primary (suffix | ("++" | "**") prefix* primary)* count?
count:    "~" number (".." number?)?
"""

from __future__ import annotations

from collections.abc import Callable

from ..diagnostics import GrammarError, Note, error
from ..grammar.model import (
    Choice,
    Drop,
    Expr,
    Guard,
    Label,
    Literal,
    Option,
    Placeholder,
    Python,
    Regex,
    Repeat,
    Sequence,
    repeated,
)
from ..limits import MAX_DEPTH, check_count, too_deep
from .lexemes import Cursor, Lexeme, refusal

NAMES = ("name", "quoted")
_STARTS = (*NAMES, "literal", "regex", "(", "[", "~", "&", "%none")
_SUFFIXES = ("?", "??", "*", "*?", "+", "+?")
_SEPARATED = ("++", "++?", "**", "**?")


class Expressions:
    """`resolve` says what a name stands for."""

    def __init__(self, cursor: Cursor, resolve: Callable[[Lexeme], Expr]) -> None:
        self.cursor = cursor
        self.resolve = resolve

    def choice(self, depth: int = 0) -> Expr:
        at = self.cursor.next.position
        # In a group a leading bar follows an empty alternative, as in `( | a)`.
        if depth == 0:
            self.cursor.accept("|")
        options = [self._sequence(depth)]
        while self.cursor.accept("|"):
            options.append(self._sequence(depth))
        return options[0] if len(options) == 1 else Choice(tuple(options), position=at)

    def items(self, depth: int = 0) -> tuple[Expr, ...]:
        items = []
        while self.cursor.at(*_STARTS):
            item = self._item(depth)
            if item != Sequence(()):
                items.append(item)
        return tuple(items)

    def _sequence(self, depth: int) -> Expr:
        at = self.cursor.next.position
        items = self.items(depth)
        return items[0] if len(items) == 1 else Sequence(items, position=at)

    def _item(self, depth: int, is_separator: bool = False) -> Expr:
        cursor = self.cursor
        at = cursor.next.position
        if depth > MAX_DEPTH:
            raise GrammarError([too_deep(at)])
        if cursor.accept("~"):
            return Drop(self._item(depth + 1, is_separator), position=at)
        if cursor.at("name") and cursor.second.kind in ("=", "+="):
            name, append = cursor.take().text, cursor.take().kind == "+="
            return Label(name, self._item(depth + 1, is_separator), append, position=at)
        item = self._primary(depth)
        while operator := cursor.accept(*_SUFFIXES, *_SEPARATED):
            if is_separator:
                raise refusal(
                    f"'{operator.text}' could apply to the separator or to the whole list",
                    operator.position,
                    'add brackets: a ++ (","?) or (a ++ ",")?',
                )
            depth += 1
            if depth > MAX_DEPTH:
                raise GrammarError([too_deep(operator.position)])
            sign, lazy = operator.kind[0], operator.kind[1:].endswith("?")
            if sign == "?":
                item = Option(item, lazy, position=at)
            else:
                between = (
                    self._item(depth, True) if operator.kind in _SEPARATED else None
                )
                item = Repeat(item, sign == "+", between, lazy, position=at)
        if not is_separator and cursor.at("~") and cursor.second.kind == "number":
            return repeated(item, *self._count(), at)
        return item

    def _count(self) -> tuple[int, int | None]:
        at = self.cursor.take().position
        least = int(self.cursor.take().text)
        most: int | None = least
        if self.cursor.accept(".."):
            bound = self.cursor.accept("number")
            most = int(bound.text) if bound else None
        check_count(least, most, at)
        return least, most

    def _primary(self, depth: int) -> Expr:
        if none := self.cursor.accept("%none"):
            return Placeholder(position=none.position)
        if sign := self.cursor.accept("&"):
            remedy = 'write a guard as &{ expression }, and literal text as "&"'
            test = self.cursor.expect(("python",), "'{'", remedy).value
            assert isinstance(test, Python)
            return Guard(test, position=sign.position)
        first = self.cursor.expect(
            (*NAMES, "literal", "regex", "(", "["),
            "a name, a literal, a regex or a group",
            'a label needs an item, as in x=NAME, and ++ a separator, as in a ++ ","',
        )
        if isinstance(first.value, Literal | Regex):
            return first.value
        if first.kind == "name" and first.text in ("ε", "ϵ"):
            return Sequence((), position=first.position)
        if first.kind in NAMES:
            return self.resolve(first)
        if depth >= MAX_DEPTH:
            raise GrammarError([too_deep(first.position)])
        inner = self.choice(depth + 1)
        self._close(first)
        return inner if first.kind == "(" else Option(inner, position=first.position)

    def _close(self, opening: Lexeme) -> None:
        closing = ")" if opening.kind == "(" else "]"
        if self.cursor.accept(closing):
            return
        found = self.cursor.next
        if found.kind == "end":
            raise refusal(
                f"this '{opening.text}' is never closed",
                opening.position,
                f"add the '{closing}'; a line that continues a definition is indented",
            )
        remedy = f"close the group with '{closing}'"
        if found.kind in ("python", "->") or found.kind.startswith("%"):
            remedy = "move it to the end of the alternative, or make the group a rule"
        (problem,) = self.cursor.unexpected(f"'{closing}'").diagnostics
        opened = Note("the group starts here", opening.position)
        raise GrammarError(
            [error("syntax", problem.message, found.position, remedy, notes=[opened])]
        )

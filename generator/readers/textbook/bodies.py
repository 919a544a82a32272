"""The right sides of textbook rules. Only under `ebnf=true` do they have operators.

options: items ("|" items)*
items:   (primary ("*" | "+" | "?")*)*
primary: "(" options ")" | "[" options "]" | "{" options "}" | symbol

A `*`, `+` or `?` with nothing before it to repeat is a symbol, as in `{ + term }`.
"""

from __future__ import annotations

from collections.abc import Callable

from ...diagnostics import GrammarError
from ...grammar.model import Alternative, Choice, Expr, Option, Repeat, Sequence
from ...limits import MAX_DEPTH, too_deep
from ...source import Position
from ..lexemes import Cursor, Lexeme, refusal
from .written import CLOSING, SUFFIXES, is_sign


class Bodies:
    """`resolve` says what a symbol stands for, which is None for the empty string."""

    def __init__(
        self,
        symbols: list[Lexeme],
        resolve: Callable[[Lexeme], Expr | None],
        is_ebnf: bool,
    ) -> None:
        self.cursor = Cursor(symbols)
        self.resolve = resolve
        self.is_ebnf = is_ebnf

    def read(self) -> list[Alternative]:
        """The symbols start with a bar."""
        options = self._options(self.cursor.take(), 0)
        if not self.cursor.at("end"):
            stray = self.cursor.next
            message = f"this {stray.text} closes nothing"
            raise refusal(message, stray.position, "remove it", _in_quotes(stray))
        return [Alternative(o.items, position=o.position) for o in options]

    def _at(self, *operators: str) -> bool:
        return self.is_ebnf and is_sign(self.cursor.next, *operators)

    def _at_end_of_items(self) -> bool:
        return self.cursor.at("|", "end") or self._at(*CLOSING.values())

    def _options(self, before: Lexeme, depth: int) -> list[Sequence]:
        options = [self._items(before, depth)]
        while bar := self.cursor.accept("|"):
            options.append(self._items(bar, depth))
        return options

    def _items(self, before: Lexeme, depth: int) -> Sequence:
        first = before if self._at_end_of_items() else self.cursor.next
        items = []
        while not self._at_end_of_items():
            if item := self._item(depth):
                items.append(item)
        return Sequence(tuple(items), position=first.position)

    def _item(self, depth: int) -> Expr | None:
        at = self.cursor.next.position
        if self._at(*CLOSING):
            item = self._group(depth + 1)
        else:
            item = self.resolve(self.cursor.take())
        while self._at(*SUFFIXES):
            depth += 1
            _check_depth(depth, at)
            item = _with_suffix(item, self.cursor.take().text, at)
        return item

    def _group(self, depth: int) -> Expr | None:
        opening = self.cursor.take()
        at = opening.position
        _check_depth(depth, at)
        if self._at(CLOSING[opening.text]):
            remedy = f'write "{opening.text}" "{self.cursor.next.text}" for terminals'
            message = "these brackets hold nothing"
            raise refusal(message, at, remedy, "write ε for the empty string")
        options = [_simplest(option) for option in self._options(opening, depth)]
        closing = self.cursor.take()
        if not is_sign(closing, CLOSING[opening.text]):
            message = f"this {opening.text} is never closed"
            remedy = f"add the {CLOSING[opening.text]}"
            raise refusal(message, at, remedy, _in_quotes(opening))
        inner = options[0] if len(options) == 1 else Choice(tuple(options), position=at)
        if inner == Sequence(()):
            return None
        if opening.text == "[":
            return Option(inner, position=at)
        # In `{ a }+` and `{ a }*`, it is the suffix that repeats.
        if opening.text == "{" and not self._at("*", "+"):
            return Repeat(inner, False, position=at)
        return inner


def _simplest(sequence: Sequence) -> Expr:
    return sequence.items[0] if len(sequence.items) == 1 else sequence


def _with_suffix(item: Expr | None, suffix: str, at: Position) -> Expr | None:
    if item is None:
        return None
    if suffix == "?":
        return Option(item, position=at)
    return Repeat(item, suffix == "+", position=at)


def _check_depth(depth: int, at: Position) -> None:
    if depth > MAX_DEPTH:
        raise GrammarError([too_deep(at)])


def _in_quotes(bracket: Lexeme) -> str:
    return f'write "{bracket.text}" for a terminal, as ebnf=true makes it an operator'

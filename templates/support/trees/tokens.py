"""Errors and tokens, which every module has."""

from __future__ import annotations

from typing import Any

from ..errors.source import FixedPosition, Source


class ParseError(ValueError):
    """The text doesn't fit the grammar. `expected` has the kinds that could come."""

    filename: str | None
    line: int
    column: int
    offset: int
    expected: tuple[str, ...]
    found: str
    # The tokens that `recover` left out and inserted, to go on from here.
    skipped: tuple[Token, ...] = ()
    missing: tuple[Token, ...] = ()


class Token:
    """A piece of the text. Equality ignores positions."""

    __slots__ = ("kind", "source", "start", "text")
    __match_args__ = ("kind", "text")
    missing = False  # true if `recover` inserted it

    def __init__(
        self, kind: str, text: str, start: int = 0, source: Source | None = None
    ) -> None:
        self.kind = kind
        self.text = text
        self.start = start
        self.source = source

    @property
    def span(self) -> tuple[int, int]:
        return self.start, self.start + len(self.text)

    @property
    def line(self) -> int:
        return self.source.locate(self.start)[0] if self.source else 1

    @property
    def column(self) -> int:
        return self.source.locate(self.start)[1] if self.source else self.start + 1

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Token):
            return NotImplemented
        return self.kind == other.kind and self.text == other.text

    def __hash__(self) -> int:
        return hash((self.kind, self.text))

    def __repr__(self) -> str:
        return f"Token({self.kind!r}, {self.text!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        position = FixedPosition(self.line, self.column)
        return type(self), (self.kind, self.text, self.start, position)

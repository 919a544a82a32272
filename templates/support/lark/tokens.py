"""Lark's tokens, which are strings."""

from __future__ import annotations

from typing import Any


class LarkToken(str):
    """A piece of the text, as a string that knows its type and its position."""

    __slots__ = (
        "column",
        "end_column",
        "end_line",
        "end_pos",
        "line",
        "start_pos",
        "type",
        "value",
    )
    __match_args__ = ("type", "value")
    type: str
    value: Any
    start_pos: int | None
    line: int | None
    column: int | None
    end_line: int | None
    end_column: int | None
    end_pos: int | None

    def __new__(  # noqa: PYI034 (`Self` is new in Python 3.11)
        cls,
        type: str,
        value: Any,
        start_pos: int | None = None,
        line: int | None = None,
        column: int | None = None,
        end_line: int | None = None,
        end_column: int | None = None,
        end_pos: int | None = None,
    ) -> LarkToken:
        token = super().__new__(cls, value)
        token.type, token.value = type, value
        token.start_pos, token.line, token.column = start_pos, line, column
        token.end_pos, token.end_line, token.end_column = end_pos, end_line, end_column
        return token

    @classmethod
    def new_borrow_pos(cls, type_: str, value: Any, borrow_t: LarkToken) -> LarkToken:
        """A new token at the position of another."""
        return cls(type_, value, *borrow_t._position())

    def update(self, type: str | None = None, value: Any = None) -> LarkToken:
        """A copy with another type or value, at the same position."""
        return self.new_borrow_pos(
            self.type if type is None else type,
            self.value if value is None else value,
            self,
        )

    def _position(self) -> tuple[int | None, ...]:
        start = self.start_pos, self.line, self.column
        return *start, self.end_line, self.end_column, self.end_pos

    def __eq__(self, other: object) -> bool:
        if isinstance(other, LarkToken) and self.type != other.type:
            return False
        return super().__eq__(other)

    __hash__ = str.__hash__

    def __repr__(self) -> str:
        return f"Token({self.type!r}, {self.value!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return self.__class__, (self.type, self.value, *self._position())

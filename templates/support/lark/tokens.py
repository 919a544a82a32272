"""Lark's tokens, which are strings."""

from __future__ import annotations

from typing import Any


class LarkToken(str):
    """A piece of the text, as a string that knows its type."""

    __slots__ = ("type", "value")
    type: str
    value: Any

    def __new__(cls, type: str, value: Any) -> LarkToken:  # noqa: PYI034
        token = super().__new__(cls, value)
        token.type = type
        token.value = value
        return token

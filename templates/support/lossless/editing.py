"""`edit`"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Protocol

from ..errors.source import locate
from ..trees.tokens import Token


class Spanned(Protocol):
    """A node or a token."""

    @property
    def span(self) -> tuple[int, int]: ...


def edit(text: str, edits: Iterable[tuple[Spanned | tuple[int, int], str]]) -> str:
    """The text with each node, token or span replaced, and nothing else changed.

    An empty span inserts. Edits may come in any order, but must not overlap.
    """
    changes = [(span_in(text, part), new) for part, new in edits]
    changes.sort(key=lambda change: change[0])
    pieces = []
    last = (0, 0)
    for span, new in changes:
        if span[0] < last[1]:
            raise ValueError(
                f"edits overlap: {describe_span(text, last)} "
                f"and {describe_span(text, span)}"
            )
        if not isinstance(new, str):
            raise TypeError(f"new text must be str, not {type(new).__name__}")
        pieces += [text[last[1] : span[0]], new]
        last = span
    return "".join(pieces) + text[last[1] :]


def span_in(text: str, part: Spanned | tuple[int, int]) -> tuple[int, int]:
    """Refuses a part that is plainly from another text."""
    match getattr(part, "span", part):
        case (int(start), int(end)):
            if not 0 <= start <= end <= len(text):
                raise ValueError(f"({start}, {end}) is not a span of this text")
            if type(part) is Token and text[start:end] != part.text:
                raise ValueError(f"{part!r} is not at offset {start} of this text")
            return start, end
    raise TypeError(f"expected a node, a token or a span, not {type(part).__name__}")


def describe_span(text: str, span: tuple[int, int]) -> str:
    first, last = locate(text, span[0]), locate(text, span[1])
    return f"{first[0]}:{first[1]}-{last[0]}:{last[1]}"

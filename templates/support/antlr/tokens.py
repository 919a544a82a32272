"""ANTLR's tokens, whose types are numbers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from typing import Any

from ..tables import NUMBERED_TOKENS

KIND_OF_TYPE = {-1: "EOF"} | {n: row[0] for n, row in enumerate(NUMBERED_TOKENS, 1)}
TYPE_OF_KIND = {kind: number for number, kind in reversed(KIND_OF_TYPE.items())}
SYMBOLIC_NAMES = ["<INVALID>", *(name or "<INVALID>" for _, name, _ in NUMBERED_TOKENS)]
LITERAL_NAMES = ["<INVALID>", *(text or "<INVALID>" for _, _, text in NUMBERED_TOKENS)]


def type_numbers() -> Iterator[int]:
    """For the constants, so that a new token changes no other's line."""
    return iter(range(1, len(NUMBERED_TOKENS) + 1))


class AntlrToken:
    """A piece of the text. Lines count from 1 and columns from 0, and `stop` is the
    offset of its last character.
    """

    INVALID_TYPE = 0
    EPSILON = -2
    MIN_USER_TOKEN_TYPE = 1
    EOF = -1
    DEFAULT_CHANNEL = 0
    HIDDEN_CHANNEL = 1

    source: tuple[Any, Any]  # the lexer and its InputStream
    type: int
    channel: int
    start: int
    stop: int
    tokenIndex: int
    line: int
    column: int
    _text: str | None

    @property
    def text(self) -> str:
        """Unless it has been set, the input from `start` to `stop`."""
        if self._text is not None:
            return self._text
        stream = self.source[1]
        if stream is None:
            return ""
        if max(self.start, self.stop) >= stream.size:
            return "<EOF>"
        text: str = stream.getText(self.start, self.stop)
        return text

    @text.setter
    def text(self, text: str | None) -> None:
        self._text = text

    def getTokenSource(self) -> Any:
        return self.source[0]

    def getInputStream(self) -> Any:
        return self.source[1]


class CommonToken(AntlrToken):
    """The tokens that a lexer makes."""

    EMPTY_SOURCE = (None, None)

    def __init__(
        self,
        source: tuple[Any, Any] = (None, None),
        type: int = 0,
        channel: int = 0,
        start: int = -1,
        stop: int = -1,
    ) -> None:
        self.source = source
        self.type = type
        self.channel = channel
        self.start = start
        self.stop = stop
        self.tokenIndex = -1
        self.line = source[0].line if source[0] else 0
        self.column = source[0].column if source[0] else -1
        self._text = None

    def clone(self) -> CommonToken:
        twin = copy(self)
        twin.text = self.text
        return twin

    def __str__(self) -> str:
        text = f"{self.start}:{self.stop}='{with_escapes(self.text)}'"
        channel = f",channel={self.channel}" if self.channel > 0 else ""
        position = f"{self.line}:{self.column}"
        return f"[@{self.tokenIndex},{text},<{self.type}>{channel},{position}]"


class IntervalSet:
    """Some token types, in order."""

    def __init__(self, types: Iterable[int] = ()) -> None:
        self.types = sorted(types)

    def __iter__(self) -> Iterator[int]:
        return iter(self.types)

    def __len__(self) -> int:
        return len(self.types)

    def __getitem__(self, index: int) -> int:
        return self.types[index]

    def toString(
        self, literalNames: Sequence[str], symbolicNames: Sequence[str]
    ) -> str:
        names = [self.elementName(literalNames, symbolicNames, a) for a in self]
        return names[0] if len(names) == 1 else "{" + ", ".join(names) + "}"

    def elementName(
        self, literalNames: Sequence[str], symbolicNames: Sequence[str], a: int
    ) -> str:
        if a == AntlrToken.EOF:
            return "<EOF>"
        if a < len(literalNames) and literalNames[a] != "<INVALID>":
            return literalNames[a]
        return symbolicNames[a] if a < len(symbolicNames) else "<UNKNOWN>"


def with_escapes(text: str) -> str:
    return text.replace("\n", "\\n").replace("\r", "\\r").replace("\t", "\\t")


def named_only(names: list[str]) -> list[str]:
    """ANTLR's lexers leave the gaps out of these lists, though its parsers don't."""
    return [names[0], *(name for name in names if name != "<INVALID>")]


def without_last_gaps(names: list[str]) -> list[str]:
    named = [index for index, name in enumerate(names) if name != "<INVALID>"]
    return names[: named[-1] + 1] if named else []

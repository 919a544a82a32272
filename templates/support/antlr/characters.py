"""The text that a lexer reads."""

from __future__ import annotations

import os
import sys


class InputStream:
    """A text, and a place in it."""

    def __init__(self, data: str) -> None:
        if not isinstance(data, str):
            raise TypeError(f"data must be str, not {type(data).__name__}")
        self.name = "<empty>"
        self.strdata = data
        self.size = len(data)
        self.index = 0

    def reset(self) -> None:
        self.index = 0

    def seek(self, _index: int) -> None:
        self.index = min(_index, self.size)

    def consume(self) -> None:
        self.seek(self.index + 1)

    def LA(self, offset: int) -> int:
        """The code of a character, or -1: 1 is the next, and -1 the one before it."""
        if offset == 0:
            return 0
        position = self.index + (offset - 1 if offset > 0 else offset)
        return ord(self.strdata[position]) if 0 <= position < self.size else -1

    def getText(self, start: int, stop: int) -> str:
        """The character at `stop` is included."""
        return self.strdata[start : stop + 1]

    def __str__(self) -> str:
        return self.strdata


class FileStream(InputStream):
    """The text of a file, with its line ends as they are."""

    def __init__(
        self,
        fileName: str | os.PathLike[str],
        encoding: str = "ascii",
        errors: str = "strict",
    ) -> None:
        with open(fileName, encoding=encoding, errors=errors, newline="") as file:
            super().__init__(file.read())
        self.fileName = fileName


class StdinStream(InputStream):
    """All of the standard input."""

    def __init__(self, encoding: str = "ascii", errors: str = "strict") -> None:
        super().__init__(sys.stdin.buffer.read().decode(encoding, errors))

"""A file or a string as a `Source`: within the size limit, no byte order mark, LF line ends."""

from __future__ import annotations

import os
import re

from ..diagnostics import GrammarError, error
from ..files import decode, normalize_line_ends
from ..limits import MAX_CHARACTERS, too_long
from ..source import Source


class Files:
    """Readers open every file through one of these, and `opened` is the record of it.

    This one reads the disk. A subclass can read from elsewhere, such as git.
    """

    def __init__(self, encoding: str | None = None) -> None:
        self.encoding = encoding
        self.opened: list[str] = []

    def load(self, name: str) -> Source:
        """Raises `OSError` if the file can't be read."""
        most = 4 * (MAX_CHARACTERS + 1)  # UTF-32 with its mark
        data = self.read_bytes(name, most + 1)
        if name not in self.opened:
            self.opened.append(name)
        if len(data) > most:
            raise GrammarError([too_long(Source(name, "").at(0))])
        return source_of(decode(data, name, self.encoding), name)

    def read_bytes(self, name: str, most: int) -> bytes:
        with open(name, "rb") as file:
            return file.read(most)

    def exists(self, name: str) -> bool:
        return os.path.isfile(name)

    def identity(self, name: str) -> str:
        """The same for all the names of one file."""
        return os.path.realpath(name)

    def beside(self, source: Source, path: str) -> str:
        """The name of the file at `path` from the folder of `source`."""
        return os.path.join(os.path.dirname(source.name), path)

    def neighbours(self, source: Source) -> list[str]:
        """What the folder of `source` holds, as sorted paths for `beside`."""
        try:
            return sorted(os.listdir(os.path.dirname(source.name) or os.curdir))
        except OSError:
            return []


def source_of(text: str, name: str) -> Source:
    if not isinstance(text, str):
        raise TypeError(f"a grammar's text must be str, not {type(text).__name__}")
    if len(text) > MAX_CHARACTERS:
        raise GrammarError([too_long(Source(name, "").at(0))])
    text = normalize_line_ends(text.lstrip("\ufeff"))
    if surrogate := re.search("[\ud800-\udfff]", text):
        problem = error(
            "encoding",
            f"U+{ord(surrogate[0]):04X} is half of a surrogate pair, not a character",
            Source(name, text[: surrogate.start()]).at(surrogate.start()),
            "decode the grammar with the encoding that it was saved in",
        )
        raise GrammarError([problem])
    return Source(name, text)

"""A file or a string as a `Source`: within the size limit, no byte order mark, LF line ends."""

from __future__ import annotations

import re

from ..diagnostics import GrammarError, error
from ..files import decode, normalize_line_ends
from ..limits import MAX_CHARACTERS, too_long
from ..source import Source


def load_source(path: str, encoding: str | None = None) -> Source:
    most = 4 * (MAX_CHARACTERS + 1)  # UTF-32 with its mark
    with open(path, "rb") as file:
        data = file.read(most + 1)
    if len(data) > most:
        raise GrammarError([too_long(Source(path, "").at(0))])
    return source_of(decode(data, path, encoding), path)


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

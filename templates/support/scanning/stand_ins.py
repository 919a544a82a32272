"""Keeps large Unicode sets out of the patterns."""

from __future__ import annotations

import re
from bisect import bisect_right
from functools import lru_cache

from ..errors.source import Source
from ..tables import CHARACTER_CLASSES
from . import scanner as base


class Scanner(base.Scanner):
    def __init__(self, source: Source) -> None:
        self.source = source
        self.subject = with_stand_ins(source.text)  # what the patterns read
        self.end = 0  # of the last token


def with_stand_ins(text: str) -> str:
    """The text with one character standing for each class, at the same offsets."""
    if text.isascii():
        return text
    return re.sub(r"[^\0-\x7f]+", lambda run: "".join(map(stand_in, run[0])), text)


@lru_cache(maxsize=2**13)
def stand_in(char: str) -> str:
    for edges in CHARACTER_CLASSES:
        if bisect_right(edges, char) % 2:
            return edges[0]
    return char

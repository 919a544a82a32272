"""Keeps many openers without a closer, such as `/*`, from taking quadratic time."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import cast

from ..errors.source import text_key
from ..tables import CLOSERS


def with_closers(regex: re.Pattern[str]) -> re.Pattern[str]:
    if any(marker in regex.pattern for marker, _, _ in CLOSERS):
        return cast("re.Pattern[str]", ClosingRegex(regex))
    return regex


class ClosingRegex:
    """A regex that doesn't look for a token's closer past the last one in the text."""

    SHORT = 1000  # characters, in which looking costs little

    def __init__(self, regex: re.Pattern[str]) -> None:
        self.regex = regex

    def match(self, text: str, start: int) -> re.Match[str] | None:
        regex = self.regex
        if len(text) - start > self.SHORT:
            for marker, last in last_closers(text).items():
                if last is not None and start > last:
                    regex = re.compile(regex.pattern.replace(marker, "(?!)"))
        return regex.match(text, start)

    def finditer(self, text: str, start: int = 0) -> Iterator[re.Match[str]]:
        is_short = len(text) - start <= self.SHORT
        if is_short or all(last is None for last in last_closers(text).values()):
            return self.regex.finditer(text, start)
        return self.one_by_one(text, start)

    def one_by_one(self, text: str, start: int) -> Iterator[re.Match[str]]:
        while match := self.match(text, start):
            yield match
            start = match.end()


def last_closers(text: str) -> dict[str, int | None]:
    """For each marker, where its last closer is, if many openers come after that."""
    known = recent_closers(text_key(text))
    if not known:
        found = {}
        for marker, opener, closer in CLOSERS:
            last = text.rfind(closer)
            found[marker] = last if text.count(opener, last + 1) > 20 else None
        known.update(found)
    return known


@lru_cache(maxsize=32)
def recent_closers(key: object) -> dict[str, int | None]:
    return {}

"""Makes the scanner's regexes heed `CLOSERS`."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache

from .closers import with_closers
from .patterns import joined_pattern as plain_joined_pattern


def joined_pattern(kinds: Iterable[str], skip: str) -> re.Pattern[str]:
    return with_closers(plain_joined_pattern(kinds, skip))


@cache
def compiled(pattern: str) -> re.Pattern[str]:
    return with_closers(re.compile(pattern))

"""For tokens whose own regexes have groups."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..tables import PATTERNS


def kinds_by_group(kinds: Iterable[str]) -> list[str]:
    """For the last group that matched in a joined pattern, the token's kind."""
    found = ["", ""]
    for kind in kinds:
        found += [kind] * (re.compile(PATTERNS[kind]).groups + 1)
    return found

"""Many tokens as one regex."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..tables import PATTERNS, SKIP

new_object = object.__new__  # quicker than a call of the class, as it skips __init__


def joined_pattern(kinds: Iterable[str], skip: str) -> re.Pattern[str]:
    """An empty group marks where the token starts, and another says which matched."""
    options = "()|".join(PATTERNS[kind] for kind in kinds)
    return re.compile(f"{skip}()(?:{options}())")


def kinds_by_group(kinds: Iterable[str]) -> list[str]:
    """For the last group that matched in a joined pattern, the token's kind."""
    return ["", "", *kinds]


TOKEN = joined_pattern(PATTERNS, SKIP)
KINDS = kinds_by_group(PATTERNS)

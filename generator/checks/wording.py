"""Phrases that the checks share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from ..grammar.notation import rule_name

# Each search goes through all names, so only so many are made for one grammar.
MAX_SUGGESTIONS = 30


def closest(name: str, known: Iterable[str]) -> str | None:
    """The known name that `name` is most likely a typo for."""
    folded = {other.lower(): other for other in sorted(known) if other != name}
    close = get_close_matches(name.lower()[:80], folded, 1)
    return folded[close[0]] if close else None


def called(rule: str) -> str:
    return f"'{rule_name(rule, plain=True)}'"


def listed(rules: Sequence[str], most: int = 8) -> str:
    names = [called(rule) for rule in rules[:most]]
    if len(rules) > most:
        names.append(f"{len(rules) - most:,} more")
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))

"""Names for the rules, tokens and modes that a reader adds to a grammar."""

from __future__ import annotations


def fresh(name: str, taken: set[str]) -> str:
    """`name`, or else the first free one of `name_2`, `name_3`, ... It is then taken."""
    number, candidate = 1, name
    while candidate in taken:
        number += 1
        candidate = f"{name}_{number}"
    taken.add(candidate)
    return candidate

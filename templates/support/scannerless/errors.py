"""Errors that say which characters could have come."""

from __future__ import annotations

from itertools import pairwise

from ..errors.display import error_at
from ..errors.source import Source
from ..errors.syntax import listed_choices, quoted
from ..recogniser.ambiguous import state_after
from ..recogniser.states import initial_state
from ..tables import CHARACTER_RANGES
from ..trees.tokens import ParseError, Token
from .table import kinds_of


def character_error(source: Source, start: object) -> ParseError:
    """The error at the first character that the grammar can't go on with."""
    state, offset = initial_state(start), 0
    for kind in kinds_of(source.text):
        after = state_after(state, kind)
        if not after.threads:
            break
        state, offset = after, offset + 1
    expected = ranges_of(state.expected)
    words = [" to ".join(map(quoted, item[::2])) for item in expected]
    if "EOF" in state.expected:
        expected.append("EOF")
        words.append("end of input")
    char = source.text[offset : offset + 1]
    found = quoted(char) if char else "end of input"
    message = f"expected {listed_choices(words)}, found {found}"
    return error_at(source, Token("", char, offset), message, expected)


def ranges_of(kinds: frozenset[str]) -> list[str]:
    """The characters of these kinds, each alone or in a range such as "a-z"."""
    edges: set[int] = set()
    for members in CHARACTER_RANGES:
        if members[0] in kinds:
            edges ^= set(map(ord, members))
            if len(members) % 2:
                edges.add(0x110000)
    found = []
    in_order = sorted(edges)
    for low, high in zip(in_order[::2], in_order[1::2], strict=True):
        found += familiar_ranges(low, high)
    return found


def familiar_ranges(low: int, high: int) -> list[str]:
    """A short range is cut where digits or letters begin and end: "/" and "0-9"."""
    edges = [low, high]
    if high - low < 40:
        edges[1:1] = [edge for edge in b"0:A[a{" if low < edge < high]
    found = []
    for first, end in pairwise(edges):
        if end - first > 3:
            found.append(f"{chr(first)}-{chr(end - 1)}")
        else:
            found += map(chr, range(first, end))
    return found

"""Sets of characters, and how to spell one for `re`.

A set is the sorted tuple of the code points at which membership changes, so that
`(48, 58)` holds the digits.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator

CharSet = tuple[int, ...]

LIMIT = 0x110000
EVERYTHING: CharSet = (0, LIMIT)
BEYOND_ASCII: CharSet = (128, LIMIT)
_NAMED = {"\t": r"\t", "\n": r"\n", "\r": r"\r", "\f": r"\f", "\v": r"\v"}


def single(code: int) -> CharSet:
    return (code, code + 1)


def of_text(text: str) -> CharSet:
    return union(*(single(ord(char)) for char in text))


def ranges(chars: CharSet) -> Iterator[tuple[int, int]]:
    """Each as its first code point and the one after its last."""
    return zip(chars[::2], chars[1::2], strict=True)


def contains(chars: CharSet, code: int) -> bool:
    return bisect_right(chars, code) % 2 == 1


def size(chars: CharSet, below: int = LIMIT) -> int:
    return sum(min(high, below) - low for low, high in ranges(chars) if low < below)


def union(*sets: CharSet) -> CharSet:
    edges: list[int] = []
    for low, high in sorted(pair for chars in sets for pair in ranges(chars)):
        if edges and low <= edges[-1]:
            edges[-1] = max(edges[-1], high)
        else:
            edges += (low, high)
    return tuple(edges)


def complement(chars: CharSet) -> CharSet:
    return tuple(sorted({0, LIMIT}.symmetric_difference(chars)))


def intersection(one: CharSet, other: CharSet) -> CharSet:
    return complement(union(complement(one), complement(other)))


def spell_char(code: int, special: str = r"\.^$*+?{}[]|()") -> str:
    char = chr(code)
    if " " <= char <= "~":
        return "\\" + char if char in special else char
    if code < 0x100:
        return _NAMED.get(char) or f"\\x{code:02x}"
    return f"\\u{code:04x}" if code < 0x10000 else f"\\U{code:08x}"


def spell_members(chars: CharSet) -> str:
    """The text between the brackets."""
    spelled = []
    for low, high in ranges(chars):
        codes = (low, high - 1) if high - low > 3 else range(low, high)
        members = (spell_char(code, r"\[]^-") for code in codes)
        spelled.append(("-" if high - low > 3 else "").join(members))
    return "".join(spelled)


def spell(chars: CharSet) -> str:
    if not chars:
        return "(?!)"
    if chars == EVERYTHING:
        return "(?s:.)"
    if chars == single(chars[0]):
        return spell_char(chars[0])
    # To compile a set, `re` visits each member below U+10000, so list the smaller half.
    if size(chars, 0x10000) > 0x8000:
        return f"[^{spell_members(complement(chars))}]"
    return f"[{spell_members(chars)}]"


class CharPartition:
    """The classes of characters that some sets tell apart; a mask has a bit for each."""

    def __init__(self, sets: Iterable[CharSet]) -> None:
        distinct = list(dict.fromkeys(sets))
        edges = sorted({0, LIMIT}.union(*distinct))
        toggles = [0] * len(edges)
        for number, chars in enumerate(distinct):
            for edge in chars:
                toggles[bisect_left(edges, edge)] ^= 1 << number
        classes: dict[int, list[int]] = {}
        holders = 0
        for low, high, toggle in zip(edges, edges[1:], toggles, strict=False):
            holders ^= toggle
            classes.setdefault(holders, []).extend((low, high))
        self._classes = [tuple(members) for members in classes.values()]
        self.everything = (1 << len(classes)) - 1
        self._masks: dict[CharSet, int] = {}
        self._chars: dict[int, CharSet] = {}

    def mask(self, chars: CharSet) -> int:
        """`chars` must be made of the sets that this alphabet was built from."""
        if chars not in self._masks:
            self._masks[chars] = sum(
                1 << bit
                for bit, members in enumerate(self._classes)
                if contains(chars, members[0])
            )
        return self._masks[chars]

    def mask_of(self, code: int) -> int:
        """The bit of the class that holds this character."""
        holders = (bit for bit, c in enumerate(self._classes) if contains(c, code))
        return 1 << next(holders)

    def chars(self, mask: int) -> CharSet:
        if mask not in self._chars:
            members = (c for bit, c in enumerate(self._classes) if mask >> bit & 1)
            self._chars[mask] = union(*members)
        return self._chars[mask]

"""Lists the tokens by the characters that they can start with."""

from __future__ import annotations

from collections.abc import Iterable

from ..regex import charsets
from ..regex.charsets import CharPartition
from ..regex.patterns import Chars, Loop
from .lexicon import Entry

BEYOND_ASCII = "\x80"


def starting_with(
    entries: list[Entry], alphabet: CharPartition
) -> dict[str, tuple[str, ...]]:
    """Characters with the same tokens share a key, and the longest key is written "".

    All characters beyond ASCII count as one, since `\\w` has more of them in a later Python.
    """
    masks = {chr(code): alphabet.mask_of(code) for code in range(128)}
    masks[BEYOND_ASCII] = alphabet.mask(charsets.BEYOND_ASCII)
    characters: dict[tuple[str, ...], str] = {}
    for char, mask in masks.items():
        kinds = tuple(entry.kind for entry in entries if entry.automaton.first & mask)
        characters[kinds] = characters.get(kinds, "") + char
    others = max(characters, key=lambda kinds: len(ascii(characters[kinds])))
    table = {chars: kinds for kinds, chars in characters.items() if kinds != others}
    return {**table, "": others}


def blanks(unbeaten: Iterable[Entry]) -> str:
    """The ASCII characters of those ignored tokens that are only a run of one set.

    What is left of such a run without its first character is another run, or nothing.
    """
    found: charsets.CharSet = ()
    for entry in unbeaten:
        match entry.pattern:
            case Chars(chars) | Loop(Chars(chars), least=0 | 1, most=None, lazy=False):
                found = charsets.union(found, chars)
    return "".join(chr(code) for code in range(128) if charsets.contains(found, code))

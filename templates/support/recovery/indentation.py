"""Recovery under `%indent`."""

from __future__ import annotations

from collections.abc import Hashable

from ..recogniser.states import ParseState
from ..scanning.scanner import Scanner
from ..tables import BRACKET_DEPTHS, DEDENT_KIND, INDENT_KIND
from ..trees.tokens import Token
from .places import copy_of
from .places import place_key as key_without_blocks
from .places import token_after as any_token_after


def token_after(place: Scanner, state: ParseState) -> tuple[Token, Scanner]:
    """Passes the DEDENT of a block that the parser isn't in, and a repeated error."""
    while True:
        token, after = any_token_after(place, state)
        if token.kind == DEDENT_KIND and place.indents[-1] in place.skipped_indents:
            after.skipped_indents = place.skipped_indents - {place.indents[-1]}
        elif token.kind in ("<dedent>", "<tabs>"):
            line_start = token.start - token.column + 1
            after.excused_indent = place.source.text[line_start : token.start]
            if after.excused_indent != place.excused_indent:
                return token, after
        else:
            return token, after
        place = after


def skip_token(
    place: Scanner, state: ParseState, in_run: bool
) -> tuple[Token, Scanner]:
    """The same, for a token that the parser won't see: it opens and closes nothing."""
    token, after = token_after(place, state)
    after.open_brackets = place.open_brackets
    if token.kind == INDENT_KIND:
        after.skipped_indents |= {after.indents[-1]}
    return token, after


def place_after(place: Scanner, kind: str) -> Scanner:
    """An inserted token opens and closes what a real one would."""
    place = copy_of(place)
    if kind == INDENT_KIND:
        wide, narrow = place.indents[-1]
        place.indents += ((wide + 1, narrow + 1),)
    elif kind == DEDENT_KIND:
        blocks = [
            each for each in place.indents[1:] if each not in place.skipped_indents
        ]
        place.skipped_indents = place.skipped_indents.union(blocks[-1:])
    elif kind in BRACKET_DEPTHS:
        place.open_brackets = max(0, place.open_brackets + BRACKET_DEPTHS[kind])
    elif not kind:
        place.line_start = None  # a broken token is part of a line, as any other
    return place


def place_key(place: Scanner) -> Hashable:
    blocks = place.indents, place.skipped_indents, place.excused_indent
    return key_without_blocks(place), blocks, place.line_start, place.open_brackets

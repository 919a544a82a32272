"""The comments around a node, and the code in it."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from ..tables import COMMENT_KINDS, TRIVIA
from ..trees.tokens import Token
from .editing import Spanned


class Comments(NamedTuple):
    """The comments above or in front of a node, within it, and behind it on its line."""

    before: list[Token]
    inside: list[Token]
    after: list[Token]


def code_span(node: Spanned, tokens: Sequence[Token]) -> tuple[int, int]:
    """The node's span without comments, blanks and line ends at its edges.

    `tokens` is the result of `tokens(text)`.
    """
    first, stop = code_range(node, tokens)
    if first == stop:
        return node.span[0], node.span[0]
    return tokens[first].start, tokens[stop - 1].span[1]


def comments_of(node: Spanned, tokens: Sequence[Token]) -> Comments:
    """The comments that belong to a node. `tokens` is the result of `tokens(text)`."""
    first, stop = code_range(node, tokens)
    if first == stop:
        return Comments([], [], [])
    previous, following = first, stop
    while previous > 0 and not is_code(tokens[previous - 1]):
        previous -= 1
    while following < len(tokens) and not is_code(tokens[following]):
        following += 1
    before, after = tokens[previous:first], tokens[stop:following]
    if previous > 0:
        # What ends the line of the code before belongs to that code.
        before = before[first_line_length(before) or 0 :]
    return Comments(
        only_comments(before),
        only_comments(tokens[first:stop]),
        only_comments(after[: first_line_length(after)]),
    )


def code_range(node: Spanned, tokens: Sequence[Token]) -> tuple[int, int]:
    """The slice of `tokens` from the first code in the node to the last."""
    start, end = node.span
    first = bisect_left(tokens, start, key=lambda token: token.start)
    stop = bisect_left(tokens, end, key=lambda token: token.start)
    while first < stop and not is_code(tokens[first]):
        first += 1
    while first < stop and not is_code(tokens[stop - 1]):
        stop -= 1
    return first, stop


def first_line_length(tokens: Sequence[Token]) -> int | None:
    """How many of the tokens start on the first line, or None if that doesn't end."""
    for count, token in enumerate(tokens, 1):
        if "\n" in token.text or "\r" in token.text:
            return count
    return None


def is_code(token: Token) -> bool:
    return token.kind not in TRIVIA and not is_blank(token)


def only_comments(tokens: Sequence[Token]) -> list[Token]:
    return [t for t in tokens if t.kind in COMMENT_KINDS and not is_blank(t)]


def is_blank(token: Token) -> bool:
    """A byte order mark counts as white space, and so does a backslash that joins lines."""
    return not re.search(r"[^\s\ufeff\\]|\\(?![\r\n])", token.text)

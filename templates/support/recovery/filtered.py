"""A filter can't be taken back, so it runs once, and recovery repairs what it gives."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from typing import Any

from ..errors.source import Source
from ..reading.listed import Parser
from ..recogniser.states import ParseState
from ..running.whole import ResultT, check_arguments
from ..scanning.filtering import apply_filter as run_filter
from ..scanning.scanner import Scanner, new_scanner, skip_byte_order_mark
from ..tables import token_stream
from ..trees.tokens import ParseError, Token
from .places import copy_of
from .replay import recover_source as recover_listed


def recover_source(
    source: Source, start: Callable[[Parser], ResultT], context: Any
) -> tuple[ResultT | None, list[ParseError]]:
    """As `recover_listed`, once the filter has run to the end."""
    check_arguments(source.text, start)
    scanner = new_scanner(source, start)
    skip_byte_order_mark(scanner)
    tokens = []
    for token in token_stream(scanner):
        tokens.append(token)
        if token.kind == "EOF":
            break
    source.filtered_tokens = tokens
    return recover_listed(source, start, context)


def apply_filter(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """As `run_filter`, unless it has already run on this source."""
    listed = scanner.source.filtered_tokens
    return iter(listed) if listed else run_filter(tokens, scanner)


def token_after(place: Scanner, state: ParseState) -> tuple[Token, Scanner]:
    """The next of the filter's tokens, and the place after it."""
    tokens, index = place.source.filtered_tokens, place.filtered_index
    assert tokens
    last = len(tokens) - 1
    if index and place.end > tokens[index - 1].span[1]:
        # A broken string or comment has been skipped, with the tokens inside it.
        while index < last and tokens[index].start < place.end:
            index += 1
    token = tokens[index]
    after = copy_of(place)
    after.filtered_index = min(index + 1, last)
    # An error of indentation has the text of the next token, which is still to come.
    is_ahead = token.kind in ("<dedent>", "<tabs>")
    after.end = token.start if is_ahead else token.span[1]
    return token, after


def place_key(place: Scanner) -> Hashable:
    """Equal for two places from which the same tokens follow."""
    return place.end, place.filtered_index

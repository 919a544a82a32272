"""Under `%contextual` the filter runs amid the recogniser, whose overflows are caught."""

from __future__ import annotations

from collections.abc import Iterator

from ..trees.tokens import Token
from .context import with_end as with_end_of_text
from .filtering import apply_filter as filtered_tokens
from .scanner import Scanner


def apply_filter(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """As `filtered_tokens`, but a RecursionError is kept for `with_end` to raise."""
    try:
        yield from filtered_tokens(tokens, scanner)
    except RecursionError as error:
        scanner.filter_overflow = error
        raise


def with_end(tokens: list[Token], scanner: Scanner) -> list[Token]:
    if scanner.filter_overflow:
        raise scanner.filter_overflow
    return with_end_of_text(tokens, scanner)

"""A scanner is a chain of generators, its stages: `match_tokens`, then one per feature.

A stage keeps in the Scanner all that it must remember from one token to the next. So a
new chain goes on where an old one stopped, which is how `recover` goes back.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ..errors.source import Source
from ..tables import token_stream
from ..trees.tokens import Token
from .patterns import KINDS, TOKEN, new_object

if TYPE_CHECKING:
    from .token_sets import TokenSet

LAST_KINDS = {"EOF", ""}


class Scanner:
    """Where scanning stands: all that the stages of `token_stream` remember."""

    active: TokenSet  # the tokens of the current mode
    allowed: frozenset[str] = frozenset()  # if not empty, only these of them compete
    start_rule: object
    modes: Sequence[str] = ("main",)  # a stack, with the current mode last
    # The indentation of each open block: its width with tabs of 8 columns, and of 1.
    indents: tuple[tuple[int, int], ...] = ((0, 0),)
    line_start: int | None = 0  # between logical lines, where the next one starts
    open_brackets: int = 0
    ends_last_line: bool = True  # whether a last line without a line end gets one
    comments: list[Token] | None = None
    collected: list[Token] | None = None  # every token, for `tokens`
    keeps_hidden: bool = False  # the tokens of ANTLR's hidden channels
    # The indents that `recover` has skipped, and a wrong one that it has reported.
    skipped_indents: frozenset[tuple[int, int]] = frozenset()
    excused_indent: str | None = None
    filtered_index: int = 0  # where `recover` stands in the tokens of a filter
    filter_overflow: RecursionError | None = None

    def __init__(self, source: Source) -> None:
        self.source = source
        self.subject = source.text  # what the patterns are matched against
        self.end = 0  # of the last token


def new_scanner(source: Source, start: object) -> Scanner:
    """A scanner at the start of a text that is to be read as the rule `start`."""
    return Scanner(source)


def scan(scanner: Scanner) -> list[Token]:
    """The tokens up to and including the first that is in error, and then EOF."""
    skip_byte_order_mark(scanner)
    tokens = []
    for token in token_stream(scanner):
        tokens.append(token)
        if token.kind in LAST_KINDS:
            break
    if tokens[-1].kind != "EOF":
        tokens.append(Token("EOF", "", len(scanner.subject), scanner.source))
    return tokens


def skip_byte_order_mark(scanner: Scanner) -> None:
    """Pass a leading U+FEFF, unless a token matches it."""
    if scanner.subject.startswith("\ufeff"):
        first = next(match_tokens(scanner))
        scanner.end = 1 if not first.kind and first.start == 0 else 0


def match_tokens(scanner: Scanner) -> Iterator[Token]:
    """The first stage: the tokens that the patterns match, and then EOF for ever."""
    source, text = scanner.source, scanner.source.text
    while True:
        for match in TOKEN.finditer(scanner.subject, scanner.end):
            token = new_object(Token)
            token.kind = KINDS[match.lastindex or 0]
            token.start = start = match.end(1)
            scanner.end = end = match.end()
            token.text = text[start:end]
            token.source = source
            yield token
            if scanner.end != end:
                break  # a later stage has moved back

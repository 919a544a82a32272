"""What `tokens` does."""

from __future__ import annotations

from collections.abc import Iterator

from ..errors.source import Source
from ..errors.syntax import syntax_error
from ..recogniser.states import initial_state
from ..running.whole import check_arguments
from ..scanning.scanner import LAST_KINDS, Scanner, new_scanner, scan
from ..tables import EMITTED_AS
from ..trees.tokens import Token


def list_tokens(source: Source, start: object) -> list[Token]:
    """Scan as `parse` does, and keep every token."""
    check_arguments(source.text, start)
    scanner = new_scanner(source, start)
    collected: list[Token] = []
    scanner.collected = collected
    for_parser = scan(scanner)
    found = []
    if source.text.startswith("\ufeff") and (not collected or collected[0].start):
        found.append(Token("\ufeff", "\ufeff", 0, source))
    for token in collected:
        if token.kind in LAST_KINDS:
            break
        found.append(token)
    end = found[-1].span[1] if found else 0
    if end < len(source.text):
        found.append(unscanned_rest(source, start, for_parser, end))
    return found


def collect_tokens(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """A stage: note each token that has any text, if the scanner has a list for them."""
    collected = scanner.collected
    return tokens if collected is None else noting(tokens, collected)


def noting(tokens: Iterator[Token], collected: list[Token]) -> Iterator[Token]:
    for token in tokens:
        if token.text:
            kind = EMITTED_AS.get(token.kind, token.kind)
            collected.append(Token(kind, token.text, token.start, token.source))
        yield token


def unscanned_rest(
    source: Source, start: object, for_parser: list[Token], offset: int
) -> Token:
    """Scanning has stopped at `offset`, so the text has an error there or before."""
    raise syntax_error(source, for_parser, initial_state(start))

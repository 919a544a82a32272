"""`%contextual`: only the tokens that the parse can go on with compete."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache

from ..errors.source import Source
from ..recogniser.states import ParseState, initial_state, state_after
from ..tables import ALWAYS_SCANNED, EMITTED_AS, SOFT_KEYWORDS, token_stream
from ..trees.tokens import Token
from .allowed_tokens import next_allowed
from .scanner import LAST_KINDS, Scanner, skip_byte_order_mark
from .scanner import new_scanner as scanner_without_context
from .token_sets import TokenSet

# Each move that a ScanContext keeps takes one item, so all of them together are bounded.
ROOM_FOR_MOVES = iter(range(2**15))


class ScanContext:
    """A state of the parse, and the tokens that are `allowed` to compete there."""

    def __init__(self, state: ParseState) -> None:
        self.state = state
        self.allowed = allowed_where(state.expected)
        self.moves: dict[str, ScanContext] = {}

    def move(self, kind: str) -> ScanContext:
        """The context after a token. Callers try `moves` first, which is quicker."""
        after = context_of(state_after(self.state, kind))
        if next(ROOM_FOR_MOVES, None) is not None:
            self.moves[kind] = after
        return after


@lru_cache(maxsize=2**15)
def context_of(state: ParseState) -> ScanContext:
    return ScanContext(state)


@lru_cache(maxsize=2**12)
def allowed_where(expected: frozenset[str]) -> frozenset[str]:
    """The tokens that compete where the parse can go on with these kinds."""
    aliases = {alias for alias, kind in EMITTED_AS.items() if kind in expected}
    return expected.difference(EMITTED_AS) | aliases | ALWAYS_SCANNED


def new_scanner(source: Source, start: object) -> Scanner:
    """A scanner that follows the parse of the rule `start`."""
    scanner = scanner_without_context(source, start)
    scanner.start_rule = start
    scanner.allowed = context_of(initial_state(start)).allowed
    return scanner


def scan(scanner: Scanner) -> list[Token]:
    """The tokens up to and including the first that is in error, and then EOF."""
    tokens: list[Token] = []
    follow_states(scanner, scanned_kinds(scanner, tokens), tokens)
    return with_end(tokens, scanner)


def scanned_kinds(scanner: Scanner, tokens: list[Token]) -> Iterator[str]:
    """Add each token to the list and yield its kind, up to EOF or an error.

    The caller sets `scanner.allowed` before it asks for the next.
    """
    skip_byte_order_mark(scanner)
    for token in token_stream(scanner):
        if token.kind in LAST_KINDS:
            break
        tokens.append(token)
        yield token.kind
    tokens.append(token if token.kind else unexpected_token(scanner, token.start))
    yield tokens[-1].kind


def follow_states(scanner: Scanner, kinds: Iterable[str], tokens: list[Token]) -> None:
    """Run the recogniser over the kinds, and tell the scanner what may follow each."""
    context = context_of(initial_state(scanner.start_rule))
    with suppress(RecursionError):
        for kind in kinds:
            context = context.moves.get(kind) or context.move(kind)
            scanner.allowed = context.allowed
    is_complete = tokens and tokens[-1].kind == "EOF"
    if context.state.threads and not is_complete:
        # No rule takes this, and `syntax_error` meets the recursion limit before it.
        tokens.append(Token("", "", len(scanner.subject), scanner.source))


def with_end(tokens: list[Token], scanner: Scanner) -> list[Token]:
    if tokens[-1].kind != "EOF":
        tokens.append(Token("EOF", "", len(scanner.subject), scanner.source))
    return tokens


def unexpected_token(scanner: Scanner, start: int) -> Token:
    """Where nothing that is allowed matches, a whole token to report."""
    kind, end = unexpected_at(scanner.active, scanner.subject, start, scanner.allowed)
    scanner.end = end
    return Token(kind, scanner.source.text[start:end], start, scanner.source)


def unexpected_at(
    tokens: TokenSet, text: str, start: int, allowed: frozenset[str]
) -> tuple[str, int]:
    """The kind and end of what would match if every token were allowed."""
    kind, _, end = next_allowed(tokens, text, start, tokens.kinds, ignores=False)
    kind = EMITTED_AS.get(kind, kind)
    if kind in allowed or SOFT_KEYWORDS.get(kind) in allowed:
        return "", end  # the parser must not take it
    return kind, end

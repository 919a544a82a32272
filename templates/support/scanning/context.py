"""`%contextual`: only the tokens that the parse can go on with compete."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from ..errors.source import Source
from ..recogniser.states import ParseState, initial_state, state_after
from ..tables import ALWAYS_SCANNED, EMITTED_AS, SOFT_KEYWORDS
from ..trees.tokens import Token
from .scanner import Scanner
from .scanner import new_scanner as scanner_without_context
from .token_sets import TokenSet, possible_tokens, token_set


def new_scanner(source: Source, start: object) -> Scanner:
    """A scanner that follows the parse of the rule `start`."""
    scanner = scanner_without_context(source, start)
    scanner.parse_state = initial_state(start)
    return scanner


def active_tokens(scanner: Scanner) -> TokenSet:
    """The tokens that compete next."""
    return tokens_expected(possible_tokens(scanner), scanner.parse_state)


@lru_cache(maxsize=2**15)
def tokens_expected(possible: TokenSet, state: ParseState) -> TokenSet:
    allowed = frozenset(
        kind
        for kind in possible.allowed
        if EMITTED_AS.get(kind, kind) in state.expected or kind in ALWAYS_SCANNED
    )
    return token_set(allowed, possible.skip)


def unexpected_token(
    possible: TokenSet, state: ParseState, text: str, start: int
) -> tuple[str, int]:
    """Where nothing expected matches, the kind and end of a whole token to report."""
    kind, end = possible.token_at(text, start)
    kind = EMITTED_AS.get(kind, kind)
    if kind in state.expected or SOFT_KEYWORDS.get(kind) in state.expected:
        return "", end  # the parser must not take it
    return kind, end


def follow_context(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """The last stage: run the recogniser, and choose the tokens that compete next."""
    source = scanner.source
    for token in tokens:
        if not token.kind:
            kind, scanner.end = unexpected_token(
                possible_tokens(scanner),
                scanner.parse_state,
                scanner.subject,
                token.start,
            )
            yield Token(
                kind, source.text[token.start : scanner.end], token.start, source
            )
            return
        yield token
        try:
            scanner.parse_state = state_after(scanner.parse_state, token.kind)
        except RecursionError:
            # No rule takes this, and `syntax_error` meets the same limit before it.
            yield Token("", "", len(source.text), source)
            return
        scanner.active = active_tokens(scanner)

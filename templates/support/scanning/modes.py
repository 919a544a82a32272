"""Modes: each has its own tokens, and tokens move from one mode to another."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from ..tables import (
    ANY_CASE_KEYWORDS_IN_MODE,
    KEYWORD_HOSTS,
    KEYWORDS_IN_MODE,
    MODE_CHANGES,
    MODES,
)
from ..trees.tokens import Token
from .scanner import Scanner
from .token_sets import TokenSet


def active_tokens(scanner: Scanner) -> TokenSet:
    """The tokens that the scanner knows of, where it stands."""
    return tokens_of_mode(scanner.modes[-1])


@cache
def tokens_of_mode(mode: str) -> TokenSet:
    return TokenSet(MODES[mode])


def find_keywords(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """A stage: a name that spells a keyword of the current mode becomes that keyword."""
    for token in tokens:
        if token.kind in KEYWORD_HOSTS:
            mode, kind = scanner.modes[-1], token.kind
            if token.text.isascii():
                kind = ANY_CASE_KEYWORDS_IN_MODE[mode].get(token.text.lower(), kind)
            token.kind = KEYWORDS_IN_MODE[mode].get(token.text, kind)
        yield token


def change_modes(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """A stage: push, switch and pop modes as the tokens say."""
    source = scanner.source
    scanner.modes = modes = list(scanner.modes)
    for token in tokens:
        if token.kind in MODE_CHANGES:
            if not apply_mode_changes(token.kind, modes):
                token.kind = "<pop>"
            scanner.active = active_tokens(scanner)
            source.first_mode_change = min(source.first_mode_change, token.start)
        yield token


def apply_mode_changes(kind: str, modes: list[str]) -> bool:
    """Change the stack of modes as a token says. False if it would pop the last one."""
    for operation, mode in MODE_CHANGES[kind]:
        if operation == "push":
            modes.append(mode)
        elif operation == "switch":
            modes[-1] = mode
        elif len(modes) > 1:
            modes.pop()
        else:
            return False
    return True

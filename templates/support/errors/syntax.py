"""Works out what was wrong, after the rule functions have only said that something was."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..recogniser.states import ParseState, state_after
from ..tables import SHOWN_AS
from ..trees.tokens import ParseError, Token
from .display import error_at
from .source import Source

TOO_DEEP = "the input is nested more deeply than the recursion limit allows"


class Mismatch(Exception):
    """A rule can't go on. `syntax_error` works out what to say."""


class Reading(NamedTuple):
    """A token, and the state of the parse before it."""

    token: Token
    state: ParseState


class Fault(NamedTuple):
    """Where an error is reported, and what its message says was found there."""

    token: Token
    state: ParseState
    found: str


class TooDeep(RecursionError):
    """The recogniser has met the recursion limit, at the token that is its argument."""


def syntax_error(
    source: Source, tokens: Iterable[Token], state: ParseState
) -> ParseError:
    """The error at the first token that the grammar can't go on with."""
    try:
        fault = find_fault(source, read_to_error(tokens, state))
    except TooDeep as too_deep:
        return error_at(source, too_deep.args[0], TOO_DEEP)
    return error_at(source, fault.token, error_message(fault), fault.state.expected)


def read_to_error(tokens: Iterable[Token], state: ParseState) -> Iterator[Reading]:
    """Run the recogniser over the tokens, up to and including the one that fails."""
    for token in tokens:
        yield Reading(token, state)
        try:
            state = state_after(state, token.kind)
        except RecursionError:
            raise TooDeep(token) from None
        if not state.threads or token.kind == "EOF":
            return


def find_fault(source: Source, readings: Iterable[Reading]) -> Fault:
    """The last of the readings is the one that failed."""
    token, state = deque(readings, maxlen=1)[0]
    return Fault(token, state, describe_token(token))


def error_message(fault: Fault) -> str:
    words = list(dict.fromkeys(expected_words(fault.state)))
    return f"expected {listed_choices(words)}, found {fault.found}"


def listed_choices(words: list[str]) -> str:
    if len(words) > 12:
        words[10:] = [f"one of {len(words) - 10} more"]
    if len(words) > 1:
        return f"{', '.join(words[:-1])} or {words[-1]}"
    return words[0] if words else "nothing"


def expected_words(state: ParseState) -> list[str]:
    return [describe_kind(kind) for kind in sorted(state.expected)]


def describe_kind(kind: str) -> str:
    return SHOWN_AS.get(kind) or quoted(kind)


def describe_token(token: Token) -> str:
    return quoted(token.text) if token.text else SHOWN_AS.get(token.kind, token.kind)


def quoted(text: str) -> str:
    """The text as it was typed, up to its first line end or 40 characters."""
    head = re.split(r"(?<=[^\r\n])[\r\n]|(?<=\n)", text[:40])[0]
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in head)
    if text[len(head) :].strip("\r\n"):
        shown += "..."
    return f"'{shown}'" if '"' in shown else f'"{shown}"'

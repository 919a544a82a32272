"""What `prefix` does: find the tokens first, and then run the rules over them once."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, cast

from ..errors.display import error_at
from ..errors.source import Source
from ..errors.syntax import TOO_DEEP, syntax_error
from ..reading.listed import Parser
from ..reading.prefix import PrefixReader
from ..recogniser.states import ParseState, initial_state, state_after
from ..scanning.scanner import Scanner, new_scanner, skip_byte_order_mark
from ..tables import token_stream
from ..trees.tokens import Token
from .whole import ResultT, check_arguments, limit_error, run_rule


def read_prefix(
    source: Source, start: Callable[[Parser], ResultT], context: Any, offset: int
) -> tuple[ResultT, int]:
    """The value of the longest prefix that is a whole `start`, and where that ends."""
    check_arguments(source.text, start)
    if not 0 <= offset <= len(source.text):
        raise ValueError(f"offset {offset} is outside the text")
    scanner = new_scanner(source, start)
    if offset:
        scanner.end = scanner.line_start = offset
    else:
        skip_byte_order_mark(scanner)
    tokens = longest_sentence(scanner, start)
    spans = (token.span for token in tokens)
    end = max((span[1] for span in spans if span[0] < span[1]), default=offset)
    p = PrefixReader(source, [*tokens, Token("EOF", "", end, source)], context)
    p.text_start = offset
    try:
        return run_rule(cast(Parser, p), start), end
    except (RecursionError, MemoryError) as error:
        raise limit_error(source, p.next_token(), error) from None


def longest_sentence(scanner: Scanner, start: object) -> list[Token]:
    """Scan until no sentence can go on, and keep the tokens of the last whole one."""
    stream = token_stream(scanner)
    state = initial_state(start)
    tokens: list[Token] = []
    length = None
    while state.threads:
        token = token_in_state(stream, scanner, state)
        try:
            if state_after(state, "EOF").threads:
                length = len(tokens)
            state = state_after(state, token.kind)
        except RecursionError:
            raise error_at(scanner.source, token, TOO_DEEP) from None
        tokens.append(token)
        if token.kind == "EOF":
            break
    if length is None:
        raise syntax_error(scanner.source, tokens, initial_state(start))
    return tokens[:length]


def token_in_state(
    stream: Iterator[Token], scanner: Scanner, state: ParseState
) -> Token:
    """The next token, for a parse in this state."""
    return next(stream)

"""What `parse` does."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from ..errors.display import error_at
from ..errors.source import Source
from ..errors.syntax import TOO_DEEP, Mismatch, syntax_error
from ..reading.listed import Parser
from ..recogniser.states import initial_state
from ..trees.tokens import ParseError, Token

ResultT = TypeVar("ResultT")


def read_source(
    source: Source, start: Callable[[Parser], ResultT], context: Any
) -> ResultT:
    """The value of the whole text as the rule `start`, or a ParseError."""
    check_arguments(source.text, start)
    try:
        p = Parser(source, start, context)
        try:
            return run_rule(p, start)
        except Mismatch:
            pass
        except RecursionError as error:
            raise limit_error(source, p.next_token(), error) from None
        raise syntax_error(source, p.all_tokens(), initial_state(start))
    except MemoryError as error:
        raise limit_error(source, Token("", ""), error) from None


def limit_error(source: Source, token: Token, error: Exception) -> ParseError:
    """What to raise when a parse has run out of stack or memory."""
    message = TOO_DEEP if isinstance(error, RecursionError) else "too large for memory"
    return error_at(source, token, message)


def check_arguments(text: object, start: object) -> None:
    if not isinstance(text, str):
        raise TypeError(f"text must be str, not {type(text).__name__}; decode it first")


def run_rule(p: Parser, start: Callable[[Parser], ResultT]) -> ResultT:
    """The rule's value, or a Mismatch unless it reads all the tokens."""
    value = start(p)
    if p.kind != "EOF":
        raise Mismatch
    return value

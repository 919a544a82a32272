"""Under `%ambiguous` the chart finds any error, so the rule functions can't fail."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..errors.source import Source
from ..reading.listed import Parser
from ..trees.tokens import Token
from .whole import ResultT, check_arguments, limit_error


def read_source(
    source: Source, start: Callable[[Parser], ResultT], context: Any
) -> ResultT:
    """The value of the whole text as the rule `start`, or a ParseError."""
    check_arguments(source.text, start)
    try:
        p = Parser(source, start, context)
        try:
            return start(p)
        except RecursionError as error:
            raise limit_error(source, p.next_token(), error) from None
    except MemoryError as error:
        raise limit_error(source, Token("", ""), error) from None

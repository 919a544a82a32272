"""Under `%ambiguous` the chart finds any error, so the rule functions can't fail."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..errors.display import error_at
from ..errors.source import Source
from ..errors.syntax import TOO_DEEP
from ..reading.listed import Parser
from ..trees.tokens import Token
from .whole import ResultT, check_arguments


def read_source(
    source: Source, start: Callable[[Parser], ResultT], context: Any
) -> ResultT:
    """The value of the whole text as the rule `start`, or a ParseError."""
    check_arguments(source.text, start)
    try:
        p = Parser(source, start, context)
        try:
            return start(p)
        except RecursionError:
            raise error_at(source, p.next_token(), TOO_DEEP) from None
    except MemoryError:
        raise error_at(source, Token("", ""), "too large for memory") from None

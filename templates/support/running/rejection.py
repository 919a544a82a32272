"""`reject`, for actions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

from ..errors.display import error_at
from ..errors.source import Source
from ..reading.listed import Parser
from ..trees.tokens import ParseError, Token
from .whole import ResultT
from .whole import read_source as read_by_grammar


def read_source(
    source: Source, start: Callable[[Parser], ResultT], context: Any
) -> ResultT:
    """As `read_by_grammar`, but an action may also `reject` the text."""
    try:
        return read_by_grammar(source, start, context)
    except Rejection as rejection:
        raise rejection.as_error(source) from None


def reject(where: Any, message: str) -> NoReturn:
    """For actions: end the parse with a ParseError at a token, a node or a span."""
    raise Rejection(getattr(where, "span", where), message)


class Rejection(Exception):
    """Carries the span and the message of `reject` to where the source is known."""

    def as_error(self, source: Source) -> ParseError:
        (start, end), message = self.args
        return error_at(source, Token("", source.text[start:end], start), message)

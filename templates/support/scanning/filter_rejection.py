"""`reject` in a filter is a syntax error, which an earlier one comes before."""

from __future__ import annotations

from collections.abc import Iterator

from ..errors.source import Source
from ..errors.syntax import Fault
from ..errors.syntax import error_message as unfiltered_message
from ..running.rejection import Rejection
from ..trees.tokens import Token
from .filtering import FilterInput
from .filtering import filter_output as output_until_rejected


class RejectedToken(Token):
    """Stands where the filter has called `reject`. No rule takes it."""

    __slots__ = ("message",)
    message: str


def filter_output(given: FilterInput, source: Source) -> Iterator[Token]:
    try:
        yield from output_until_rejected(given, source)
    except Rejection as rejection:
        (start, end), message = rejection.args
        token = RejectedToken("<rejected>", source.text[start:end], start, source)
        token.message = message
        yield token
        yield Token("EOF", "", end, source)


def error_message(fault: Fault) -> str:
    if isinstance(fault.token, RejectedToken):
        return fault.token.message
    return unfiltered_message(fault)

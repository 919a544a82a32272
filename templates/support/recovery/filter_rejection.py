"""No tokens follow where the filter has called `reject`, so there is nothing to repair."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..errors.source import Source
from ..reading.listed import Parser
from ..running.whole import ResultT, read_source
from ..scanning.filter_rejection import RejectedToken
from ..trees.tokens import ParseError
from .replay import recover_source as recover_accepted


def recover_source(
    source: Source, start: Callable[[Parser], ResultT], context: Any
) -> tuple[ResultT | None, list[ParseError]]:
    """A text that the filter rejects has no value, and only its first error."""
    if any(isinstance(token, RejectedToken) for token in source.filtered_tokens or ()):
        try:
            read_source(source, start, context)
        except ParseError as error:
            return None, [error]
    return recover_accepted(source, start, context)

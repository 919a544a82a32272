"""`reject`, called while a prefix is read."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..errors.source import Source
from ..reading.listed import Parser
from .prefix import read_prefix as read_prefix_by_grammar
from .rejection import Rejection
from .whole import ResultT


def read_prefix(
    source: Source, start: Callable[[Parser], ResultT], context: Any, offset: int
) -> tuple[ResultT, int]:
    """As `read_prefix_by_grammar`, but an action may also `reject` the text."""
    try:
        return read_prefix_by_grammar(source, start, context, offset)
    except Rejection as rejection:
        raise rejection.as_error(source) from None

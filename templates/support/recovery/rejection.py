"""`reject`, called on repaired tokens."""

from __future__ import annotations

from collections.abc import Callable

from ..reading.listed import Parser
from ..running.rejection import Rejection
from ..running.whole import ResultT
from ..trees.tokens import ParseError
from .replay import ReplayParser
from .replay import replay as replay_by_grammar


def replay(
    p: ReplayParser, start: Callable[[Parser], ResultT], errors: list[ParseError]
) -> ResultT | None:
    """An action that calls `reject` adds to the errors."""
    try:
        return replay_by_grammar(p, start, errors)
    except Rejection as rejection:
        error = rejection.as_error(p.source)
        if error.found:  # or else it is about inserted tokens, which have their error
            errors.append(error)
            errors.sort(key=lambda error: error.offset)
        return None

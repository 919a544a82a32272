"""Actions, run on repaired tokens."""

from __future__ import annotations

from collections.abc import Callable

from ..reading.listed import Parser
from ..running.author_errors import raised_by_author
from ..running.whole import ResultT
from ..trees.tokens import ParseError
from .replay import ReplayParser
from .replay import replay as replay_actions


def replay(
    p: ReplayParser, start: Callable[[Parser], ResultT], errors: list[ParseError]
) -> ResultT | None:
    """There is no value if an action fails, as it may in any way on inserted tokens."""
    try:
        return replay_actions(p, start, errors)
    except MemoryError:
        raise
    except RecursionError as error:
        if raised_by_author(error):
            return None
        raise
    except Exception:  # noqa: BLE001
        return None

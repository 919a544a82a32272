"""Actions inside the rules that run as generators."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any

from .author_errors import frames_of
from .helpers import run_steps as run_generators
from .whole import ResultT


def run_steps(steps: Generator[Any, Any, ResultT]) -> ResultT:
    """As `run_generators`, but an action's StopIteration doesn't become a RuntimeError."""
    try:
        return run_generators(steps)
    except RuntimeError as error:
        cause = error.__cause__
        is_ours = frames_of(error)[-1].f_code is run_generators.__code__
        if not (is_ours and isinstance(cause, StopIteration)):
            raise
    raise cause

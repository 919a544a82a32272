"""Refuses a start rule that the module's decisions would be wrong for."""

from __future__ import annotations

from ..tables import NOT_STARTS
from .whole import check_arguments as check_text


def check_arguments(text: object, start: object) -> None:
    check_text(text, start)
    if start in NOT_STARTS:
        raise ValueError(f"to start at {NOT_STARTS[start]}, name it in %start")

"""Trees show the tokens that recovery has inserted."""

from __future__ import annotations

from ..trees.nodes import outline_of as outline_of_present
from .repairing import MissingToken


def outline_of(value: object) -> tuple[str, list[tuple[str, object]]]:
    """An inserted token has no text to show."""
    if isinstance(value, MissingToken):
        return f"<missing {value.kind}>", []
    return outline_of_present(value)

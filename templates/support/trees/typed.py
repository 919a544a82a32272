"""The fields of typed classes hold lists and tuples of nodes."""

from __future__ import annotations

from .nodes import outline_of as outline_of_node


def outline_of(value: object) -> tuple[str, list[tuple[str, object]]]:
    """The same, but a list or tuple gets a line for each item."""
    if isinstance(value, (list, tuple)) and type(value) in (list, tuple) and value:
        return type(value).__name__, [("", item) for item in value]
    return outline_of_node(value)

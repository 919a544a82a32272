"""Deferred actions in a grammar that also builds trees."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..trees.nodes import SyntaxTree
from .agenda import fill_parts as fill_items


def fill_parts(holder: object, fill: Callable[[Any], Any]) -> None:
    if isinstance(holder, SyntaxTree):
        for name in holder.__match_args__:
            setattr(holder, name, fill(getattr(holder, name)))
    else:
        fill_items(holder, fill)

"""Deferred actions in a grammar whose Nodes know the labels of their children."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..trees.accessors import Node, label_pairs
from .agenda import Deferred
from .agenda import fill_parts as fill_children


def fill_parts(holder: object, fill: Callable[[Any], Any]) -> None:
    fill_children(holder, fill)
    if isinstance(holder, Node):
        holder.labels = [
            (label, child.value if isinstance(child, Deferred) else child)
            for label, child in label_pairs(holder)
        ]

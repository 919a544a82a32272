"""A parse tree on one line, without positions, so that two can be compared as text."""

from __future__ import annotations

import re
from types import ModuleType
from typing import Any

from ..grammar.vocabulary import json_quote
from ..trial import TrialParser

_PLAIN = re.compile(r"""[^\s()\[\]"=:\x00-\x1f]+""")


def show_tree(tree: object, parser: TrialParser, kinds: bool) -> str:
    """`kinds` adds the names of named tokens."""
    parts: list[str] = []
    pending = [tree]  # a string here is ready to print; no tree holds one
    while pending:
        value = pending.pop()
        if isinstance(value, str):
            parts.append(value)
        elif value is None:
            parts.append("None")
        elif not isinstance(value, parser.module.Token):
            pending += reversed(_pieces(value, parser.module))
        elif kinds and value.kind in parser.grammar.token:
            parts.append(f"{value.kind}:{json_quote(value.text)}")
        elif _PLAIN.fullmatch(value.text):
            parts.append(value.text)
        else:
            parts.append(json_quote(value.text))
    return "".join(parts)


def _pieces(value: Any, module: ModuleType) -> list[object]:
    """The children of a value, with the text that goes around and between them."""
    if isinstance(value, list):
        return _bracketed("[", [("", item) for item in value], "]")
    if isinstance(value, tuple):
        return _bracketed("(", [("", item) for item in value], ")")
    if type(value) is getattr(module, "Node", None):
        return _bracketed(f"{value.rule}(", [("", c) for c in value.children], ")")
    fields = [f for f in getattr(value, "__match_args__", ()) if f != "span"]
    labelled = [(f"{field}=", getattr(value, field)) for field in fields]
    return _bracketed(f"{type(value).__name__}(", labelled, ")")


def _bracketed(
    opening: str, children: list[tuple[str, object]], closing: str
) -> list[object]:
    pieces: list[object] = [opening]
    for index, (label, child) in enumerate(children):
        if index:
            pieces.append(" ")
        pieces += [label, child]
    return [*pieces, closing]

"""What a parser returned, as a drawing, as JSON and as Graphviz. Nothing here recurses.

A value is a `Node`, a typed class, a `Token`, or whatever an action made of those.
"""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from types import ModuleType
from typing import Any

from ..grammar.notation import quote, rule_name, visible
from .screen import Screen

# Indentation without a bound would be quadratic in a long list.
_DEEPEST_MARGIN = 60
_BOX, _ASCII = ("├─ ", "└─ ", "│  "), ("|- ", "`- ", "|  ")


class _Sort(Enum):
    NODE = auto()
    CLASS = auto()
    TOKEN = auto()
    LIST = auto()
    DICT = auto()
    OTHER = auto()


@dataclass(frozen=True)
class _Part:
    """`key` is the field or dictionary key that holds it; `size` counts its own parts."""

    value: Any
    sort: _Sort
    key: object
    parent: _Sort | None
    depth: int
    last: bool
    size: int


class Value:
    def __init__(self, value: object, module: ModuleType) -> None:
        self.value = value
        self.module = module

    def drawing(self, screen: Screen) -> Iterator[str]:
        """A value with no tree or token in it is written as Python would write it."""
        if all(
            part.sort in (_Sort.LIST, _Sort.DICT, _Sort.OTHER) for part in self._parts()
        ):
            try:
                yield repr(self.value)
                return
            except RecursionError:
                pass
        fork, end, line = _BOX if screen.unicode else _ASCII
        margins: list[str] = []
        for part in self._parts():
            text = _label(part)
            text = screen.paint(text, "green") if part.sort is _Sort.TOKEN else text
            if key := _key(part):
                text = f"{key}: {text}"
            if part.depth:
                del margins[part.depth - 1 :]
                margin = "".join(margins[:_DEEPEST_MARGIN])
                if len(margins) > _DEEPEST_MARGIN:
                    margin += f"[{part.depth}] "
                text = margin + (end if part.last else fork) + text
                margins.append("   " if part.last else line)
            yield text

    def json(self, ascii_only: bool) -> str:
        def dump(value: object) -> str:
            return json.dumps(value, ensure_ascii=ascii_only)

        pieces: list[str] = []
        closers: list[str] = []
        separator = ""
        for part in self._parts():
            while len(closers) > part.depth:
                pieces.append(closers.pop())
                separator = ", "
            pieces.append(separator)
            if part.parent is _Sort.DICT:
                key = self._scalar(part.key)
                pieces += dump(key if isinstance(key, str) else dump(key)), ": "
            separator = ", "
            if part.sort in (_Sort.NODE, _Sort.CLASS):
                name = part.value.rule if part.sort is _Sort.NODE else _label(part)
                pieces += "[", dump(name)
                closers.append("]")
            elif part.sort in (_Sort.LIST, _Sort.DICT):
                opener, closer = ("[", "]") if part.sort is _Sort.LIST else ("{", "}")
                pieces.append(opener)
                closers.append(closer)
                separator = ""
            else:
                pieces.append(dump(self._scalar(part.value)))
        return "".join(pieces + closers[::-1])

    def dot(self) -> Iterator[str]:
        yield "digraph tree {"
        yield "  ordering=out;"
        path: list[int] = []
        for number, part in enumerate(self._parts()):
            shape = ", shape=box" if part.sort in (_Sort.TOKEN, _Sort.OTHER) else ""
            yield f"  n{number} [label={_dot_string(_label(part))}{shape}];"
            del path[part.depth :]
            if path:
                label = f" [label={_dot_string(key)}]" if (key := _key(part)) else ""
                yield f"  n{path[-1]} -> n{number}{label};"
            path.append(number)
        yield "}"

    def _scalar(self, value: Any) -> object:
        if isinstance(value, self.module.Token):
            return value.text
        if isinstance(value, float) and not math.isfinite(value):
            return repr(value)
        return value if isinstance(value, str | int | float | None) else repr(value)

    def _parts(self) -> Iterator[_Part]:
        """In preorder. An action's value may hold itself, which is cut short."""
        path: dict[int, None] = {}
        pending: list[tuple[Any, object, _Sort | None, int, bool]]
        pending = [(self.value, None, None, 0, True)]
        while pending:
            value, key, parent, depth, last = pending.pop()
            while len(path) > depth:
                path.popitem()
            if id(value) in path:
                value = "..."
            sort, inside = self._inside(value)
            yield _Part(value, sort, key, parent, depth, last, len(inside))
            path[id(value)] = None
            pending += [
                (item, name, sort, depth + 1, not index)
                for index, (name, item) in enumerate(reversed(inside))
            ]

    def _inside(self, value: Any) -> tuple[_Sort, list[tuple[object, object]]]:
        typed: Any = getattr(self.module, "TypedNode", ())
        tree: Any = getattr(self.module, "SyntaxTree", ())
        if isinstance(value, self.module.Token):
            return _Sort.TOKEN, []
        if isinstance(value, typed):
            fields: tuple[str, ...] = value.__match_args__
            return _Sort.CLASS, [(name, getattr(value, name)) for name in fields]
        if isinstance(value, tree):
            return _Sort.NODE, [(None, child) for child in value.children]
        if isinstance(value, list | tuple):
            return _Sort.LIST, [(None, item) for item in value]
        if isinstance(value, dict):
            return _Sort.DICT, list(value.items())
        return _Sort.OTHER, []


def _label(part: _Part) -> str:
    value = part.value
    if part.sort is _Sort.NODE:
        return visible(rule_name(value.rule, plain=True))
    if part.sort is _Sort.TOKEN:
        if getattr(value, "missing", False):
            return f"missing {quote(value.kind)}"
        if value.kind == value.text:
            return quote(value.text)
        return f"{visible(value.kind)} {quote(value.text)}"
    if part.sort is _Sort.CLASS or part.size:
        return type(value).__name__
    return visible(repr(value))


def _key(part: _Part) -> str:
    if part.parent is _Sort.DICT:
        return visible(repr(part.key))
    return str(part.key) if part.parent is _Sort.CLASS else ""


def _dot_string(text: str) -> str:
    """Graphviz reads character references even in plain labels."""
    text = text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
    return f'"{text}"'

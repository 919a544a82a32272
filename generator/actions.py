"""The names that an action uses and the parts of a type, found without running them."""

from __future__ import annotations

import ast
import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache

Extent = tuple[int, int]


@dataclass
class Uses:
    """Where an action reads one name: as `name`, and which of those as `name.text`.

    A name is `tangled` if its uses can't be replaced in the text: the action binds it
    too, or it stands in an f-string, where positions differ between Python versions.
    """

    plain: list[Extent] = field(default_factory=list)
    text: list[Extent] = field(default_factory=list)
    tangled: bool = False

    @property
    def only_text(self) -> bool:
        return not self.tangled and len(self.plain) == len(self.text)


@dataclass(frozen=True)
class Action:
    code: str
    uses: dict[str, Uses]


@lru_cache(maxsize=4096)
def read_action(code: str) -> Action:
    code = code.strip()
    source = f"(\n{code}\n)"
    lines = re.findall(r".*\n?", source)

    def offset(line: int | None, column: int | None) -> int:
        assert line is not None
        before = lines[line - 1].encode()[:column].decode()
        return sum(map(len, lines[: line - 1])) + len(before) - len("(\n")

    def extent(node: ast.expr) -> Extent:
        return (
            offset(node.lineno, node.col_offset),
            offset(node.end_lineno, node.end_col_offset),
        )

    uses: dict[str, Uses] = defaultdict(Uses)
    pending: list[tuple[ast.AST, bool]] = [(ast.parse(source, mode="eval"), False)]
    while pending:
        node, in_string = pending.pop()
        match node:
            case ast.Name(name, ast.Load()) if not in_string:
                uses[name].plain.append(extent(node))
            case ast.Name(name) | ast.arg(name):
                uses[name].tangled = True
            case ast.Attribute(ast.Name(name), "text") if not in_string:
                uses[name].text.append(extent(node))
        in_string = in_string or isinstance(node, ast.JoinedStr)
        pending += [(child, in_string) for child in ast.iter_child_nodes(node)]
    return Action(code, dict(uses))


def union_members(code: str) -> list[str]:
    """A type as written, cut at its outermost bars."""
    source = f"(\n{code.strip()}\n)"
    found = []
    pending = [ast.parse(source, mode="eval").body]
    while pending:
        match pending.pop():
            case ast.BinOp(left, ast.BitOr(), right):
                pending += [right, left]
            case member:
                found.append(ast.get_source_segment(source, member) or code)
    return found

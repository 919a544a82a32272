"""The names that an action uses and the parts of a type, found without running them."""

from __future__ import annotations

import ast
import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import lru_cache

Extent = tuple[int, int]


@dataclass
class Uses:
    """Where an action reads one name: as `name`, and which of those as `name.text`."""

    plain: list[Extent] = field(default_factory=list)
    text: list[Extent] = field(default_factory=list)


@dataclass(frozen=True)
class Action:
    """`fixed` names can't be replaced in the text: the action binds them too, or they stand
    in an f-string, where positions differ between Python versions. `captured` names may be
    read after the action has given its value. With `binds`, it has a `:=`.
    """

    code: str
    uses: dict[str, Uses]
    fixed: frozenset[str]
    captured: frozenset[str]
    binds: bool

    def needs_own_scope(self, labels: Collection[str]) -> bool:
        """Whether it would mean something else among a rule function's variables."""
        hidden = {"p", "level"}.intersection(self.uses).difference(labels)
        return self.binds or bool(hidden) or not self.captured.isdisjoint(labels)

    def keeps_its_text(self, labels: Collection[str]) -> bool:
        return self.needs_own_scope(labels) or not self.fixed.isdisjoint(
            (*labels, "context")
        )

    def reads_only_text(self, label: str, labels: Collection[str]) -> bool:
        uses = self.uses[label]
        return len(uses.plain) == len(uses.text) and not self.keeps_its_text(labels)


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
    fixed, captured, binds = set(), set(), False
    pending: list[tuple[ast.AST, bool, bool]] = [
        (ast.parse(source, mode="eval"), False, False)
    ]
    while pending:
        node, in_string, later = pending.pop()
        children = list(ast.iter_child_nodes(node))
        match node:
            case ast.Name(name) | ast.arg(name):
                own = uses[name]
                if later:
                    captured.add(name)
                if in_string or not (
                    isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)
                ):
                    fixed.add(name)
                else:
                    own.plain.append(extent(node))
            case ast.Attribute(ast.Name(name), "text") if not in_string:
                uses[name].text.append(extent(node))
            case ast.NamedExpr():
                binds = True
            case ast.GeneratorExp(element, [first, *others]):
                # Only its first iterable is evaluated at once.
                pending.append((first.iter, in_string, later))
                children = [element, first.target, *first.ifs, *others]
        in_string = in_string or isinstance(node, ast.JoinedStr)
        later = later or isinstance(node, ast.Lambda | ast.GeneratorExp)
        pending += [(child, in_string, later) for child in children]
    return Action(code, dict(uses), frozenset(fixed), frozenset(captured), binds)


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

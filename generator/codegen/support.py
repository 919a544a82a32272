"""Reads the files of `templates/support` into definitions that can be copied."""

from __future__ import annotations

import ast
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from ..options import APIS
from ..planning.imports import Import


class Use(NamedTuple):
    """Where a text names something at the top level of the module, or a built-in."""

    offset: int
    name: str


@dataclass(frozen=True)
class Excerpt:
    """Whole lines of a file. `attributes` are the names that they have after a dot."""

    text: str
    uses: tuple[Use, ...] = ()
    attributes: frozenset[str] = frozenset()

    def renamed(self, names: Mapping[str, str]) -> str:
        text = self.text
        for offset, name in sorted(self.uses, reverse=True):
            if name in names:
                text = text[:offset] + names[name] + text[offset + len(name) :]
        return text


@dataclass(frozen=True)
class Member:
    """Part of a class. An `optional` one is left out unless some code names it."""

    name: str
    excerpt: Excerpt
    optional: bool


@dataclass(frozen=True)
class Definition:
    """A function, a constant, or a class, whose `head` ends with its docstring."""

    name: str
    file: str
    head: Excerpt
    name_offset: int  # in `head`
    node: ast.stmt
    members: tuple[Member, ...] = ()

    @property
    def is_constant(self) -> bool:
        return not isinstance(self.node, ast.FunctionDef | ast.ClassDef)

    @property
    def extends_namesake(self) -> bool:
        return isinstance(self.node, ast.ClassDef) and _extends_namesake(self.node)

    def called(self, name: str) -> Definition:
        """The same definition under another name."""
        start, end = self.name_offset, self.name_offset + len(self.name)
        shift = len(name) - len(self.name)
        uses = [Use(start, name)]
        for use in self.head.uses:
            if use.offset != start:
                moved = use.offset + shift if use.offset > start else use.offset
                uses.append(Use(moved, use.name))
        text = self.head.text[:start] + name + self.head.text[end:]
        head = Excerpt(text, tuple(uses), self.head.attributes)
        return replace(self, name=name, head=head)


@dataclass(frozen=True)
class SupportFile:
    """`imports` are from the standard library, by the name that each binds. `kept` maps
    the names that this file replaces to what it calls their earlier definitions.
    """

    docstring: str
    imports: dict[str, Import]
    kept: dict[str, str]
    definitions: tuple[Definition, ...]


@cache
def support_file(name: str) -> SupportFile:
    """`name` is a path below `templates/support`, without its `.py`."""
    path = files("descant.templates") / "support"
    for part in f"{name}.py".split("/"):
        path /= part
    return _Reader(name, path.read_text("ascii")).read()


class _Reader:
    def __init__(self, file: str, text: str) -> None:
        self.file = file
        self.text = text
        self.lines = text.splitlines(keepends=True)
        self.line_offsets = [0]
        for line in self.lines:
            self.line_offsets.append(self.line_offsets[-1] + len(line))

    def read(self) -> SupportFile:
        module = ast.parse(self.text)
        imports: dict[str, Import] = {}
        kept: dict[str, str] = {}
        definitions = []
        for node in module.body:
            if isinstance(node, ast.Import):
                imports.update({each.name: Import(each.name) for each in node.names})
            elif isinstance(node, ast.ImportFrom) and node.module:
                for each in node.names:
                    if not node.level:
                        imports[each.name] = Import(node.module, (each.name,))
                    elif each.asname:
                        kept[each.name] = each.asname
            elif name := _name_of(node):
                definitions.append(self.definition(name, node))
        docstring = ast.get_docstring(module) or ""
        return SupportFile(docstring, imports, kept, tuple(definitions))

    def definition(self, name: str, node: ast.stmt) -> Definition:
        first = self.first_line(node)
        members: list[Member] = []
        if isinstance(node, ast.ClassDef):
            body = node.body[1:] if ast.get_docstring(node) else node.body
            last = node.lineno if body is node.body else _last_line(node.body[0])
            head = self.excerpt(first, last, [*node.decorator_list, *node.bases])
            for statement in body:
                members.append(self.member(node, statement, last + 1))
                last = _last_line(statement)
        else:
            head = self.excerpt(first, _last_line(node), [node])
        line = self.lines[node.lineno - 1]
        keyword, _, _ = line.partition(" ")
        column = len(keyword) + 1 if keyword in ("def", "class") else 0
        offset = self.line_offsets[node.lineno - 1] + column
        own = Use(offset - self.line_offsets[first - 1], name)
        head = replace(head, uses=(own, *head.uses))
        return Definition(name, self.file, head, own.offset, node, tuple(members))

    def member(self, owner: ast.ClassDef, node: ast.stmt, first: int) -> Member:
        name = _name_of(node)
        assert name, f"{self.file}:{node.lineno} defines nothing"
        excerpt = self.excerpt(first, _last_line(node), [node])
        is_method = isinstance(node, ast.FunctionDef)
        if not is_method:
            # In the body of a class, a plain name may be another member.
            siblings = {_name_of(statement) for statement in owner.body}
            named = {use.name for use in excerpt.uses if use.name in siblings}
            uses = tuple(use for use in excerpt.uses if use.name not in named)
            excerpt = Excerpt(excerpt.text, uses, excerpt.attributes | named)
        is_field = not is_method and _is_record(owner)
        is_required = is_field or name.startswith("__") or self.is_for_users(owner)
        return Member(name, excerpt, not is_required)

    def is_for_users(self, owner: ast.ClassDef) -> bool:
        """Whether it is a class of another tool's interface."""
        folder, _, _ = self.file.partition("/")
        return folder in APIS and not _extends_namesake(owner)

    def first_line(self, node: ast.stmt) -> int:
        """With its decorators, and the comment just above them."""
        decorators = getattr(node, "decorator_list", [])
        first: int = min(each.lineno for each in (node, *decorators))
        while self.lines[first - 2].startswith("#"):
            first -= 1
        return first

    def excerpt(self, first: int, last: int, nodes: list[ast.AST]) -> Excerpt:
        start = self.line_offsets[first - 1]
        uses = []
        attributes = set()
        for node in nodes:
            for name in _free_names(node):
                offset = self.line_offsets[name.lineno - 1] + name.col_offset
                assert self.text.startswith(name.id, offset), f"{self.file}: {name.id}"
                uses.append(Use(offset - start, name.id))
            parts = ast.walk(node)
            attributes |= {
                each.attr for each in parts if isinstance(each, ast.Attribute)
            }
        text = self.text[start : self.line_offsets[last]]
        return Excerpt(text, tuple(uses), frozenset(attributes))


def _name_of(node: ast.stmt) -> str | None:
    match node:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return name
        case ast.Assign(targets=[ast.Name(name)]) | ast.AnnAssign(
            target=ast.Name(name)
        ):
            return name
    return None


def _last_line(node: ast.stmt) -> int:
    return node.end_lineno or node.lineno


def _extends_namesake(node: ast.ClassDef) -> bool:
    return any(isinstance(b, ast.Attribute) and b.attr == node.name for b in node.bases)


def _is_record(node: ast.ClassDef) -> bool:
    """Whether its attributes are the arguments of its constructor."""
    is_tuple = any(isinstance(b, ast.Name) and b.id == "NamedTuple" for b in node.bases)
    return is_tuple or bool(node.decorator_list)


def _free_names(node: ast.AST) -> Iterator[ast.Name]:
    """A name that any part of a function binds counts as local in all of it."""
    parts = list(ast.walk(node))
    local = set()
    for part in parts[1:]:
        match part:
            case (
                ast.arg(name)
                | ast.FunctionDef(name)
                | ast.ExceptHandler(name=str(name))
                | ast.MatchAs(name=str(name))
            ):
                local.add(name)
            case ast.Name(name, ast.Store()):
                local.add(name)
            case ast.Attribute(ast.Name(name), "setter"):  # of a property in its class
                local.add(name)
    for part in parts:
        if isinstance(part, ast.Name) and part.id not in local:
            yield part

"""One sorted block of imports: the module's own, and those that open `%python` blocks."""

from __future__ import annotations

import ast
import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass

# Gone from later Pythons, or new since 3.10; either way the bytes must not differ.
_SOMETIMES_STANDARD = {
    "tomllib",
    "annotationlib",
    "compression",
    "cgi",
    "imp",
    "distutils",
}


@dataclass(frozen=True)
class Import:
    """`import module`, or with `names`, from it. `alias` renames the module or one name."""

    module: str
    names: tuple[str, ...] = ()
    alias: str | None = None

    @property
    def binds(self) -> tuple[str, ...]:
        return (
            (self.alias,) if self.alias else self.names or (self.module.split(".")[0],)
        )


# What rendered code may use, and the author's too without importing it. A module imports
# only the names that it mentions.
_OFFERED: dict[str, tuple[str, ...]] = {
    "re": (),
    "sys": (),
    "unicodedata": (),
    "bisect": ("bisect_right",),
    "collections": ("deque",),
    "collections.abc": ("Callable", "Generator", "Iterable", "Iterator", "Sequence"),
    "dataclasses": ("dataclass", "field"),
    "functools": ("cache", "cached_property", "lru_cache", "partial"),
    "heapq": ("heapify", "heappop", "heappush"),
    "typing": (
        "Any",
        "Generic",
        "NamedTuple",
        "NoReturn",
        "TypeVar",
        "cast",
        "overload",
    ),
}
COMMON_IMPORTS = {
    name: Import(module, (name,) if names else ())
    for module, names in _OFFERED.items()
    for name in names or [module]
}


def split_imports(code: str) -> tuple[list[Import], str]:
    """The imports that a block starts with, and the rest. One with a comment stays put."""
    lines = code.split("\n")
    found: list[Import] = []
    statements = ast.parse(code).body
    for node, following in zip(statements, [*statements[1:], None], strict=False):
        if not isinstance(node, ast.Import | ast.ImportFrom):
            break
        own = range(node.lineno - 1, node.end_lineno or node.lineno)
        if (
            following
            and following.lineno - 1 in own
            or any("#" in lines[n] for n in own)
        ):
            break
        for name in node.names:
            if isinstance(node, ast.Import):
                found.append(Import(name.name, (), name.asname))
            elif node.module != "__future__":
                module = "." * node.level + (node.module or "")
                found.append(Import(module, (name.name,), name.asname))
        for number in own:
            lines[number] = ""
    return found, "\n".join(lines).strip("\n")


def arrange(imports: Iterable[Import]) -> list[list[Import]]:
    """In sections and in order, as isort has them."""
    merged: dict[Import, set[str]] = {}
    for item in imports:
        alone = item.alias or not item.names or item.names == ("*",)
        merged.setdefault(item if alone else Import(item.module, ("",)), set()).update(
            item.names
        )
    joined = [
        Import(i.module, tuple(sorted(n, key=_member)), i.alias)
        for i, n in merged.items()
    ]
    joined.sort(
        key=lambda i: (
            bool(i.names),
            i.module.lower(),
            [*map(_member, i.names[:1])],
            i.alias or "",
        )
    )
    sections = [[i for i in joined if _section(i.module) == n] for n in range(3)]
    return [section for section in sections if section]


def _section(module: str) -> int:
    top = module.split(".")[0]
    return (
        0
        if top in sys.stdlib_module_names or top in _SOMETIMES_STANDARD
        else 2 - bool(top)
    )


def _member(name: str) -> tuple[int, list[str], str]:
    """Constants, then classes, then the rest, with numbers in their natural order."""
    rank = 0 if name.isupper() and len(name) > 1 else 1 if name[:1].isupper() else 2
    return (
        rank,
        [
            part.zfill(9) if part.isdigit() else part
            for part in re.split(r"(\d+)", name.lower())
        ],
        name,
    )

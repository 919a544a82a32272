"""Lark's trees."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from copy import deepcopy
from typing import Any, Generic, TypeVar

from .tokens import LarkToken

LeafT = TypeVar("LeafT")


class Meta:
    """Where a tree is in the text. While it is `empty`, it has no other attribute."""

    line: int
    column: int
    start_pos: int
    end_line: int
    end_column: int
    end_pos: int

    def __init__(self) -> None:
        self.empty = True


class Tree(Generic[LeafT]):
    """`data` is the name of a rule or an alias."""

    __match_args__ = ("data", "children")

    def __init__(
        self, data: str, children: list[LeafT | Tree[LeafT]], meta: Meta | None = None
    ) -> None:
        self.data = data
        self.children = children
        self._meta = meta

    @property
    def meta(self) -> Meta:
        if self._meta is None:
            self._meta = Meta()
        return self._meta

    def pretty(self, indent_str: str = "  ") -> str:
        """The tree with a line for each subtree. An only leaf shares its parent's."""
        lines = []
        pending: list[tuple[int, object]] = [(0, self)]
        while pending:
            depth, value = pending.pop()
            if not isinstance(value, Tree):
                text = f"{value}"
            elif len(value.children) == 1 and not isinstance(value.children[0], Tree):
                text = f"{value.data}\t{value.children[0]}"
            else:
                text = f"{value.data}"
                pending += [(depth + 1, child) for child in reversed(value.children)]
            lines.append(f"{indent_str * depth}{text}\n")
        return "".join(lines)

    def iter_subtrees(self) -> Iterator[Tree[LeafT]]:
        """Each subtree once: the deepest level first, and each level from the left."""
        found = [self]
        seen = {id(self)}
        for tree in found:
            for child in reversed(tree.children):
                if isinstance(child, Tree) and id(child) not in seen:
                    seen.add(id(child))
                    found.append(child)
        return reversed(found)

    def iter_subtrees_topdown(self) -> Iterator[Tree[LeafT]]:
        """The subtrees in preorder."""
        pending: list[object] = [self]
        while pending:
            value = pending.pop()
            if isinstance(value, Tree):
                yield value
                pending += reversed(value.children)

    def find_pred(self, pred: Callable[[Tree[LeafT]], bool]) -> Iterator[Tree[LeafT]]:
        return filter(pred, self.iter_subtrees())

    def find_data(self, data: str) -> Iterator[Tree[LeafT]]:
        return self.find_pred(lambda tree: tree.data == data)

    def find_token(self, token_type: str) -> Iterator[LeafT]:
        return self.scan_values(
            lambda leaf: isinstance(leaf, LarkToken) and leaf.type == token_type
        )

    def scan_values(self, pred: Callable[[LeafT], bool]) -> Iterator[LeafT]:
        """The leaves that pass a test, from left to right."""
        pending = self.children[::-1]
        while pending:
            value = pending.pop()
            if isinstance(value, Tree):
                pending += reversed(value.children)
            elif pred(value):
                yield value

    def expand_kids_by_data(self, *data_values: str) -> bool:
        """Replace the children of these names by their own. True if there were any."""
        children: list[LeafT | Tree[LeafT]] = []
        has_changed = False
        for child in self.children:
            if isinstance(child, Tree) and child.data in data_values:
                children += child.children
                has_changed = True
            else:
                children.append(child)
        self.children[:] = children
        return has_changed

    def copy(self) -> Tree[LeafT]:
        """A tree that shares this one's list of children."""
        return type(self)(self.data, self.children)

    def set(self, data: str, children: list[LeafT | Tree[LeafT]]) -> None:
        self.data = data
        self.children = children

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tree):
            return NotImplemented
        return self.data == other.data and self.children == other.children

    def __hash__(self) -> int:
        return hash((self.data, *self.children))

    def __repr__(self) -> str:
        return f"Tree({self.data!r}, {self.children!r})"

    def __deepcopy__(self, memo: dict[int, Any]) -> Tree[LeafT]:
        return type(self)(self.data, deepcopy(self.children, memo), self._meta)


ParseTree = Tree[LarkToken]

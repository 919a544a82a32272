"""Syntax trees. Every operation keeps a stack of its own, so depth is no limit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ..tables import Child
from .tokens import Token


class SyntaxTree:
    """Nothing here recurses, so a tree may be of any depth. Equality ignores spans."""

    __slots__ = ()
    __match_args__: tuple[str, ...]
    span: tuple[int, int]

    def walk(self) -> Iterator[Any]:
        """This node and the nodes and tokens in it, in preorder."""
        pending: list[Any] = [self]
        while pending:
            value = pending.pop()
            if isinstance(value, Token):
                yield value
            elif isinstance(value, SyntaxTree):
                yield value
                pending += reversed(value._subtrees())
            elif type(value) in (list, tuple):
                pending += reversed(value)

    def pretty(self) -> str:
        """The tree with a line for each node and token."""
        return "\n".join(tree_lines(self))

    def _subtrees(self) -> list[Any]:
        raise NotImplementedError

    def _outline(self) -> tuple[str, list[str]]:
        """What `pretty` calls this node, and what it puts before each subtree."""
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return flatten(self) == flatten(other)

    def __repr__(self) -> str:
        return tree_repr(self)

    def __reduce__(self) -> tuple[Any, ...]:
        spans = [part.span for part in self.walk() if not isinstance(part, Token)]
        return unflatten, (flatten(self), spans)


class Node(SyntaxTree):
    """A rule, and what it matched."""

    __slots__ = ("_span", "children", "rule")
    __match_args__ = ("rule", "children")

    def __init__(
        self, rule: str, children: list[Child], span: tuple[int, int] | None = None
    ) -> None:
        self.rule = rule
        self.children = children
        self._span = span

    @property
    def span(self) -> tuple[int, int]:
        """Unless it was given, it is worked out from the children when first wanted."""
        if self._span is None:
            unknown = [self]
            for node in unknown:
                for child in node.children:
                    if isinstance(child, Node) and child._span is None:
                        unknown.append(child)
            for node in reversed(unknown):
                node._span = node._span_of_children()
        assert self._span is not None
        return self._span

    @span.setter
    def span(self, span: tuple[int, int]) -> None:
        self._span = span

    def _span_of_children(self) -> tuple[int, int]:
        spans = [c.span for c in self.children if isinstance(c, (Token, SyntaxTree))]
        spans = [span for span in spans if span[0] < span[1]] or spans
        return (spans[0][0], spans[-1][1]) if spans else (0, 0)

    def _subtrees(self) -> list[Any]:
        return self.children

    def _outline(self) -> tuple[str, list[str]]:
        return self.rule, [""] * len(self.children)


@dataclass(slots=True, eq=False, repr=False)
class TypedNode(SyntaxTree):
    """The base of the classes that the grammar names."""

    span: tuple[int, int] = field(default=(0, 0), kw_only=True)

    def _subtrees(self) -> list[Any]:
        names: tuple[str, ...] = self.__match_args__
        return [getattr(self, name) for name in names]

    def _outline(self) -> tuple[str, list[str]]:
        names: tuple[str, ...] = self.__match_args__
        return type(self).__name__, [f"{name}: " for name in names]


def tree_lines(root: object) -> Iterator[str]:
    pending = [(0, "", root)]
    while pending:
        depth, label, value = pending.pop()
        # Indentation without a bound would be quadratic in a long list.
        indent = "  " * depth if depth <= 100 else "  " * 100 + f"[{depth}] "
        heading, inside = outline_of(value)
        yield indent + label + heading
        pending += [(depth + 1, name, part) for name, part in reversed(inside)]


def outline_of(value: object) -> tuple[str, list[tuple[str, object]]]:
    """The text of a value's line in `pretty`, and the labelled values below it."""
    if isinstance(value, SyntaxTree):
        heading, labels = value._outline()
        return heading, list(zip(labels, value._subtrees(), strict=True))
    return repr(value.text if isinstance(value, Token) else value), []


def preorder(root: object) -> Iterator[tuple[Any, int | None]]:
    """Each value with its number of parts, or None if it is no tree, list or tuple."""
    pending: list[Any] = [root]
    while pending:
        value = pending.pop()
        if isinstance(value, SyntaxTree):
            parts = [getattr(value, name) for name in value.__match_args__]
        elif type(value) in (list, tuple):
            parts = value
        else:
            yield value, None
            continue
        yield value, len(parts)
        pending += reversed(parts)


def tree_repr(root: object) -> str:
    pieces = []
    following: list[str] = []  # the commas and closing brackets still to come
    for value, size in preorder(root):
        if size is None:
            opening, closing = repr(value), ""
        elif isinstance(value, list):
            opening, closing = "[", "]"
        elif isinstance(value, tuple):
            opening, closing = "(", ",)" if size == 1 else ")"
        else:
            opening, closing = f"{type(value).__name__}(", ")"
        pieces.append(opening)
        following.append(closing)
        if size:
            following += [", "] * (size - 1)
        else:
            while following and following[-1] != ", ":
                pieces.append(following.pop())
            if following:
                pieces.append(following.pop())
    return "".join(pieces)


def joined_nodes(parts: list[Node]) -> Node:
    """A Node that is spliced as all of these would be, one after the other."""
    return Node("", [child for node in parts for child in node.children])


def flatten(root: object) -> list[tuple[Any, int | None]]:
    """In preorder: each leaf with None, and the type and size of each other value."""
    return [
        (value if size is None else type(value), size) for value, size in preorder(root)
    ]


def unflatten(flat: list[tuple[Any, int | None]], spans: list[tuple[int, int]]) -> Any:
    """The tree that was flattened, given the spans of its nodes in preorder."""
    built: list[Any] = []
    last_first = reversed(spans)
    for value, size in reversed(flat):
        if size is None:
            built.append(value)
            continue
        parts = [built.pop() for _ in range(size)]
        if value is list or value is tuple:
            built.append(value(parts))
        else:
            built.append(value(*parts, span=next(last_first)))
    return built[0]

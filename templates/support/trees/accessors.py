"""`%visitor`: `find`, `find_all`, `text`, `line` and `column` on nodes.

Each accessor is a class of its own, so that a typed class can leave out those that
have the name of one of its fields.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..errors.source import Excerpt, FixedPosition, Source
from ..tables import BUILT_BY, Child
from . import nodes
from .nodes import Node as PlainNode
from .nodes import flatten, unflatten
from .tokens import Token


class SyntaxTree(nodes.SyntaxTree):
    _source: Source | None

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_tree, (flatten(self), details_of(self))


class HasFind(SyntaxTree):
    __slots__ = ()

    def find(self, name: str) -> Child | None:
        """The first child that has this label, or else this rule, class or kind."""
        return next(children_called(self, name), None)


class HasFindAll(SyntaxTree):
    __slots__ = ()

    def find_all(self, name: str) -> list[Child]:
        """The children that have this label, or else this rule, class or kind."""
        return list(children_called(self, name))


class HasText(SyntaxTree):
    __slots__ = ()

    @property
    def text(self) -> str:
        """What the span covers, skipped text included."""
        source = source_of(self)
        if source is None:
            return "".join(part.text for part in self.walk() if isinstance(part, Token))
        return source.text_between(*extent_of(self))


class HasLine(SyntaxTree):
    __slots__ = ()

    @property
    def line(self) -> int:
        return position_of(self)[0]


class HasColumn(SyntaxTree):
    __slots__ = ()

    @property
    def column(self) -> int:
        return position_of(self)[1]


class Accessors(HasFind, HasFindAll, HasText, HasLine, HasColumn):
    __slots__ = ()


class Node(PlainNode, Accessors):
    """`labels` has (label, child) pairs, and a list like itself for each inlined rule."""

    __slots__ = ("_source", "labels")

    def __init__(
        self,
        rule: str,
        children: list[Child],
        span: tuple[int, int] | None = None,
        labels: Sequence[Any] = (),
        _source: Source | None = None,
    ) -> None:
        self.rule = rule
        self.children = children
        self._span = span
        self.labels = labels
        self._source = _source


@dataclass(slots=True, eq=False, repr=False)
class TypedNode(nodes.TypedNode, SyntaxTree):
    _source: Source | None = field(default=None, kw_only=True)


def inlined_labels(value: object) -> list[Any]:
    """What a `_rule` adds to the labels of its parent."""
    labels = value.labels if isinstance(value, Node) else None
    return labels if isinstance(labels, list) else []


def joined_nodes(parts: list[Node]) -> Node:
    """A Node that is spliced as all of these would be, one after the other."""
    children = [child for node in parts for child in node.children]
    return Node("", children, labels=[inlined_labels(node) for node in parts])


def label_pairs(node: Node) -> Iterator[tuple[str, Any]]:
    pending = list(reversed(node.labels))
    while pending:
        entry = pending.pop()
        if isinstance(entry, list):
            pending += reversed(entry)
        else:
            yield entry


def children_called(node: SyntaxTree, name: str) -> Iterator[Child]:
    if isinstance(node, Node):
        labelled = [child for label, child in label_pairs(node) if label == name]
        if labelled:
            return iter(labelled)
    else:
        fields: tuple[str, ...] = node.__match_args__
        for label in (name, name + "_"):  # as a keyword's field has an underscore
            if label in fields:
                return values_in(getattr(node, label))
    names = {name, *BUILT_BY.get(name, ())}
    return (child for child in children_of(node) if name_of(child) in names)


def children_of(value: object) -> list[Any]:
    """The nodes and tokens directly below a node, or in a list or tuple."""
    if isinstance(value, SyntaxTree):
        value = value._subtrees()
    elif isinstance(value, Token):
        return []
    return [part for part in values_in(value) if isinstance(part, (SyntaxTree, Token))]


def values_in(root: object) -> Iterator[Any]:
    """What is inside all the lists and tuples, less any None."""
    pending: list[Any] = [root]
    while pending:
        value = pending.pop()
        if type(value) in (list, tuple):
            pending += reversed(value)
        elif value is not None:
            yield value


def name_of(part: SyntaxTree | Token) -> str:
    if isinstance(part, Token):
        return part.kind
    return part.rule if isinstance(part, Node) else type(part).__name__


def source_of(root: SyntaxTree) -> Source | None:
    """Unless it was given, it is taken from the children when first wanted."""
    if root._source is None:
        unknown: list[Any] = [root]
        for node in unknown:
            for child in children_of(node):
                if isinstance(child, SyntaxTree) and child._source is None:
                    unknown.append(child)
        for node in reversed(unknown):
            node._source = source_of_children(node)
    return root._source


def source_of_children(node: SyntaxTree) -> Source | None:
    for child in children_of(node):
        source = child.source if isinstance(child, Token) else child._source
        if isinstance(source, Source) and not isinstance(source, FixedPosition):
            return source
    return None


def extent_of(node: SyntaxTree) -> tuple[int, int]:
    """The span; or for a typed node that was built without one, that of its parts."""
    if node.span != (0, 0):
        return node.span
    spans = [part.span for part in node.walk() if part.span[0] < part.span[1]]
    if not spans:
        return node.span
    return min(start for start, _ in spans), max(end for _, end in spans)


def position_of(node: SyntaxTree) -> tuple[int, int]:
    source = source_of(node)
    if source:
        return source.locate(extent_of(node)[0])
    for part in node.walk():
        if isinstance(part, Token):
            return part.line, part.column
    return 1, 1


def label_indexes(node: SyntaxTree) -> list[tuple[str, int]]:
    """Each label of a Node, with the index of its child."""
    if not isinstance(node, Node) or not node.labels:
        return []
    indexes = {id(child): index for index, child in enumerate(node.children)}
    pairs = label_pairs(node)
    return [(name, indexes[id(child)]) for name, child in pairs if id(child) in indexes]


def nodes_in(root: SyntaxTree) -> list[Any]:
    return [part for part in root.walk() if not isinstance(part, Token)]


def details_of(root: SyntaxTree) -> list[tuple[Any, ...]]:
    """For each node in preorder, what `flatten` leaves out: span, source and labels."""
    found = nodes_in(root)
    spans = [part.span for part in root.walk() if part.span != (0, 0)] or [(0, 0)]
    start, end = min(spans)[0], max(end for _, end in spans)
    bare: dict[Source | None, Source] = {}
    for node in reversed(found):
        source = node._source = node._source or source_of_children(node)
        if source and source not in bare:
            bare[source] = Excerpt(source, start, end)
    return [(node.span, bare.get(node._source), label_indexes(node)) for node in found]


def restore_tree(flat: list[Any], details: list[tuple[Any, ...]]) -> Any:
    root = unflatten(flat, [span for span, _, _ in details])
    for node, (_, source, labels) in zip(nodes_in(root), details, strict=True):
        node._source = source
        if isinstance(node, Node):
            node.labels = [(name, node.children[index]) for name, index in labels]
    return root

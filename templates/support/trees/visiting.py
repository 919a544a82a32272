"""What `Visitor` and `Transformer` do, with stacks of their own."""

from __future__ import annotations

from typing import Any

from ..tables import METHOD_NAMES
from .accessors import Node, SyntaxTree, children_of, label_indexes, name_of, source_of
from .tokens import Token


def method_name(value: object) -> str:
    """What follows `visit_` or `transform_` in the name of the method for a value."""
    if not isinstance(value, SyntaxTree):
        return "Token" if isinstance(value, Token) else ""
    name = name_of(value)
    return METHOD_NAMES.get(name, name)


def visit_children(visitor: Any, node: object, base: type) -> Any:
    """Where the visitor has only the methods of `base`, this goes down without a call."""

    def inherits(method: str) -> bool:
        return getattr(type(visitor), method, None) is getattr(base, method, None)

    is_plain = inherits("visit") and inherits("generic_visit")
    last = None
    pending = children_of(node)[::-1]
    while pending:
        child = pending.pop()
        if is_plain and inherits("visit_" + method_name(child)):
            pending += reversed(children_of(child))
            continue
        result = visitor.visit(child)
        if result is not None:
            last = result
    return last


def transform_tree(transformer: Any, root: object) -> Any:
    results: list[Any] = []
    # A value comes twice if it has parts: the second time, with where their results start.
    pending: list[tuple[Any, int | None]] = [(root, None)]
    while pending:
        value, first = pending.pop()
        if first is not None:
            results[first:] = [transform_parts(transformer, value, results[first:])]
        elif isinstance(value, Token):
            results.append(transformer.transform_Token(value))
        elif isinstance(value, SyntaxTree) or type(value) in (list, tuple):
            parts = value._subtrees() if isinstance(value, SyntaxTree) else value
            pending.append((value, len(results)))
            pending += [(part, None) for part in reversed(parts)]
        else:
            results.append(value)
    return results[0]


def transform_parts(transformer: Any, value: Any, parts: list[Any]) -> Any:
    """The result for a node, a list or a tuple, given those for its parts."""
    if not isinstance(value, SyntaxTree):
        return type(value)(parts)
    name = "transform_" + method_name(value)
    return getattr(transformer, name, transformer.generic_transform)(value, parts)


def copy_with(node: SyntaxTree, children: list[Any]) -> Any:
    """A Node keeps its labels only if it keeps its number of children."""
    if not isinstance(node, Node):
        typed_class: Any = type(node)
        return typed_class(*children, span=node.span, _source=source_of(node))
    labels = []
    if len(children) == len(node.children):
        labels = [(name, children[index]) for name, index in label_indexes(node)]
    return Node(node.rule, children, node.span, labels, source_of(node))

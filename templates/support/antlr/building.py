"""From the parser's Nodes to ANTLR's contexts."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..errors.syntax import Mismatch
from ..scanning.patterns import new_object
from ..trees.nodes import Node
from .contexts import CONTEXT_CLASSES, ContextBase
from .shapes import find_shape, shapes_as_data, short_shape
from .tokens import CommonToken
from .trees import TerminalNode, TerminalNodeImpl


class ContextBuilder:
    """`tokens` are those that the parser was given, and `before` the one before them."""

    def __init__(
        self, parser: Any, tokens: list[CommonToken], before: CommonToken | None
    ) -> None:
        self.parser = parser
        self.tokens = tokens
        self.before = before
        # The contexts that start at the end of the text, and so have no tokens.
        self.past_end: set[ContextBase] = set()

    def build(self, root: Node) -> ContextBase:
        tokens, shapes = self.tokens, shapes_as_data()
        last = len(tokens) - 1
        outer: list[tuple[Node, Iterator[Any], list[Any], int]] = []
        node, rest = root, iter(root.children)
        children: list[Any] = []
        first = index = 0  # of the node's first token, and of the next
        while True:
            for child in rest:
                if isinstance(child, Node):
                    outer.append((node, rest, children, first))
                    node, rest, children, first = child, iter(child.children), [], index
                    break
                terminal = new_object(TerminalNodeImpl)
                terminal.symbol = tokens[index]
                children.append(terminal)
                index += 1
            else:
                if node.rule in shapes:
                    ctx = self.shaped_context(node, children, first, index)
                else:
                    ctx = CONTEXT_CLASSES[node.rule](self.parser)
                    ctx.start = tokens[first]
                ctx.stop = tokens[index - 1] if index else self.before
                ctx.children = children or None
                for part in children:
                    part.parentCtx = ctx
                if first == last:
                    self.past_end.add(ctx)
                if not outer:
                    return ctx
                node, rest, children, first = outer.pop()
                children.append(ctx)

    def shaped_context(
        self, node: Node, children: list[Any], first: int, index: int
    ) -> ContextBase:
        """A context of the alternative's class, with its labels. Adds EOF to `children`."""
        symbols = tuple(map(symbol_of, node.children))
        end = len(symbols) + 1
        if index == len(self.tokens) - 1:
            end = len(symbols)
            while end and children[end - 1] in self.past_end:
                end -= 1
        find = short_shape if len(symbols) <= 20 else find_shape
        shape = find(node.rule, symbols, end)
        if shape is None:
            raise Mismatch  # the parse stopped early, and took that place for EOF
        ctx = shape.context(self.parser)
        ctx.start = self.tokens[first]  # before the labels, as one may be `start`
        for position in shape.ends:
            children.insert(position, TerminalNodeImpl(self.tokens[-1]))
        for label, position in shape.labels:
            child = children[position]
            value = child.symbol if isinstance(child, TerminalNode) else child
            if label in ctx._lists:
                getattr(ctx, label).append(value)
            else:
                setattr(ctx, label, value)
        return ctx


def symbol_of(child: Any) -> object:
    """What `context_shapes` calls it."""
    if isinstance(child, Node):
        return CONTEXT_CLASSES[child.rule]._function
    return child.kind

"""Lark's visitors, and its interpreter."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any, Generic, cast

from ..running.whole import ResultT
from .arguments import TreeWalker
from .trees import LeafT, Tree


class LarkVisitor(Generic[LeafT]):
    """Calls for each subtree the method that is named after it."""

    def visit(self, tree: Tree[LeafT]) -> Tree[LeafT]:
        """The deepest level first."""
        for subtree in tree.iter_subtrees():
            self._call_userfunc(subtree)
        return tree

    def visit_topdown(self, tree: Tree[LeafT]) -> Tree[LeafT]:
        """In preorder."""
        for subtree in tree.iter_subtrees_topdown():
            self._call_userfunc(subtree)
        return tree

    def __default__(self, tree: Tree[LeafT]) -> Any:
        """Called for a tree that has no method."""
        return tree

    def _call_userfunc(self, tree: Tree[LeafT]) -> Any:
        return getattr(self, tree.data, self.__default__)(tree)


class Visitor_Recursive(LarkVisitor[LeafT]):
    """A visitor that calls itself for each child."""

    def visit(self, tree: Tree[LeafT]) -> Tree[LeafT]:
        """In postorder."""
        for child in tree.children:
            if isinstance(child, Tree):
                self.visit(child)
        self._call_userfunc(tree)
        return tree

    def visit_topdown(self, tree: Tree[LeafT]) -> Tree[LeafT]:
        """In preorder."""
        self._call_userfunc(tree)
        for child in tree.children:
            if isinstance(child, Tree):
                self.visit_topdown(child)
        return tree


class Interpreter(TreeWalker, Generic[LeafT, ResultT]):
    """Starts at the root, and leaves it to each method to visit the children."""

    def visit(self, tree: Tree[LeafT]) -> ResultT:
        return cast(ResultT, self._visit_tree(tree))

    def visit_children(self, tree: Tree[LeafT]) -> list[Any]:
        """The values of the subtrees, and the leaves as they are."""
        return [
            self._visit_tree(child) if isinstance(child, Tree) else child
            for child in tree.children
        ]

    def __default__(self, tree: Tree[LeafT]) -> Any:
        """The value of a tree that has no method."""
        return self.visit_children(tree)

    def __getattr__(self, name: str) -> Any:
        return self.__default__

    def _visit_tree(self, tree: Tree[LeafT]) -> Any:
        method = getattr(self, tree.data)
        if wrapper := getattr(method, "visit_wrapper", None):
            return wrapper(method, tree.data, tree.children, tree.meta)
        return method(tree)


def visit_children_decor(
    func: Callable[[Any, list[Any]], ResultT],
) -> Callable[[Any, Tree[Any]], ResultT]:
    """Makes an interpreter's method take the values of the children."""

    @wraps(func)
    def method(interpreter: Any, tree: Tree[Any]) -> ResultT:
        return func(interpreter, interpreter.visit_children(tree))

    return method

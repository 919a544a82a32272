"""Lark's transformers. None of them recurses, so a tree may be of any depth."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, Generic, TypeVar, cast

from ..running.whole import ResultT
from .arguments import TreeWalker, WrappedMethod
from .exceptions import GrammarError, VisitError
from .tokens import LarkToken
from .trees import LeafT, Meta, Tree

OtherT = TypeVar("OtherT")
# It is given a tree and the values of its children, and gives the value of the tree.
Reducer = Callable[[Tree[Any], list[Any]], Any]


class DiscardType:
    def __repr__(self) -> str:
        return "Discard"


# A transformer's method returns this to leave its tree or token out of the parent.
Discard = DiscardType()


class LarkTransformer(TreeWalker, Generic[LeafT, ResultT]):
    """Builds a value from the leaves up, with a method for each rule and type of token."""

    __visit_tokens__ = True

    def __init__(self, visit_tokens: bool = True) -> None:
        self.__visit_tokens__ = visit_tokens

    def transform(self, tree: Tree[LeafT]) -> ResultT:
        methods = Methods(self)
        return cast(ResultT, fold(tree, methods.of_tree, methods.of_leaf))

    def __default__(self, data: str, children: list[Any], meta: Meta) -> Any:
        """The value of a tree that has no method."""
        return Tree(data, children, meta)

    def __default_token__(self, token: LarkToken) -> Any:
        """The value of a token that has no method."""
        return token

    def __mul__(
        self, other: LarkTransformer[Any, OtherT] | TransformerChain[Any, OtherT]
    ) -> TransformerChain[LeafT, OtherT]:
        return TransformerChain(self, other)


class Transformer_NonRecursive(LarkTransformer[LeafT, ResultT]):
    """The same as its base, which doesn't recurse either."""


class Transformer_InPlace(LarkTransformer[LeafT, ResultT]):
    """Replaces the children of each tree by their values, the deepest level first."""

    def transform(self, tree: Tree[LeafT]) -> ResultT:
        methods = Methods(self)

        def value_of(child: Any) -> Any:
            if isinstance(child, Tree):
                return methods.of_tree(child, child.children)
            return methods.of_leaf(child)

        for subtree in tree.iter_subtrees():
            values = map(value_of, subtree.children)
            subtree.children = [value for value in values if value is not Discard]
        return cast(ResultT, value_of(tree))


class Transformer_InPlaceRecursive(LarkTransformer[LeafT, ResultT]):
    """Replaces the children of each tree by their values, in postorder."""

    def transform(self, tree: Tree[LeafT]) -> ResultT:
        methods = Methods(self)

        def replace_children(subtree: Tree[Any], children: list[Any]) -> Any:
            subtree.children = children
            return methods.of_tree(subtree, children)

        return cast(ResultT, fold(tree, replace_children, methods.of_leaf))


class TransformerChain(Generic[LeafT, ResultT]):
    """`first * second`: each transformer is given the result of the one before."""

    def __init__(self, *transformers: Any) -> None:
        self.transformers = transformers

    def transform(self, tree: Tree[LeafT]) -> ResultT:
        value: Any = tree
        for transformer in self.transformers:
            value = transformer.transform(value)
        return cast(ResultT, value)

    def __mul__(
        self, other: LarkTransformer[Any, OtherT] | TransformerChain[Any, OtherT]
    ) -> TransformerChain[LeafT, OtherT]:
        return TransformerChain(*self.transformers, other)


def merge_transformers(base_transformer: Any = None, **transformers: Any) -> Any:
    """The base, which is given each method of the others as `prefix__method`."""
    base = LarkTransformer() if base_transformer is None else base_transformer
    for prefix, transformer in transformers.items():
        for name in dir(transformer):
            if name.startswith("_") or name == "transform":
                continue
            if callable(method := getattr(transformer, name)):
                if hasattr(base, f"{prefix}__{name}"):
                    raise AttributeError(f"the base already has {prefix}__{name}")
                setattr(base, f"{prefix}__{name}", method)
    return base


class Methods:
    """Calls the methods of a transformer, and looks each up only once."""

    def __init__(self, transformer: LarkTransformer[Any, Any]) -> None:
        self.transformer = transformer
        self.visits_tokens = transformer.__visit_tokens__
        self.for_rule: dict[str, Reducer | None] = {}
        self.for_type: dict[str, Callable[[LarkToken], Any] | None] = {}

    def of_tree(self, tree: Tree[Any], children: list[Any]) -> Any:
        name = tree.data
        if name not in self.for_rule:
            self.for_rule[name] = reducer_named(name, self.transformer)
        reducer = self.for_rule[name]
        if reducer is None:
            return self.transformer.__default__(name, children, tree.meta)
        try:
            return reducer(tree, children)
        except GrammarError:
            raise
        except Exception as error:
            raise VisitError(name, tree, error) from error

    def of_leaf(self, leaf: Any) -> Any:
        if not (self.visits_tokens and isinstance(leaf, LarkToken)):
            return leaf
        name = leaf.type
        if name not in self.for_type:
            self.for_type[name] = getattr(self.transformer, name, None)
        method = self.for_type[name]
        if method is None:
            return self.transformer.__default_token__(leaf)
        try:
            return method(leaf)
        except GrammarError:
            raise
        except Exception as error:
            raise VisitError(name, leaf, error) from error


def reducer_named(name: str, transformer: object) -> Reducer | None:
    """The transformer's method of this name, to be called as its `v_args` says."""
    method = getattr(transformer, name, None)
    if method is None:
        return None
    wrapper = getattr(method, "visit_wrapper", None)
    if wrapper is None:
        return lambda tree, children: method(children)
    plain = method.base_func if isinstance(method, WrappedMethod) else method
    call = partial(wrapper, plain)
    return lambda tree, children: call(tree.data, children, tree.meta)


def fold(root: Any, of_tree: Reducer, of_leaf: Callable[[Any], Any]) -> Any:
    """The value of a tree, from those of its parts in postorder. None if it is discarded."""
    tree = root
    rest = iter([root])  # the children of `tree` that have no value yet
    values: list[Any] = []
    above = []
    while True:
        for child in rest:
            if isinstance(child, Tree):
                above.append((tree, rest, values))
                tree, rest, values = child, iter(child.children), []
                break
            if (value := of_leaf(child)) is not Discard:
                values.append(value)
        else:
            if not above:
                return values[0] if values else None
            value = of_tree(tree, values)
            tree, rest, values = above.pop()
            if value is not Discard:
                values.append(value)

"""`v_args`: the other ways in which a method can be handed a tree."""

from __future__ import annotations

from collections.abc import Callable
from functools import update_wrapper
from typing import Any, TypeVar, cast

from .trees import Meta, Tree

DecoratedT = TypeVar("DecoratedT")
# It is given a method, and then the data, the children and the meta of a tree.
VisitWrapper = Callable[[Any, str, list[Any], Meta], Any]


def v_args(
    inline: bool = False,
    meta: bool = False,
    tree: bool = False,
    wrapper: VisitWrapper | None = None,
) -> Callable[[DecoratedT], DecoratedT]:
    """A decorator that says what a method takes in place of the list of children.

    `inline`: each child as an argument. `meta`: the tree's meta, and then the children.
    `tree`: the whole tree. On a class, it applies to the methods that have no `v_args`.
    """
    if tree and (inline or meta):
        raise ValueError("v_args takes tree without inline or meta")
    if wrapper and (inline or meta or tree):
        raise ValueError("v_args takes wrapper without inline, meta or tree")
    if tree:
        wrapper = pass_tree
    elif meta:
        wrapper = pass_meta_inline if inline else pass_meta
    elif inline:
        wrapper = pass_inline

    def decorate(target: DecoratedT) -> DecoratedT:
        if wrapper is None:
            return target
        if not (isinstance(target, type) and issubclass(target, TreeWalker)):
            return cast(DecoratedT, WrappedMethod(target, wrapper))
        for name, member in list(vars(target).items()):
            is_method = not name.startswith("_") and callable(getattr(target, name))
            if is_method and not isinstance(member, WrappedMethod):
                setattr(target, name, WrappedMethod(member, wrapper))
        return target

    return decorate


class TreeWalker:
    """The classes whose methods `v_args` decorates. Any other is itself a method."""


class WrappedMethod:
    """A method with the wrapper that calls it for a tree. A plain call is unchanged."""

    base_func: Any

    def __init__(self, base_func: Any, visit_wrapper: VisitWrapper) -> None:
        if isinstance(base_func, WrappedMethod):
            base_func = base_func.base_func
        update_wrapper(self, base_func, updated=())
        self.base_func = base_func
        self.visit_wrapper = visit_wrapper

    def __get__(self, instance: object, owner: type | None = None) -> WrappedMethod:
        bind = getattr(type(self.base_func), "__get__", None)
        if bind is None:
            return self
        bound = object.__new__(WrappedMethod)
        vars(bound).update(vars(self), base_func=bind(self.base_func, instance, owner))
        return bound

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.base_func(*args, **kwargs)


def pass_inline(method: Any, data: str, children: list[Any], meta: Meta) -> Any:
    return method(*children)


def pass_meta(method: Any, data: str, children: list[Any], meta: Meta) -> Any:
    return method(meta, children)


def pass_meta_inline(method: Any, data: str, children: list[Any], meta: Meta) -> Any:
    return method(meta, *children)


def pass_tree(method: Any, data: str, children: list[Any], meta: Meta) -> Any:
    return method(Tree(data, children, meta))

"""What a `?rule` leaves of its position when its only child replaces it."""

from __future__ import annotations

from typing import TypeVar, cast

from ..trees.nodes import Node
from ..trees.tokens import Token

ChildT = TypeVar("ChildT")


class EnclosedToken(Token):
    """The token `inner`, in place of a rule that matched all of `outer_span`."""

    __slots__ = ("inner", "outer_span")
    inner: Token
    outer_span: tuple[int, int]


def enclosed(child: ChildT, span: tuple[int, int]) -> ChildT:
    """The only child of a `?rule` that has filtered out a token at its edge.

    Lark's positions depend on these: it counts the brackets of `(a + b) * c` as part of
    the product, but not those of `(a) * c`. An empty tree takes their position.
    """
    if isinstance(child, Token) and not child.missing:
        token = EnclosedToken(child.kind, child.text, child.start, child.source)
        token.inner, token.outer_span = child, span
        return cast(ChildT, token)
    if isinstance(child, Node) and child._span and child._span[0] == child._span[1]:
        child.span = span
    return child

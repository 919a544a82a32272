"""What the generated context classes are made of."""

from __future__ import annotations

from typing import Any, ClassVar, Protocol, TypeVar, overload

from .trees import ParserRuleContext

ChildT = TypeVar("ChildT")
ChildT_co = TypeVar("ChildT_co", covariant=True)

# By the name of each rule: its class, from which those of its labels derive.
CONTEXT_CLASSES: dict[str, type[ContextBase]] = {}


class ContextBase(ParserRuleContext):
    """`SumContext` calls a listener's `enterSum` and `exitSum`, or `visitSum`."""

    parser: Any
    _rule: ClassVar[str]
    _function: ClassVar[Any]
    _enter: ClassVar[str]
    _exit: ClassVar[str]
    _visit: ClassVar[str]
    _lists: ClassVar[tuple[str, ...]] = ()  # the labels that collect with +=

    def __init__(
        self,
        parser: Any,
        parent: ParserRuleContext | None = None,
        invokingState: int = -1,
    ) -> None:
        self.parser = parser
        self.parentCtx = parent
        for label in self._lists:
            setattr(self, label, [])

    def __init_subclass__(cls, rule: str = "", function: Any = None) -> None:
        if cls.__module__ != __name__:
            return
        name = cls.__name__.removesuffix("Context")
        cls._enter, cls._exit = f"enter{name}", f"exit{name}"
        cls._visit = f"visit{name}"
        if rule:
            cls._rule, cls._function = rule, function
            CONTEXT_CLASSES[rule] = cls

    def getRuleIndex(self) -> int:
        index: int = getattr(self.parser, f"RULE_{self._rule}")
        return index

    def enterRule(self, listener: Any) -> None:
        if method := getattr(listener, self._enter, None):
            method(self)

    def exitRule(self, listener: Any) -> None:
        if method := getattr(listener, self._exit, None):
            method(self)

    def accept(self, visitor: Any) -> Any:
        method = getattr(visitor, self._visit, None) or visitor.visitChildren
        return method(self)


class OneChild(Protocol[ChildT_co]):
    """The type of the accessor of a child that comes at most once."""

    def __call__(self) -> ChildT_co: ...


class ManyChildren(Protocol[ChildT]):
    """The type of an accessor that gives all such children, or the one of an index."""

    @overload
    def __call__(self) -> list[ChildT]: ...
    @overload
    def __call__(self, i: int) -> ChildT | None: ...


def no_value() -> Any:
    """For a label that is always set, unless the text has a syntax error."""


def token_child(ttype: int) -> Any:
    def accessor(self: ParserRuleContext) -> Any:
        return self.getToken(ttype, 0)

    return accessor


def token_children(ttype: int) -> Any:
    def accessor(self: ParserRuleContext, i: int | None = None) -> Any:
        return self.getTokens(ttype) if i is None else self.getToken(ttype, i)

    return accessor


def rule_child(rule: str) -> Any:
    def accessor(self: ParserRuleContext) -> Any:
        return self.getTypedRuleContext(CONTEXT_CLASSES[rule], 0)

    return accessor


def rule_children(rule: str) -> Any:
    def accessor(self: ParserRuleContext, i: int | None = None) -> Any:
        if i is None:
            return self.getTypedRuleContexts(CONTEXT_CLASSES[rule])
        return self.getTypedRuleContext(CONTEXT_CLASSES[rule], i)

    return accessor

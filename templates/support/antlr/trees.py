"""ANTLR's parse trees. Only a visitor recurses, so they may be of any depth."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from .errors import RecognitionException
from .tokens import AntlrToken, CommonToken, with_escapes

ContextT = TypeVar("ContextT", bound="ParserRuleContext")


class ParseTree:
    """A rule's context, or a terminal."""

    parentCtx: Any = None


class TerminalNode(ParseTree):
    """A token in a tree."""

    def __init__(self, symbol: CommonToken) -> None:
        self.symbol = symbol

    def getSymbol(self) -> CommonToken:
        return self.symbol

    def getPayload(self) -> CommonToken:
        return self.symbol

    def getParent(self) -> Any:
        return self.parentCtx

    def getChild(self, i: int) -> None:
        """It has none."""

    def getChildCount(self) -> int:
        return 0

    def getSourceInterval(self) -> tuple[int, int]:
        return self.symbol.tokenIndex, self.symbol.tokenIndex

    def getText(self) -> str:
        return self.symbol.text

    def accept(self, visitor: Any) -> Any:
        return visitor.visitTerminal(self)

    def __str__(self) -> str:
        return "<EOF>" if self.symbol.type == AntlrToken.EOF else self.symbol.text


class TerminalNodeImpl(TerminalNode):
    """The class of the terminals that a parser makes."""


class ErrorNode(TerminalNode):
    """A token of a text that has a syntax error."""

    def accept(self, visitor: Any) -> Any:
        return visitor.visitErrorNode(self)


class ErrorNodeImpl(TerminalNodeImpl, ErrorNode):
    """The class of the error nodes that a parser makes."""


class ParserRuleContext(ParseTree):
    """A rule, and what it matched. With no children, `children` is None.

    `start` and `stop` are its first and last tokens. If it has none, they are those
    after and before it, and `stop` is None at the start of the text.
    """

    children: list[Any] | None = None
    start: Any = None
    stop: Any = None
    exception: RecognitionException | None = None

    def __init__(
        self, parent: ParserRuleContext | None = None, invokingStateNumber: int = -1
    ) -> None:
        self.parentCtx = parent

    def getRuleIndex(self) -> int:
        return -1

    def getRuleContext(self) -> ParserRuleContext:
        return self

    def getPayload(self) -> ParserRuleContext:
        return self

    def getAltNumber(self) -> int:
        """Always 0, as in ANTLR without a `contextSuperClass`."""
        return 0

    def isEmpty(self) -> bool:
        """Whether it is the root."""
        return self.parentCtx is None

    def depth(self) -> int:
        return len(Trees.getAncestors(self)) + 1

    def getChildCount(self) -> int:
        return len(self.children or ())

    def getChildren(
        self, predicate: Callable[[Any], object] | None = None
    ) -> Iterator[Any]:
        return filter(predicate, self.children or ())

    def getChild(self, i: int, ttype: type[ParseTree] | None = None) -> Any:
        children = self.children or []
        if ttype:
            children = [child for child in children if isinstance(child, ttype)]
        return children[i] if i < len(children) else None

    def getTokens(self, ttype: int) -> list[TerminalNode]:
        return [
            child
            for child in self.children or ()
            if isinstance(child, TerminalNode) and child.symbol.type == ttype
        ]

    def getToken(self, ttype: int, i: int) -> TerminalNode | None:
        for child in self.children or ():
            if isinstance(child, TerminalNode) and child.symbol.type == ttype:
                if i == 0:
                    return child
                i -= 1
        return None

    def getTypedRuleContexts(self, ctxType: type[ContextT]) -> list[ContextT]:
        return [child for child in self.children or () if isinstance(child, ctxType)]

    def getTypedRuleContext(self, ctxType: type[ContextT], i: int) -> ContextT | None:
        for child in self.children or ():
            if isinstance(child, ctxType):
                if i == 0:
                    return child
                i -= 1
        return None

    def addChild(self, child: Any) -> Any:
        if self.children is None:
            self.children = []
        self.children.append(child)
        return child

    def addTokenNode(self, token: CommonToken) -> Any:
        node = TerminalNodeImpl(token)
        node.parentCtx = self
        return self.addChild(node)

    def removeLastChild(self) -> None:
        if self.children:
            self.children.pop()

    def getSourceInterval(self) -> tuple[int, int]:
        if self.start is None or self.stop is None:
            return -1, -2
        return self.start.tokenIndex, self.stop.tokenIndex

    def getText(self) -> str:
        """The text of its terminals, without what is skipped or hidden between them."""
        texts = []
        pending: list[Any] = [self]
        while pending:
            node = pending.pop()
            if isinstance(node, TerminalNode):
                texts.append(node.symbol.text)
            elif node.children:
                pending += reversed(node.children)
        return "".join(texts)

    def toStringTree(
        self, ruleNames: Sequence[str] | None = None, recog: Any = None
    ) -> str:
        return Trees.toStringTree(self, ruleNames, recog)

    def toString(self, ruleNames: Sequence[str] | None = None, stop: Any = None) -> str:
        """The rules from this one out to `stop`, or to the root."""
        names = []
        ctx = self
        while ctx is not None and ctx is not stop:
            names.append(Trees.getNodeText(ctx, ruleNames))
            ctx = ctx.parentCtx
        return f"[{' '.join(names)}]"

    def enterRule(self, listener: Any) -> None:
        pass

    def exitRule(self, listener: Any) -> None:
        pass

    def accept(self, visitor: Any) -> Any:
        return visitor.visitChildren(self)

    def __str__(self) -> str:
        return self.toString()


RuleContext = ParserRuleContext
RuleNode = ParserRuleContext


class Trees:
    """Functions on parse trees."""

    @staticmethod
    def toStringTree(
        t: Any, ruleNames: Sequence[str] | None = None, recog: Any = None
    ) -> str:
        """The tree in brackets, as `(rule child child)`."""
        pieces = []
        pending = [t]
        while pending:
            node = pending.pop()
            if isinstance(node, str):
                pieces.append(node)
                continue
            text = with_escapes(Trees.getNodeText(node, ruleNames, recog))
            children = Trees.getChildren(node)
            pieces.append(f"({text}" if children else text)
            if children:
                pending.append(")")
            for child in reversed(children):
                pending += [child, " "]
        return "".join(pieces)

    @staticmethod
    def getNodeText(
        t: Any, ruleNames: Sequence[str] | None = None, recog: Any = None
    ) -> str:
        if isinstance(t, TerminalNode):
            return t.getText()
        names: Sequence[str] = ruleNames or (recog or t.parser).ruleNames
        index: int = t.getRuleIndex()
        return names[index]

    @staticmethod
    def getChildren(t: Any) -> list[Any]:
        return [] if isinstance(t, TerminalNode) else list(t.children or ())

    @staticmethod
    def getAncestors(t: Any) -> list[Any]:
        """From the root down to its parent."""
        ancestors = []
        while t := t.parentCtx:
            ancestors.append(t)
        return ancestors[::-1]

    @staticmethod
    def descendants(t: Any) -> list[Any]:
        """The tree and all in it, in preorder."""
        found = []
        pending = [t]
        while pending:
            found.append(pending.pop())
            pending += reversed(Trees.getChildren(found[-1]))
        return found

    @staticmethod
    def findAllTokenNodes(t: Any, ttype: int) -> list[Any]:
        terminals = (n for n in Trees.descendants(t) if isinstance(n, TerminalNode))
        return [node for node in terminals if node.symbol.type == ttype]

    @staticmethod
    def findAllRuleNodes(t: Any, ruleIndex: int) -> list[Any]:
        contexts = (n for n in Trees.descendants(t) if isinstance(n, RuleContext))
        return [ctx for ctx in contexts if ctx.getRuleIndex() == ruleIndex]

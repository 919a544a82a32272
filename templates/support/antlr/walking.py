"""Listeners and visitors."""

from __future__ import annotations

from typing import Any

from .errors import SharedInstance
from .trees import ErrorNode, ParserRuleContext, TerminalNode


class ParseTreeListener:
    """What ParseTreeWalker calls for the nodes of any grammar."""

    def visitTerminal(self, node: TerminalNode) -> None:
        pass

    def visitErrorNode(self, node: ErrorNode) -> None:
        pass

    def enterEveryRule(self, ctx: ParserRuleContext) -> None:
        pass

    def exitEveryRule(self, ctx: ParserRuleContext) -> None:
        pass


class ParseTreeWalker:
    """Takes a listener through a tree, depth first."""

    DEFAULT: SharedInstance[ParseTreeWalker] = SharedInstance()

    def walk(self, listener: Any, t: Any) -> None:
        # A subclass's own `walk` has to see each node. Otherwise nothing recurses.
        is_overridden = type(self).walk is not ParseTreeWalker.walk
        pending = [(t, False)]
        while pending:
            node, is_done = pending.pop()
            if is_done:
                self.exitRule(listener, node)
            elif is_overridden and node is not t:
                self.walk(listener, node)
            elif isinstance(node, ErrorNode):
                listener.visitErrorNode(node)
            elif isinstance(node, TerminalNode):
                listener.visitTerminal(node)
            else:
                self.enterRule(listener, node)
                pending.append((node, True))
                pending += [(child, False) for child in reversed(node.children or ())]

    def enterRule(self, listener: Any, r: ParserRuleContext) -> None:
        listener.enterEveryRule(r)
        r.enterRule(listener)

    def exitRule(self, listener: Any, r: ParserRuleContext) -> None:
        r.exitRule(listener)
        listener.exitEveryRule(r)


class ParseTreeVisitor:
    """By default, the result for a context is that for its last child."""

    def visit(self, tree: Any) -> Any:
        return tree.accept(self)

    def visitChildren(self, node: ParserRuleContext) -> Any:
        result = self.defaultResult()
        for index in range(node.getChildCount()):
            if not self.shouldVisitNextChild(node, result):
                break
            child = node.getChild(index)
            result = self.aggregateResult(result, child.accept(self))
        return result

    def visitTerminal(self, node: TerminalNode) -> Any:
        return self.defaultResult()

    def visitErrorNode(self, node: ErrorNode) -> Any:
        return self.defaultResult()

    def defaultResult(self) -> Any:
        """The result for a terminal, and for a context before its first child."""

    def aggregateResult(self, aggregate: Any, nextResult: Any) -> Any:
        return nextResult

    def shouldVisitNextChild(self, node: ParserRuleContext, currentResult: Any) -> bool:
        return True

"""What lexers and parsers have in common."""

from __future__ import annotations

from typing import ClassVar

from .errors import ConsoleErrorListener, ErrorListener, ProxyErrorListener
from .tokens import AntlrToken, with_escapes
from .unsupported import Unsupported


class Recognizer:
    """A lexer or a parser."""

    grammarFileName: ClassVar[str]
    ruleNames: ClassVar[list[str]]
    literalNames: ClassVar[list[str]]
    symbolicNames: ClassVar[list[str]]

    def __init__(self) -> None:
        self._listeners: list[ErrorListener] = [ConsoleErrorListener.INSTANCE]

    def __init_subclass__(cls) -> None:
        """Refuse a subclass of a generated class whose methods would never be called."""
        if not hasattr(cls, "grammarFileName") or "grammarFileName" in vars(cls):
            return
        for name in vars(cls):
            inherited = getattr(super(cls, cls), name, None)
            if isinstance(inherited, Unsupported):
                inherited()
            if hasattr(cls, f"RULE_{name.removesuffix('_')}"):
                raise NotImplementedError(
                    "descant's ANTLR interface doesn't support overriding a rule's"
                    f" method, as {name} does; use a listener or a visitor"
                )

    def addErrorListener(self, listener: ErrorListener) -> None:
        self._listeners.append(listener)

    def removeErrorListener(self, listener: ErrorListener) -> None:
        self._listeners.remove(listener)

    def removeErrorListeners(self) -> None:
        self._listeners = []

    def getErrorListenerDispatch(self) -> ErrorListener:
        return ProxyErrorListener(self._listeners)

    def getRuleIndexMap(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.ruleNames)}

    def getTokenErrorDisplay(self, t: AntlrToken) -> str:
        return f"'{with_escapes(t.text)}'"

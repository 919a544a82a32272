"""ANTLR's exceptions and error listeners."""

from __future__ import annotations

import sys
from typing import Any, Generic, TypeVar

from .tokens import AntlrToken, IntervalSet

InstanceT = TypeVar("InstanceT")


class SharedInstance(Generic[InstanceT]):
    """An attribute of a class, whose value is an instance of that class."""

    def __set_name__(self, owner: type[InstanceT], name: str) -> None:
        self.instance = owner()

    def __get__(self, instance: object, owner: object) -> InstanceT:
        return self.instance


class RecognitionException(Exception):
    """A syntax error, as listeners get it."""

    def __init__(
        self,
        message: str | None = None,
        recognizer: Any = None,
        input: Any = None,
        ctx: Any = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.recognizer = recognizer
        self.input = input
        self.ctx = ctx
        self.offendingToken: AntlrToken | None = None
        self.expected = IntervalSet()

    def getExpectedTokens(self) -> IntervalSet:
        return self.expected


class InputMismatchException(RecognitionException):
    """The parser can't go on with `offendingToken`."""


class NoViableAltException(RecognitionException):
    """For code that names it. The parser's errors are all InputMismatchException."""


class LexerNoViableAltException(RecognitionException):
    """No token matches at `startIndex`."""

    startIndex: int
    line: int
    column: int


class ParseCancellationException(Exception):
    """What BailErrorStrategy raises. Its argument is the RecognitionException."""


class ErrorListener:
    """Only `syntaxError` is ever called."""

    def syntaxError(
        self,
        recognizer: Any,
        offendingSymbol: Any,
        line: int,
        column: int,
        msg: str,
        e: Any,
    ) -> None:
        pass


class ConsoleErrorListener(ErrorListener):
    """Prints each error. Every lexer and parser starts with this one."""

    INSTANCE: SharedInstance[ErrorListener] = SharedInstance()

    def syntaxError(
        self,
        recognizer: Any,
        offendingSymbol: Any,
        line: int,
        column: int,
        msg: str,
        e: Any,
    ) -> None:
        print(f"line {line}:{column} {msg}", file=sys.stderr)


class ProxyErrorListener(ErrorListener):
    """Passes each error on to several listeners."""

    def __init__(self, delegates: list[ErrorListener]) -> None:
        self.delegates = delegates

    def syntaxError(
        self,
        recognizer: Any,
        offendingSymbol: Any,
        line: int,
        column: int,
        msg: str,
        e: Any,
    ) -> None:
        for listener in self.delegates:
            listener.syntaxError(recognizer, offendingSymbol, line, column, msg, e)


class DefaultErrorStrategy:
    """The parser tells its listeners of the first error, and gives up the rest."""

    def __init_subclass__(cls) -> None:
        if cls.__module__ != __name__:
            raise NotImplementedError(
                "descant's ANTLR interface doesn't support error strategies of your"
                " own; raise from an ErrorListener, or use BailErrorStrategy"
            )


class BailErrorStrategy(DefaultErrorStrategy):
    """The parser raises ParseCancellationException at the first error."""

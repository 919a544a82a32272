"""The scanner, as ANTLR's lexer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

from ..errors.source import Source
from ..scanning.patterns import new_object
from ..scanning.scanner import new_scanner
from ..tables import HIDDEN_TOKENS, LEXER_MODES, token_stream
from .characters import InputStream
from .errors import LexerNoViableAltException, RecognitionException
from .recognizer import Recognizer
from .tokens import SYMBOLIC_NAMES, TYPE_OF_KIND, CommonToken, with_escapes
from .unsupported import unsupported

# The type and the channel of each kind of token that the scanner gives.
TYPES_AND_CHANNELS = {kind: (number, 0) for kind, number in TYPE_OF_KIND.items()} | {
    kind: (SYMBOLIC_NAMES.index(name), channel)
    for kind, (name, channel) in HIDDEN_TOKENS.items()
}


class Lexer(Recognizer):
    """Hands out the tokens of a text, one at a time."""

    DEFAULT_MODE = 0
    DEFAULT_TOKEN_CHANNEL = 0
    HIDDEN = 1
    channelNames: ClassVar[list[str]]
    modeNames: ClassVar[list[str]]

    emit = unsupported("Lexer.emit", "override nextToken")
    emitToken = unsupported("Lexer.emitToken", "override nextToken")
    skip = unsupported("Lexer.skip", "override nextToken")
    more = unsupported("Lexer.more", "override nextToken")

    def __init__(self, input: InputStream | None = None, output: Any = None) -> None:
        super().__init__()
        # While a token stream scans ahead, errors wait here for their turn.
        self._held: list[Exception] | None = None
        self._restart(input or InputStream(""))

    @property
    def inputStream(self) -> InputStream:
        return self._input

    @inputStream.setter
    def inputStream(self, input: InputStream) -> None:
        self._restart(input)

    @property
    def _mode(self) -> int:
        return LEXER_MODES.index(self._scanner.modes[-1])

    @_mode.setter
    def _mode(self, m: int) -> None:
        self.mode(m)

    @property
    def _modeStack(self) -> tuple[int, ...]:
        return tuple(map(LEXER_MODES.index, self._scanner.modes[:-1]))

    def reset(self) -> None:
        self._input.seek(0)
        self._restart(self._input)

    def mode(self, m: int) -> None:
        self._scan_in([*self._scanner.modes[:-1], LEXER_MODES[m]])

    def pushMode(self, m: int) -> None:
        self._scan_in([*self._scanner.modes, LEXER_MODES[m]])

    def popMode(self) -> int:
        if len(self._scanner.modes) == 1:
            raise empty_stack()
        self._scan_in(self._scanner.modes[:-1])
        return self._mode

    def getCharIndex(self) -> int:
        return self._input.index

    def nextToken(self) -> CommonToken:
        """The next token that isn't skipped, on any channel; at the end, EOF."""
        stream = self._input
        while True:
            self._scanner.end = stream.index
            found = next(self._tokens)
            start, stop = found.start, self._scanner.end
            if start != stream.index:
                self._move_to(start)
            if found.kind in TYPES_AND_CHANNELS:
                break
            error = self._error_at(found.kind, start)
            self._move_to(stop)
            if self._held is None:
                self._report(error)
            else:
                self._held.append(error)
        token = new_object(CommonToken)
        token.source = self._source
        token.type, token.channel = TYPES_AND_CHANNELS[found.kind]
        token.start, token.stop = start, stop - 1
        token.line, token.column = self.line, self.column
        token.tokenIndex = -1
        token._text = None
        self._move_to(stop)
        return token

    def getAllTokens(self) -> list[CommonToken]:
        """The tokens that are left, without EOF."""
        tokens = []
        while (token := self.nextToken()).type != CommonToken.EOF:
            tokens.append(token)
        return tokens

    def notifyListeners(self, e: LexerNoViableAltException) -> None:
        listeners = self.getErrorListenerDispatch()
        listeners.syntaxError(self, None, e.line, e.column, str(e), e)

    def recover(self, re: RecognitionException) -> None:
        """Called after each error, whose character has already been dropped."""

    def _restart(self, input: InputStream) -> None:
        self._input = input
        self._source = self, input
        self.line = 1
        self.column = 0
        self._scanner = new_scanner(Source(input.strdata), None)
        self._scanner.keeps_hidden = True
        self._tokens = token_stream(self._scanner)

    def _scan_in(self, modes: Sequence[str]) -> None:
        self._scanner.modes = modes
        self._tokens = token_stream(self._scanner)

    def _move_to(self, offset: int) -> None:
        """Only a line feed ends a line."""
        stream = self._input
        last_break = stream.strdata.rfind("\n", stream.index, offset)
        if last_break < 0:
            self.column += offset - stream.index
        else:
            self.line += stream.strdata.count("\n", stream.index, offset)
            self.column = offset - last_break - 1
        stream.index = offset

    def _error_at(self, kind: str, offset: int) -> Exception:
        if kind == "<pop>":
            return empty_stack()
        character = with_escapes(self._input.strdata[offset])
        message = f"token recognition error at: '{character}'"
        error = LexerNoViableAltException(message, self, self._input)
        error.startIndex, error.line, error.column = offset, self.line, self.column
        return error

    def _report(self, error: Exception) -> None:
        if not isinstance(error, LexerNoViableAltException):
            raise error
        self.notifyListeners(error)
        self.recover(error)


def empty_stack() -> Exception:
    """For popping the last mode. Callers know it by this exact class and text."""
    return Exception("Empty Stack")

"""The tokens between a lexer and a parser."""

from __future__ import annotations

from collections import deque
from collections.abc import Container
from typing import Any

from .lexer import Lexer
from .tokens import AntlrToken, CommonToken


class CommonTokenStream:
    """All the tokens of a lexer, and a place among those of one channel.

    The whole text is scanned when the first token is wanted. The lexer's errors are
    reported only once the token after them is wanted, as if it scanned on demand.
    """

    def __init__(self, lexer: Any, channel: int = AntlrToken.DEFAULT_CHANNEL) -> None:
        self.channel = channel
        self.setTokenSource(lexer)

    def setTokenSource(self, tokenSource: Any) -> None:
        """Anything with a `nextToken` will do."""
        self.tokenSource = tokenSource
        self.tokens: list[CommonToken] = []
        self.index = -1
        self._errors: deque[tuple[int, Exception]] = deque()  # by the next token

    def fill(self) -> None:
        self.lazyInit()
        self.sync(len(self.tokens))

    def lazyInit(self) -> None:
        if self.index < 0:
            self.seek(0)

    def sync(self, i: int) -> bool:
        """Whether there is a token of this index. Reports the errors before it."""
        if not self.tokens:
            self._scan()
        while self._errors and self._errors[0][0] <= i:
            self.tokenSource._report(self._errors.popleft()[1])
        return i < len(self.tokens)

    def reset(self) -> None:
        self.seek(0)

    def seek(self, index: int) -> None:
        self.index = self.nextTokenOnChannel(index, self.channel)

    def consume(self) -> None:
        self.lazyInit()
        self.seek(self.index + 1)

    def get(self, index: int) -> CommonToken:
        self.lazyInit()
        return self.tokens[index]

    def LT(self, k: int) -> CommonToken | None:
        """A token of the channel: 1 is the next, and -1 the one before it."""
        self.lazyInit()
        index = self.index
        for _ in range(k - 1):
            index = self.nextTokenOnChannel(index + 1, self.channel)
        for _ in range(-k):
            index = self.previousTokenOnChannel(index - 1, self.channel)
        return self.tokens[index] if k and index >= 0 else None

    def LA(self, i: int) -> int:
        token = self.LT(i)
        return token.type if token else AntlrToken.INVALID_TYPE

    def nextTokenOnChannel(self, i: int, channel: int) -> int:
        """The first index from `i` on that is in the channel, or else that of EOF."""
        while self.sync(i):
            if self.tokens[i].channel == channel:
                return i
            i += 1
        return len(self.tokens) - 1

    def previousTokenOnChannel(self, i: int, channel: int) -> int:
        """The last index up to `i` that is in the channel, or else -1."""
        while i >= 0 and self.tokens[i].channel != channel:
            i -= 1
        return max(i, -1)

    def getHiddenTokensToLeft(
        self, tokenIndex: int, channel: int = -1
    ) -> list[CommonToken] | None:
        self.lazyInit()
        before = self.previousTokenOnChannel(tokenIndex - 1, AntlrToken.DEFAULT_CHANNEL)
        return self._hidden(before + 1, tokenIndex, channel)

    def getHiddenTokensToRight(
        self, tokenIndex: int, channel: int = -1
    ) -> list[CommonToken] | None:
        after = self.nextTokenOnChannel(tokenIndex + 1, AntlrToken.DEFAULT_CHANNEL)
        return self._hidden(tokenIndex + 1, after, channel)

    def getNumberOfOnChannelTokens(self) -> int:
        self.fill()
        return sum(token.channel == self.channel for token in self.tokens)

    def getTokens(
        self, start: int, stop: int, types: Container[int] | None = None
    ) -> list[CommonToken]:
        """From `start` up to, but not including, `stop` or EOF."""
        self.lazyInit()
        tokens = self.tokens[start : min(stop, len(self.tokens) - 1)]
        return [token for token in tokens if types is None or token.type in types]

    def getText(
        self,
        start: int | AntlrToken | None = None,
        stop: int | AntlrToken | None = None,
    ) -> str:
        """The text of the tokens of all channels, with that of `stop`."""
        self.fill()
        first = start.tokenIndex if isinstance(start, AntlrToken) else start or 0
        last = stop.tokenIndex if isinstance(stop, AntlrToken) else stop
        if last is None:
            last = len(self.tokens)
        if first < 0 or last < 0:
            return ""
        return "".join(token.text for token in self.getTokens(first, last + 1))

    def _hidden(self, start: int, stop: int, channel: int) -> list[CommonToken] | None:
        """The channel -1 stands for any. With no tokens, the result is None."""
        tokens = self.tokens[start:stop]
        return [token for token in tokens if channel in (-1, token.channel)] or None

    def _scan(self) -> None:
        lexer = self.tokenSource
        tokens: list[CommonToken] = []
        held: list[Exception] = []
        if isinstance(lexer, Lexer):
            lexer._held = held
        try:
            while True:
                token = lexer.nextToken()
                token.tokenIndex = len(tokens)
                tokens.append(token)
                if held:
                    self._errors += [(token.tokenIndex, error) for error in held]
                    held.clear()
                if token.type == AntlrToken.EOF:
                    break
        finally:
            if isinstance(lexer, Lexer):
                lexer._held = None
        self.tokens = tokens


TokenStream = CommonTokenStream

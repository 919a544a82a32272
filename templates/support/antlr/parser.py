"""The rule functions, as ANTLR's parser."""

from __future__ import annotations

from enum import Enum
from types import SimpleNamespace
from typing import Any, TypeVar, cast

from ..errors.source import Source
from ..errors.syntax import TOO_DEEP, Mismatch, Reading, TooDeep, read_to_error
from ..reading.listed import Parser, TokenReader
from ..recogniser.states import initial_state, state_after
from ..running.whole import run_rule
from ..trees.tokens import Token
from .building import ContextBuilder
from .contexts import ContextBase
from .errors import (
    BailErrorStrategy,
    DefaultErrorStrategy,
    InputMismatchException,
    ParseCancellationException,
    RecognitionException,
)
from .recognizer import Recognizer
from .stopping import early_stop
from .token_streams import CommonTokenStream
from .tokens import KIND_OF_TYPE, TYPE_OF_KIND, CommonToken, IntervalSet
from .trees import ErrorNodeImpl
from .unsupported import unsupported

StartT = TypeVar("StartT", bound=ContextBase)

# The rule functions need only kinds, so one token stands for all of a type.
TOKEN_OF_TYPE = {number: Token(kind, "?") for number, kind in KIND_OF_TYPE.items()}
UNKNOWN_TOKEN = Token("", "?")


class PredictionMode(Enum):
    """Accepted, and without effect: the parser always looks as far as it needs."""

    SLL = 0
    LL = 1
    LL_EXACT_AMBIG_DETECTION = 2


class AntlrParser(Recognizer):
    """Each rule's method reads from where the token stream stands."""

    EOF = -1
    buildParseTrees = True

    addParseListener = unsupported("addParseListener", "walk the tree afterwards")
    setTrace = unsupported("setTrace", "print the tree with toStringTree")
    getRuleInvocationStack = unsupported(
        "getRuleInvocationStack", "errors have a position and expected tokens"
    )
    compileParseTreePattern = unsupported("tree patterns", "use Trees.findAllRuleNodes")
    match = unsupported("Parser.match", "use the token stream's LT and consume")
    consume = unsupported("Parser.consume", "use the token stream's consume")
    enterRule = unsupported("Parser.enterRule", "walk the tree with a listener")
    exitRule = unsupported("Parser.exitRule", "walk the tree with a listener")

    def __init__(self, input: CommonTokenStream, output: Any = None) -> None:
        super().__init__()
        self._input = input
        self._interp = SimpleNamespace(predictionMode=PredictionMode.LL)
        self._errHandler = DefaultErrorStrategy()
        self._syntaxErrors = 0
        self._expected = IntervalSet()

    def reset(self) -> None:
        self._syntaxErrors = 0
        self._input.seek(0)

    def getTokenStream(self) -> CommonTokenStream:
        return self._input

    def getInputStream(self) -> CommonTokenStream:
        return self._input

    def setTokenStream(self, input: CommonTokenStream) -> None:
        self._syntaxErrors = 0
        self._input = input

    def setInputStream(self, input: CommonTokenStream) -> None:
        self.setTokenStream(input)

    def getCurrentToken(self) -> CommonToken:
        self._input.lazyInit()
        return self._input.get(self._input.index)

    def getNumberOfSyntaxErrors(self) -> int:
        return self._syntaxErrors

    def getExpectedTokens(self) -> IntervalSet:
        """At the last syntax error."""
        return self._expected

    def getRuleIndex(self, ruleName: str) -> int:
        return self.getRuleIndexMap().get(ruleName, -1)

    def notifyErrorListeners(
        self,
        msg: str,
        offendingToken: CommonToken | None = None,
        e: RecognitionException | None = None,
    ) -> None:
        token = offendingToken or self.getCurrentToken()
        self._syntaxErrors += 1
        listeners = self.getErrorListenerDispatch()
        listeners.syntaxError(self, token, token.line, token.column, msg, e)

    def _read(self, context: type[StartT]) -> StartT:
        """As much of the stream as this rule takes."""
        stream = self._input
        stream.lazyInit()
        rest = stream.tokens[stream.index : -1]
        tokens = [token for token in rest if token.channel == stream.channel]
        tokens.append(stream.tokens[-1])
        kinds = [TOKEN_OF_TYPE.get(token.type, UNKNOWN_TOKEN) for token in tokens]
        readings: list[Reading] = []
        try:
            if ctx := self._try(context, tokens, kinds):
                return ctx
            # From here on, a token's place is its index.
            kinds = [Token(token.kind, "?", index) for index, token in enumerate(kinds)]
            readings += read_to_error(kinds, initial_state(context._function))
            length = early_stop(readings)
            if length is not None:
                stream.sync(tokens[len(readings) - 1].tokenIndex)
                prefix = [*kinds[:length], Token("EOF", "", length)]
                if ctx := self._try(context, tokens, prefix):
                    return ctx
        except TooDeep as too_deep:
            culprit = tokens[too_deep.args[0].start]
            return self._give_up(context, tokens, self._error_at(culprit, TOO_DEEP))
        return self._give_up(context, tokens, self._mismatch(tokens, kinds, readings))

    def _try(
        self, context: type[StartT], tokens: list[CommonToken], kinds: list[Token]
    ) -> StartT | None:
        """The tree of all of `kinds`, which the stream then moves past."""
        p = TokenReader(Source(""), kinds, None)
        builder = ContextBuilder(self, tokens, self._input.LT(-1))
        try:
            ctx = builder.build(run_rule(cast(Parser, p), context._function))
        except Mismatch:
            return None
        except RecursionError:
            raise TooDeep(Token(p.kind, "?", p.index)) from None
        self._input.seek(tokens[len(kinds) - 1].tokenIndex)
        return cast(StartT, ctx)

    def _mismatch(
        self, tokens: list[CommonToken], kinds: list[Token], readings: list[Reading]
    ) -> RecognitionException:
        """Its message says if one token too many, or one too few, would explain it."""
        index, state = len(readings) - 1, readings[-1].state
        expected = IntervalSet(TYPE_OF_KIND[kind] for kind in state.expected)
        missing = IntervalSet(
            TYPE_OF_KIND[kind]
            for kind in state.expected - {"EOF"}
            if state_after(state_after(state, kind), kinds[index].kind).threads
        )
        names = self.literalNames, self.symbolicNames
        found = self.getTokenErrorDisplay(tokens[index])
        if index + 1 < len(kinds) and kinds[index + 1].kind in state.expected:
            message = f"extraneous input {found} expecting {expected.toString(*names)}"
        elif len(missing) == 1:
            message = f"missing {missing.toString(*names)} at {found}"
        else:
            message = f"mismatched input {found} expecting {expected.toString(*names)}"
        error = self._error_at(tokens[index], message)
        error.expected = expected
        return error

    def _error_at(self, token: CommonToken, message: str) -> RecognitionException:
        error = InputMismatchException(message, self, self._input)
        error.offendingToken = token
        return error

    def _give_up(
        self,
        context: type[StartT],
        tokens: list[CommonToken],
        error: RecognitionException,
    ) -> StartT:
        """Report the error. The rule's context gets it, and every token as an ErrorNode."""
        assert error.offendingToken
        ctx = error.ctx = context(self)
        ctx.start, ctx.exception = tokens[0], error
        self._input.seek(error.offendingToken.tokenIndex)
        self._expected = error.expected
        if isinstance(self._errHandler, BailErrorStrategy):
            raise ParseCancellationException(error)
        self.notifyErrorListeners(str(error), e=error)
        self._input.seek(tokens[-1].tokenIndex)
        ctx.stop = self._input.LT(-1)
        for token in tokens[:-1]:
            ctx.addChild(ErrorNodeImpl(token)).parentCtx = ctx
        return ctx

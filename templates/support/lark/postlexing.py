"""A post-lexer runs as the scanner's filter. Without one, the filter's stage does nothing."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from ..recogniser.states import ParseState
from ..scanning.filtering import MadeToken
from ..scanning.scanner import Scanner
from ..tables import TOKEN_TYPES
from ..trees.tokens import Token
from .errors import UNKNOWN_KIND
from .errors import unexpected_input as unexpected_by_grammar
from .exceptions import ConfigurationError, UnexpectedInput
from .indenter import PostLex
from .positions import LarkSource, as_lark_token
from .tokens import LarkToken


def check_postlexer(postlex: PostLex) -> None:
    for name in postlex.always_accept:
        if name not in kinds_by_type():
            raise ConfigurationError(
                f"{name} in always_accept is not supported, as no rule uses it"
            )


def postlexer_of(scanner: Scanner) -> PostLex | None:
    source = scanner.source
    return source.postlex if isinstance(source, LarkSource) else None


@cache
def kinds_by_type() -> dict[str, str]:
    return {name: kind for kind, name in TOKEN_TYPES.items()}


def apply_filter(tokens: Iterator[Token], scanner: Scanner) -> Iterator[Token]:
    """The last stage: the post-lexer, if there is one."""
    source = scanner.source
    if not isinstance(source, LarkSource) or source.postlex is None:
        return tokens
    return Postlexing(tokens, source).output(source.postlex)


class NoTokenMatches(Exception):
    """Stops a post-lexer, which must not take a scanning error for the end of the text."""


class PostlexerFailure(Token):
    """Stands where a post-lexer has raised `error`, as a syntax error may come before."""

    __slots__ = ("error",)
    error: Exception


class Postlexing:
    """One run of a post-lexer. Each token that it yields is the `text` of the parser's."""

    def __init__(self, scanned: Iterator[Token], source: LarkSource) -> None:
        self.scanned = scanned
        self.source = source
        self.latest = Token("", "")  # from the scanner

    def stream(self) -> Iterator[LarkToken]:
        lines = self.source.line_starts
        for token in self.scanned:
            self.latest = token
            if token.kind == "EOF":
                return
            if not token.kind:
                raise NoTokenMatches
            token.text = made = as_lark_token(token, lines)
            yield made

    def output(self, postlex: PostLex) -> Iterator[Token]:
        kinds = kinds_by_type()
        token = self.latest
        try:
            for yielded in postlex.process(self.stream()):
                is_latest = yielded is self.latest.text
                token = self.latest if is_latest else self.carrier(yielded, token)
                token.kind = kinds.get(yielded.type, UNKNOWN_KIND)
                yield token
        except NoTokenMatches:
            yield self.latest
        except Exception as error:  # noqa: BLE001 (`unexpected_input` raises it)
            failure = PostlexerFailure("<failure>", "", self.latest.start, self.source)
            failure.error = error
            yield failure
        yield Token("EOF", "", self.latest.start, self.source)

    def carrier(self, yielded: object, previous: Token) -> Token:
        """For a token that was held back or made. Without a position, it follows the last."""
        if not isinstance(yielded, LarkToken):
            raise TypeError(
                f"the post-lexer must yield tokens, but yielded {yielded!r}"
            )
        start = previous.span[1] if yielded.start_pos is None else yielded.start_pos
        end = start if yielded.end_pos is None else yielded.end_pos
        return MadeToken("", yielded, start, self.source, end)


def unexpected_input(
    source: LarkSource, token: Token, state: ParseState, history: list[LarkToken]
) -> UnexpectedInput:
    if isinstance(token, PostlexerFailure):
        raise token.error
    return unexpected_by_grammar(source, token, state, history)

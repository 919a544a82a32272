"""A post-lexer runs as the scanner's filter. Without one, the filter's stages do nothing."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from ..errors.source import Source
from ..recogniser.states import ParseState
from ..scanning.filtering import FilterInput, MadeToken
from ..scanning.filtering import apply_filter as apply_postlexer
from ..scanning.scanner import Scanner
from ..tables import TOKEN_TYPES
from ..trees.tokens import Token
from .errors import UNKNOWN_KIND
from .errors import unexpected_input as unexpected_by_grammar
from .exceptions import ConfigurationError, UnexpectedInput
from .indenter import PostLex
from .positions import LarkSource, as_lark_token
from .tokens import LarkToken


class PostlexedToken(MadeToken):
    """What the parser reads in place of the `original` that a post-lexer has yielded."""

    __slots__ = ("original",)
    original: LarkToken


class PostlexerFailure(Token):
    """Stands where a post-lexer has raised `error`, as a syntax error may come before."""

    __slots__ = ("error",)
    error: Exception


def original_of(token: Token, lines: list[int]) -> LarkToken:
    """Lark's token for one that the parser has read."""
    if isinstance(token, PostlexedToken):
        return token.original
    return as_lark_token(token, lines)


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
    return tokens if postlexer_of(scanner) is None else apply_postlexer(tokens, scanner)


def filter_output(given: FilterInput, source: Source) -> Iterator[Token]:
    try:
        yield from postlexed_tokens(given, source)
    except Exception as error:  # noqa: BLE001 (`unexpected_input` raises it)
        failure = PostlexerFailure("<failure>", "", given.latest.start, source)
        failure.error = error
        yield failure
    yield Token("EOF", "", given.latest.start, source)


def postlexed_tokens(given: FilterInput, source: Source) -> Iterator[Token]:
    """The post-lexer is given Lark's tokens, which don't end with EOF."""
    assert isinstance(source, LarkSource) and source.postlex is not None
    lines, kinds = source.line_starts, kinds_by_type()
    stream = (as_lark_token(t, lines) for t in given.tokens() if t.kind != "EOF")
    end = 0
    for original in source.postlex.process(stream):
        if not isinstance(original, LarkToken):
            raise TypeError(
                f"the post-lexer must yield tokens, but yielded {original!r}"
            )
        # A token without a position goes just after the one before it.
        start = end if original.start_pos is None else original.start_pos
        end = start if original.end_pos is None else original.end_pos
        kind = kinds.get(original.type, UNKNOWN_KIND)
        token = PostlexedToken(kind, original, start, source, end)
        token.original = original
        yield token


def unexpected_input(
    source: LarkSource, token: Token, state: ParseState, history: list[LarkToken]
) -> UnexpectedInput:
    if isinstance(token, PostlexerFailure):
        raise token.error
    return unexpected_by_grammar(source, token, state, history)

"""What `recover` does: repair the tokens first, and then run the rules over them once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, cast

from ..errors.source import Source
from ..reading.listed import Parser, TokenReader
from ..running.whole import ResultT, check_arguments, limit_error, read_source, run_rule
from ..tables import SPELLINGS
from ..trees.tokens import ParseError, Token
from .repairing import Repairer


def recover_source(
    source: Source, start: Callable[[Parser], ResultT], context: Any
) -> tuple[ResultT | None, list[ParseError]]:
    check_arguments(source.text, start)
    repairer = Repairer(source)
    try:
        tokens, errors = repairer.run(start), repairer.errors
    except MemoryError as error:
        return None, [limit_error(source, Token("", ""), error)]
    if not errors:
        try:
            return read_source(source, start, context), []
        except ParseError as error:
            return None, [error]
    if not tokens:
        return None, errors
    p = ReplayParser(source, tokens, context)
    try:
        return replay(p, start, errors), errors
    except MemoryError as error:
        return None, [limit_error(source, Token("", ""), error)]
    except RecursionError as error:
        last = limit_error(source, p.next_token(), error)
        return None, [*(each for each in errors if each.offset < last.offset), last]


def replay(
    p: ReplayParser, start: Callable[[Parser], ResultT], errors: list[ParseError]
) -> ResultT | None:
    """The value of the repaired tokens."""
    return run_rule(cast(Parser, p), start)


class ReplayParser(TokenReader):
    """Stands in for a Parser, with tokens that are known to fit the grammar."""

    def take_text(self) -> str:
        token = self.take()
        return token.text or SPELLINGS.get(token.kind, "")

    def expect_text(self, kind: str) -> str:
        return self.take_text()

"""Guards, run on repaired tokens. The repairs were chosen without them."""

from __future__ import annotations

from collections.abc import Callable

from ..errors.syntax import Mismatch, syntax_error
from ..reading.listed import Parser
from ..recogniser.states import initial_state
from ..running.whole import ResultT
from ..tables import SPELLINGS
from ..trees.tokens import ParseError
from . import replay as unguarded
from .replay import replay as replay_without_guards


def replay(
    p: ReplayParser, start: Callable[[Parser], ResultT], errors: list[ParseError]
) -> ResultT | None:
    """Where the guards don't let the parse go on, there is one more error and no value."""
    try:
        return replay_without_guards(p, start, errors)
    except Mismatch:
        error = syntax_error(p.source, p.all_tokens(), initial_state(start))
        is_new = all(error.offset != other.offset for other in errors)
        if is_new and not p.next_token().missing:
            errors.append(error)
            errors.sort(key=lambda error: error.offset)
        return None


class ReplayParser(unguarded.ReplayParser):
    def expect_text(self, kind: str) -> str:
        token = self.expect(kind)
        return token.text or SPELLINGS.get(token.kind, "")

"""Guards, run on repaired tokens. The repairs were chosen without them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable
from typing import cast

from ..errors.syntax import Mismatch, syntax_error
from ..guards.asking import JudgedTokens
from ..reading.listed import Parser
from ..recogniser.states import initial_state
from ..running.whole import ResultT
from ..tables import SPELLINGS
from ..trees.tokens import ParseError
from . import replay as unguarded
from .repairing import Repairer
from .replay import replay as replay_without_guards


def replay(
    p: ReplayParser, start: Callable[[Parser], ResultT], errors: list[ParseError]
) -> ResultT | None:
    """Where the guards don't let the parse go on, there is no value."""
    try:
        return replay_without_guards(p, start, errors)
    except Mismatch:
        error = syntax_error(p.source, p.all_tokens(), initial_state(start))
        if not any(is_beside_repair(p, error, other) for other in errors):
            errors.append(error)
            errors.sort(key=lambda error: error.offset)
        return None
    finally:
        errors[0] = along_verdicts(p, start, errors[0])


def is_beside_repair(p: ReplayParser, error: ParseError, repaired: ParseError) -> bool:
    """Whether a repair may be what has brought the guards to this error."""
    changed = (*repaired.skipped, *repaired.missing)
    first = min((token.start for token in changed), default=repaired.offset)
    last = max((token.start for token in changed), default=repaired.offset)
    after = bisect_right(p.tokens, max(last, repaired.offset), key=lambda t: t.start)
    end = p.tokens[min(after + Repairer.CONVINCING, len(p.tokens)) - 1].start
    return first <= error.offset <= end


def along_verdicts(p: ReplayParser, start: object, error: ParseError) -> ParseError:
    """The first error again, expecting only what can come on the way that was taken."""
    read = [t for t in p.tokens if t.start < error.offset and not t.missing]
    rest = (*error.skipped, *p.tokens[len(read) :])
    found = next(token for token in rest if not token.missing)
    is_repaired = error.skipped or error.missing
    if not is_repaired or p.index < len(read) or found.text != error.found:
        return error
    logged = cast(JudgedTokens, p.all_tokens()).verdicts
    verdicts = [verdict for verdict in logged if verdict[0] < len(read)]
    tokens = JudgedTokens([*read, found], verdicts, len(read))
    exact = syntax_error(p.source, tokens, initial_state(start))
    exact.skipped, exact.missing = error.skipped, error.missing
    is_same = exact.offset == error.offset and found.kind not in exact.expected
    return exact if is_same else error


class ReplayParser(unguarded.ReplayParser):
    def expect_text(self, kind: str) -> str:
        token = self.expect(kind)
        return token.text or SPELLINGS.get(token.kind, "")

"""`viable`, which rule functions ask before they build anything for an option."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..reading import listed
from ..running.whole import ResultT
from ..running.whole import run_rule as run_once
from .first_parse import first_parse
from .lookahead import Lookahead
from .readings import Answers


class TokenReader(listed.TokenReader):
    lookahead: Lookahead
    times_asked: dict[tuple[str, int], int]
    answers: list[Answers] | None = None  # for each token, once the whole text is read

    def viable(self, name: str) -> bool:
        """Whether to take the Attempt of this name, rather than an option after it."""
        if self.answers is None:
            verdict = self.lookahead.verdict(name, self.index)
            if verdict is not None:
                return verdict
            self.answers = first_parse(self.lookahead.start, self.lookahead.kinds)
        answers = self.answers[self.index].get(name, (False,))
        if len(answers) == 1:
            return answers[0]
        # Rules that start or end together can ask about one Attempt at one token.
        asked = self.times_asked.get((name, self.index), 0)
        self.times_asked[name, self.index] = asked + 1
        return answers[min(asked, len(answers) - 1)]


def run_rule(p: Any, start: Callable[[Any], ResultT]) -> ResultT:
    """As `run_once`, with what `viable` needs."""
    p.lookahead = Lookahead(start, [token.kind for token in p.tokens])
    p.times_asked = {}
    return run_once(p, start)

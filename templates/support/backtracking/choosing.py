"""`viable`, which rule functions ask before they build anything for an option."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..reading import listed
from ..running.whole import ResultT
from ..running.whole import run_rule as run_once
from .lookahead import Lookahead
from .search import Answers, search


class TokenReader(listed.TokenReader):
    lookahead: Lookahead
    answers: Answers | None = None  # once a search has been made

    def viable(self, name: str) -> bool:
        """Whether to take the Attempt of this name, rather than an option after it."""
        if self.answers is None:
            verdict = self.lookahead.verdict(name, self.index)
            if verdict is not None:
                return verdict
            self.answers = search(self.lookahead.start, self.lookahead.kinds)
        return self.answers.next_at(name, self.index)


def run_rule(p: Any, start: Callable[[Any], ResultT]) -> ResultT:
    """As `run_once`, with what `viable` needs."""
    p.lookahead = Lookahead(start, [token.kind for token in p.tokens])
    return run_once(p, start)

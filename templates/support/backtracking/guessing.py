"""Without actions or soft keywords a parse can be run again, so it may guess."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..errors.syntax import Mismatch
from ..running.whole import ResultT
from ..running.whole import run_rule as run_with_guesses
from . import choosing
from .search import search


class TokenReader(choosing.TokenReader):
    has_guessed = False

    def viable(self, name: str) -> bool:
        """Whether to take the Attempt of this name, rather than an option after it."""
        if self.answers is not None:
            return self.answers.next_at(name, self.index)
        verdict = self.lookahead.verdict(name, self.index)
        if verdict is not None:
            return verdict
        # A guess that leads to a whole parse was the first option that could.
        self.has_guessed = True
        if self.lookahead.patience < 0:
            raise Mismatch
        return True


def run_rule(p: Any, start: Callable[[Any], ResultT]) -> ResultT:
    """If a parse fails after a guess, search for the right answers and parse again."""
    try:
        return run_with_guesses(p, start)
    except Mismatch:
        if not p.has_guessed:
            raise
    p.answers = search(start, p.lookahead.kinds)
    p.index, p.kind = 0, p.tokens[0].kind
    return run_with_guesses(p, start)

"""One input, traced in one of the views. No view runs the grammar's Python."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from enum import Enum

from ..grammar.model import Scope
from ..options import Options
from ..pipeline import Analysis
from .explanation import Explanation
from .plain_parser import PlainParser
from .predictive import predict
from .screen import Screen
from .search import Outcome, Search, search
from .symbols import spelling_for
from .traces import Traces

STEP_LIMIT = 10_000


class View(Enum):
    """The values are what `--trace` takes."""

    TABLE = "table"
    LEFTMOST = "leftmost"
    RIGHTMOST = "rightmost"
    SHIFT_REDUCE = "shift-reduce"
    DEPTH_FIRST = "dfs"
    BREADTH_FIRST = "bfs"

    @property
    def is_search(self) -> bool:
        """A search makes no decisions, so conflicts don't stop it."""
        return self in (View.DEPTH_FIRST, View.BREADTH_FIRST)


class Tracer:
    def __init__(
        self, analysis: Analysis, options: Options, screen: Screen, limit: int
    ) -> None:
        grammar = analysis.grammar
        if analysis.conflicts:
            # The scanner and the error messages are the same with backtracking.
            grammar = replace(grammar, backtrack=(Scope(implied=True),))
        self.parser = PlainParser(grammar, options)
        self.explanation = Explanation(analysis, options.lookahead)
        self.spelling = spelling_for(analysis, options, screen.unicode)
        self.screen = screen
        self.limit = limit

    def trace(
        self, view: View, text: str, filename: str | None
    ) -> tuple[Iterable[str], list[str]]:
        """The lines, and what went wrong: with the input, with the trace, or both."""
        tree = self.parser.parse(text, filename)
        errors = [tree] if isinstance(tree, str) else []
        try:
            tokens = self.parser.tokens(text)
        except (RecursionError, self.parser.module.ParseError):
            # The parser has met the same limit, or a chart has found no tokens.
            return (), errors
        kinds = [token.kind for token in tokens]
        traces = Traces(tokens, self.spelling, self.screen)
        if view is View.TABLE:
            table = self.explanation.rewritten
            if moves := predict(table, kinds, self.limit + len(kinds)):
                return traces.table(moves, table), errors
            reason = "too many of the table's cells hold several productions"
            return (), [self.gave_up(reason), *errors]
        if view.is_search:
            found = search(
                self.explanation.original, kinds, view is View.DEPTH_FIRST, self.limit
            )
            return traces.search(found), self.shortfall(found) + errors
        if isinstance(tree, str):
            return (), errors
        if view is View.SHIFT_REDUCE:
            return traces.shift_reduce(tree), errors
        return traces.derivation(tree, leftmost=view is View.LEFTMOST), errors

    def shortfall(self, found: Search) -> list[str]:
        if found.outcome is not Outcome.LIMIT:
            return []
        if found.cause is None:
            return [self.gave_up("there are too many forms to try")]
        production = self.spelling.production(found.cause.head, found.cause.body)
        message = (
            f"descant: stopped at the step limit of {self.limit}; the cause is left "
            f"recursion: {production} can be applied again and again with no token to "
            "prune it\n  --trace table uses the rewritten grammar; --steps raises the limit"
        )
        return [message]

    def gave_up(self, reason: str) -> str:
        return (
            f"descant: stopped at the step limit of {self.limit}, as {reason}; "
            "--steps raises the limit"
        )

"""Under `%contextual`, one pass through the automaton serves scanning and `viable`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import chain
from typing import Any

from ..errors.source import Source
from ..reading import listed
from ..reading.listed import TokenReader
from ..recogniser.points import RulePoint
from ..scanning.context import allowed_where, follow_states, scanned_kinds, with_end
from ..scanning.scanner import Scanner, new_scanner
from ..tables import RESTRICTED
from ..trees.tokens import Token
from .automaton import Automaton, TooMuchWork
from .first_parse import AutomatonPath
from .readings import Readings

ONLY_END = frozenset({None})


class Parser(listed.Parser):
    def __init__(self, source: Source, start: object, context: Any) -> None:
        tokens, path = scan_on_path(new_scanner(source, start))
        TokenReader.__init__(self, source, tokens, context)
        if path:
            with suppress(TooMuchWork, RecursionError):
                self.answers = path.trace_back()


def scan(scanner: Scanner) -> list[Token]:
    """The tokens up to and including the first that is in error, and then EOF."""
    return scan_on_path(scanner)[0]


def scan_on_path(scanner: Scanner) -> tuple[list[Token], AutomatonPath | None]:
    """The tokens, and their path through the automaton if they are a sentence.

    Unlike the recogniser's states, the automaton's don't depend on nesting. The recogniser
    only takes over where the automaton runs out of budget.
    """
    tokens: list[Token] = []
    kinds = scanned_kinds(scanner, tokens)
    automaton = Automaton(budget=100_000 + 3 * len(scanner.subject))
    path = AutomatonPath(automaton, scanner.start_rule)

    def kinds_on_path() -> Iterator[str]:
        for kind in kinds:
            yield kind
            scanner.allowed = path.readings.allowed_next or allowed_by(path)

    with suppress(TooMuchWork, RecursionError):
        if path.read(kinds_on_path()):
            return tokens, path
        scanner.allowed = allowed_where(frozenset())
        for _ in kinds:
            pass  # over any comments, up to the next token
        return with_end(tokens, scanner), None
    follow_states(scanner, chain([token.kind for token in tokens], kinds), tokens)
    return with_end(tokens, scanner), None


def allowed_by(path: AutomatonPath) -> frozenset[str]:
    """The tokens that compete where the path stands."""
    readings = path.readings
    kinds = kinds_after(readings) - {None}
    # A restriction at the end of a rule can bar a token that its caller would take.
    for kind in kinds & RESTRICTED:
        if not path.automaton.move(readings, kind).target.branches:
            kinds -= {kind}
    readings.allowed_next = allowed = allowed_where(kinds)
    return allowed


def kinds_after(readings: Readings) -> frozenset[Any]:
    """The kinds that some reading can go on with, and None if one can end."""
    if readings.kinds_next is None:
        kinds: frozenset[Any] = frozenset()
        for callee, point in readings.branches:
            inner = kinds_after(callee) if callee else ONLY_END
            if None in inner:
                inner = kinds_beyond(inner, point)
            kinds = kinds | inner if kinds else inner
        readings.kinds_next = kinds
    return readings.kinds_next


@lru_cache(maxsize=2**12)
def kinds_beyond(inner: frozenset[Any], point: RulePoint) -> frozenset[Any]:
    """The kinds next in a rule that can end, or else from the point that it returns to."""
    return (inner - {None}) | point.first()

"""A parser whose tokens are those of the chart's best parse."""

from __future__ import annotations

from typing import Any

from ..errors.display import error_at
from ..errors.source import Source
from ..errors.syntax import Reading, error_message, find_fault
from ..reading.listed import TokenReader
from ..recogniser.states import ParseState
from ..scanning.scanner import new_scanner
from ..trees.tokens import ParseError, Token
from .earley import Chart
from .forest import best_parse_backwards
from .lattice import Edge, Lattice
from .productions import productions_of


class Parser(TokenReader):
    """Finds the best parse of the whole text, and then reads its tokens."""

    def __init__(self, source: Source, start: object, context: Any) -> None:
        lattice = Lattice(new_scanner(source, start))
        productions = productions_of(start)
        chart = Chart(productions, lattice)
        forest = chart.read()
        if forest is None:
            raise chart_error(source, chart)
        tokens: list[Token] = []
        # By an Attempt's name and the number of tokens left: its answers, the last first.
        self.decisions: dict[tuple[str, int], list[bool]] = {}
        slots = productions.slots_of[productions.whole.rule]
        for part in best_parse_backwards(forest, slots):
            if isinstance(part, Edge):
                tokens.append(lattice.token(part))
            else:
                key = part.name, len(tokens)
                self.decisions.setdefault(key, []).append(part.is_taken)
        super().__init__(source, tokens[::-1], context)


def chart_error(source: Source, failed: Chart) -> ParseError:
    """The error at the furthest place that any parse reaches."""
    chart = Chart(failed.productions, failed.lattice, failed.last_token_end)
    chart.read()
    state = ParseState(frozenset())
    state.expected = frozenset(chart.expected)
    return error_in_state(source, chart.lattice.unexpected_token(chart.position), state)


def error_in_state(source: Source, token: Token, state: ParseState) -> ParseError:
    fault = find_fault(source, [Reading(token, state)])
    return error_at(source, fault.token, error_message(fault), state.expected)

"""Where Lark's LALR parser and its Earley parser may read one grammar differently.

If there is no such place, the grammar is unambiguous and each text has one split into
tokens, so the parser that needs no chart is right for both.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from operator import or_

from ...diagnostics import Note
from ...grammar.notation import quote
from .contests import Competitors
from .table import Conflict, Table
from .terminals import Terminal, Terminals


def differences(
    table: Table, rivals: Competitors, terminals: Terminals, has_postlexer: bool
) -> list[Note]:
    """The surest come first."""
    conflicts = [
        Note(conflict_text(conflict, terminals), conflict.reduced.position)
        for conflict in table.conflicts
    ]
    lexing = _Lexing(table, rivals, terminals)
    if has_postlexer:
        return [*lexing.without_context(), *conflicts]
    ties = list(lexing.ties())
    tied = {note.position for note in ties}
    overlaps = [note for note in lexing.overlaps() if note.position not in tied]
    return [*ties, *lexing.ignored_in_rules(), *conflicts, *overlaps]


class _Lexing:
    def __init__(self, table: Table, rivals: Competitors, terminals: Terminals) -> None:
        self.table, self.rivals, self.terminals = table, rivals, terminals
        self.ignored = {ref.name for ref in terminals.ignored}
        self.states = set(table.expected)
        self.in_rules: set[str] = set().union(*self.states)

    def meeting(self) -> Iterator[tuple[Terminal, Terminal]]:
        """The pairs that may match at one place, and that Lark's lexer tries together."""
        for early, late in self.rivals.pairs():
            keys = {early.key, late.key} - self.ignored
            if any(keys <= expected for expected in self.states):
                yield early, late

    def ties(self) -> Iterator[Note]:
        for early, late in self.meeting():
            if {early.key, late.key} <= self.ignored:
                continue
            for text in self.rivals.sample_texts(early, late):
                if (
                    self.rivals.match(early, text)
                    == self.rivals.match(late, text)
                    == text
                ):
                    message = f"{quote(text)} is both {early.shown} and {late.shown}"
                    yield Note(f"{message}, and only Earley tries both", late.position)
                    break

    def ignored_in_rules(self) -> Iterator[Note]:
        for ref in self.terminals.ignored:
            if ref.name in self.in_rules:
                name = self.terminals.table[ref.name].shown
                message = f"{name} is ignored, but Earley lets a rule read it"
                yield Note(message, ref.position)

    def overlaps(self) -> Iterator[Note]:
        for early, late in self.meeting():
            outcome = self.rivals.contest(early, late)
            if {early.key, late.key} <= self.ignored:
                # Skipping less is the same, unless a token can start in what is left.
                inside = self.rivals.characters(early) | self.rivals.characters(late)
                is_uneven = outcome.first_longer or outcome.second_longer
                differs = is_uneven and bool(inside & self.first(self.in_rules))
            elif outcome.tie or outcome.second_longer:
                differs = True
            else:
                differs = outcome.first_longer and self.may_go_on(late, early)
            if differs:
                message = f"{early.shown} and {late.shown} may match at one place"
                yield Note(f"{message}, and only Earley tries both", late.position)

    def may_go_on(self, short: Terminal, long: Terminal) -> bool:
        """Whether the rest of the longer match can be read after the shorter."""
        keys = self.in_rules
        if short.key not in self.ignored:
            keys = self.table.followers[short.key]
        return bool(self.rivals.beyond(short, long) & self.first(keys | self.ignored))

    def first(self, keys: set[str]) -> int:
        automata = self.rivals.automata
        return reduce(or_, (automata[key].first for key in keys if key in automata), 0)

    def without_context(self) -> Iterator[Note]:
        """With a post-lexer, Earley's lexer tries all the terminals everywhere."""
        for early, late in self.rivals.pairs():
            winner, loser = early, late
            if self.rivals.is_keyword(late, early):
                winner, loser = late, early
            if winner.key in self.ignored or not any(self.rivals.contest(early, late)):
                continue
            if any(
                loser.key in keys and winner.key not in keys for keys in self.states
            ):
                message = f"Earley tries {winner.shown} even where only {loser.shown} can come"
                yield Note(message, winner.position)


def conflict_text(conflict: Conflict, terminals: Terminals) -> str:
    kind = "shift/reduce" if conflict.is_shift else "reduce/reduce"
    terminal = terminals.table.get(conflict.terminal)
    place = f"before {terminal.shown}" if terminal else "at the end of the input"
    return f"rule {conflict.reduced.owner} has a {kind} conflict {place}"

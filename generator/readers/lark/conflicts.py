"""Warnings for what Lark's LALR parser does, and a parser that backtracks doesn't.

Lark commits to one side of each conflict, and its lexer tries every terminal of a state,
even one that can't come there. Both lose sentences, which a bounded search looks for.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle
from typing import NamedTuple

from ...diagnostics import Diagnostic
from .caveats import lark_differs
from .contests import Competitors
from .differences import conflict_text
from .lalr import END
from .productions import Production
from .sentences import Sentences
from .table import Conflict, Table
from .terminals import Terminal, Terminals

_TRIES = 40  # sentences for each production
_MAX_TOKENS = 12_000  # in all the sentences of one search
_OVERRUN = 3  # the most terminals that a longer match is followed into
_TO_EARLEY = "if the grammar is for Lark's Earley parser, pass --option parser=earley"


def conflict_caveats(
    table: Table, rivals: Competitors, terminals: Terminals
) -> Iterator[Diagnostic]:
    """At most one: the first that is certain, or else a doubt."""
    for conflict in table.conflicts:
        if conflict.is_refused:
            message = f"Lark's LALR parser refuses this grammar: {conflict_text(conflict, terminals)}"
            yield lark_differs(message, conflict.reduced.position, _TO_EARLEY)
            return
    search = _Search(table, rivals, terminals)
    if caveat := search.lost_to_conflict() or search.lost_to_lexer():
        yield caveat
        return
    for conflict in table.conflicts:
        if not (_is_plain_shift(conflict) or _is_plain_choice(conflict, table)):
            yield lark_differs(
                f"{conflict_text(conflict, terminals)}, so a text with several trees may "
                "not get the one that Lark's LALR parser builds",
                conflict.reduced.position,
                "rewrite the rule so that each text has one tree",
            )
            return


def _is_plain_shift(conflict: Conflict) -> bool:
    """Whether it is between operators of one rule, or about a longer form of one row."""
    reduced = conflict.reduced

    def is_plain(rival: Production) -> bool:
        longer = (*reduced.symbols, conflict.terminal)
        if rival.rule == reduced.rule and rival.symbols[: len(longer)] == longer:
            return True
        return rival.symbols[:2] == (*reduced.symbols[-1:], conflict.terminal)

    return conflict.is_shift and all(map(is_plain, conflict.rivals))


def _is_plain_choice(conflict: Conflict, table: Table) -> bool:
    """Whether a priority settles it between two rules that others only pick from."""
    loser, winner = conflict.reduced, conflict.rivals[0]
    if conflict.is_shift or loser.symbols != winner.symbols:
        return False
    of = table.productions.of

    def uses(rule: str) -> set[tuple[str, int]]:
        return {(r, len(p.symbols)) for r in of for p in of[r] if rule in p.symbols}

    # A rule that picks another may be tried early for that one's priority.
    picks = any(len(p.symbols) == 1 and p.symbols[0] in of for p in of[loser.rule])
    places = uses(loser.rule)
    is_picked = all(length == 1 for _, length in places)
    return is_picked and not picks and places == uses(winner.rule)


class _Threat(NamedTuple):
    """Lark's lexer prefers the thief. It may need more text than the victim's to match."""

    thief: Terminal
    victim: Terminal
    needs_more: bool


class _Search:
    def __init__(self, table: Table, rivals: Competitors, terminals: Terminals) -> None:
        self.table, self.rivals, self.terminals = table, rivals, terminals
        self.overruns: dict[tuple[_Threat, tuple[str, ...]], bool] = {}
        self.all = [Sentences(table.productions, root) for root in table.roots]

    def sentences(
        self, wanted: set[Production]
    ) -> Iterator[tuple[int, Production, list[str]]]:
        """Each after its first state, and the production that it was made to have."""
        targets = [
            (state, production)
            for state, sentences in enumerate(self.all)
            for production in sentences.productions
            if production in wanted
        ]
        tokens = 0
        for _, (state, production) in zip(range(_TRIES * len(targets)), cycle(targets)):
            sentence = self.all[state].using(production)
            tokens += len(sentence) + 1
            if tokens > _MAX_TOKENS:
                return
            yield state, production, sentence

    def shown(self, sentence: list[str]) -> str:
        return " ".join(self.terminals.table[key].shown for key in sentence)

    def lost_to_conflict(self) -> Diagnostic | None:
        conflicts = {c.reduced: c for c in reversed(self.table.conflicts)}
        lost = []
        for state, production, sentence in self.sentences(set(conflicts)):
            if not self.is_accepted(state, sentence):
                lost.append((sentence, conflicts[production]))
        if not lost:
            return None
        sentence, conflict = min(lost, key=lambda each: len(each[0]))
        return lark_differs(
            f"descant accepts {self.shown(sentence)}, which Lark's LALR parser rejects "
            "because of how it resolves the grammar's conflicts",
            conflict.reduced.position,
            "rewrite the rules so that they have no conflict",
            _TO_EARLEY,
        )

    def is_accepted(self, state: int, sentence: list[str]) -> bool:
        stack: list[int] | None = [state]
        for key in (*sentence, END):
            stack = stack and self.table.after(stack, key)
        return bool(stack)

    def lost_to_lexer(self) -> Diagnostic | None:
        threats = self.threats()
        of = self.table.productions.of
        wanted = {p for rule in of for p in of[rule] if threats.keys() & p.symbols}
        for state, _, sentence in self.sentences(wanted):
            stack = [state]
            for index, key in enumerate(sentence):
                for threat in threats.get(key, ()):
                    if self.strikes(threat, stack, sentence[index + 1 :]):
                        return self.theft(sentence[:index], threat)
                if not (stack := self.table.after(stack, key) or []):
                    break
        return None

    def strikes(self, threat: _Threat, stack: list[int], following: list[str]) -> bool:
        """Whether Lark's lexer tries the thief in this place, where it is an error."""
        thief = threat.thief
        if thief.key not in self.table.expected[stack[-1]]:
            return False
        if self.table.after(stack, thief.key):
            return False
        if not threat.needs_more:
            return True
        question = threat, tuple(following[:_OVERRUN])
        if question not in self.overruns:
            keys = following[:_OVERRUN]
            self.overruns[question] = self.rivals.can_overrun(
                threat.victim, thief, keys
            )
        return self.overruns[question]

    def threats(self) -> dict[str, list[_Threat]]:
        """By the key of the victim."""
        found = []
        states = set(self.table.expected)
        for early, late in self.rivals.pairs():
            if not any({early.key, late.key} <= state for state in states):
                continue
            outcome = self.rivals.contest(early, late)
            if self.rivals.is_keyword(late, early):
                found += [_Threat(late, early, False), _Threat(early, late, True)]
            elif outcome.tie or outcome.second_longer:
                found.append(_Threat(early, late, False))
            elif outcome.first_longer:
                found.append(_Threat(early, late, True))
        by_victim: dict[str, list[_Threat]] = {}
        for threat in found:
            by_victim.setdefault(threat.victim.key, []).append(threat)
        return by_victim

    def theft(self, before: list[str], threat: _Threat) -> Diagnostic:
        wanted, taken = threat.victim, threat.thief
        return lark_differs(
            f"after {self.shown(before)}, Lark's lexer can take {wanted.shown} for "
            f"{taken.shown}, which can't come there; descant accepts such a text",
            taken.position,
            "make the two terminals match different texts",
        )

"""Checks descant's choice among terminals against that of Lark's lexers, on sample texts."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple

from ...diagnostics import Diagnostic
from ...grammar.notation import quote
from .caveats import lark_differs
from .contests import Competitors
from .terminals import Terminal
from .tokens import Ranking


class _Match(NamedTuple):
    terminal: Terminal
    text: str


def lexer_caveats(
    rivals: Competitors,
    states: Collection[frozenset[str]],
    ranking: Ranking,
) -> Iterator[Diagnostic]:
    """`states` are the sets of terminals that compete.

    `ranking` lacks those that occur only in rules that match no input. Lark still tries them.
    """
    lexer = _Lexer(rivals)
    near: dict[str, dict[str, Terminal]] = {}
    for early, late in rivals.pairs():
        near.setdefault(early.key, {early.key: early})[late.key] = late
        near.setdefault(late.key, {late.key: late})[early.key] = early
    for early, late in rivals.pairs():
        together = [state for state in states if {early.key, late.key} <= state]
        for text in rivals.sample_texts(early, late) if together else ():
            others = sorted(near[early.key].values(), key=lambda t: t.order)
            matches = lexer.matches(others, text)
            keys = {match.terminal.key for match in matches}
            for competing in sorted({state & keys for state in together}, key=sorted):
                field = [m for m in matches if m.terminal.key in competing]
                ranked = [m for m in field if m.terminal.key in ranking.ranks]
                if len(field) < 2 or not ranked:
                    continue
                theirs = lexer.choice(field)
                ours = min(
                    ranked,
                    key=lambda m: (
                        -ranking.levels[m.terminal.key],
                        -len(m.text),
                        ranking.ranks[m.terminal.key],
                    ),
                )
                if ours != theirs:
                    yield _caveat(text, ours, theirs)
                    return


def _caveat(text: str, ours: _Match, theirs: _Match) -> Diagnostic:
    return lark_differs(
        f"at {quote(text)}, Lark reads {quote(theirs.text)} as {theirs.terminal.shown}, "
        f"but descant reads {quote(ours.text)} as {ours.terminal.shown}",
        ours.terminal.position,
        "give the terminal that should win a higher priority, as in NAME.2",
    )


class _Lexer:
    def __init__(self, rivals: Competitors) -> None:
        self.rivals = rivals

    def matches(self, terminals: list[Terminal], text: str) -> list[_Match]:
        found = (
            (terminal, self.rivals.match(terminal, text)) for terminal in terminals
        )
        return [_Match(terminal, match) for terminal, match in found if match]

    def choice(self, field: list[_Match]) -> _Match:
        """The first in Lark's order, but a keyword is found through its host."""
        for first in field:
            if not any(self.hides(host.terminal, first.terminal) for host in field):
                break
        for other in field:
            if other.text == first.text and self.hosts(first.terminal, other.terminal):
                return other
        return first

    def hosts(self, host: Terminal, keyword: Terminal) -> bool:
        assert host.piece and keyword.piece
        string = keyword.piece.string
        if not string or host.piece.string or host.priority != keyword.priority:
            return False
        return self.rivals.match(host, string.text) == string.text

    def hides(self, host: Terminal, keyword: Terminal) -> bool:
        """Whether the keyword isn't tried at all beside this host."""
        assert host.piece and keyword.piece
        has_its_flags = set(keyword.piece.flags) <= set(host.piece.flags)
        return has_its_flags and self.hosts(host, keyword)

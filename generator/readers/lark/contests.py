"""Which terminals can match at one place, and how their matches compare there."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...grammar.model import Grammar, TokenRef, walk_rule
from ...regex.automata import ACCEPT, Automaton, State, always_loses, overlapping
from ...regex.charsets import CharPartition
from ...regex.patterns import char_sets
from ...regex.unicode import class_set
from .terminals import Terminal, Terminals


def used_terminals(grammar: Grammar, terminals: Terminals) -> list[Terminal]:
    """In order of definition. Lark forgets the others, and so do we."""
    exprs = [*grammar.skip, *(e for rule in grammar.rules for e in walk_rule(rule))]
    if layout := grammar.indentation:
        exprs += layout.terminals
    used = {expr.name for expr in exprs if isinstance(expr, TokenRef)}
    used |= terminals.wanted
    return [terminal for key, terminal in terminals.table.items() if key in used]


class Competitors:
    """`members` are the terminals that have a sound pattern, in Lark's order."""

    def __init__(self, terminals: list[Terminal]) -> None:
        patterns = {
            terminal.key: terminal.piece.pattern
            for terminal in terminals
            if terminal.piece and terminal.piece.pattern
        }
        sets = char_sets(*patterns.values())
        self.alphabet = alphabet = CharPartition([*sets, class_set("w", False)])
        self.automata = {key: Automaton(p, alphabet) for key, p in patterns.items()}
        self.members = sorted(
            (terminal for terminal in terminals if terminal.key in patterns),
            key=lambda terminal: terminal.order,
        )

    def pairs(self) -> Iterator[tuple[Terminal, Terminal]]:
        """Those that may match at one place, the earlier first."""
        automata = [self.automata[terminal.key] for terminal in self.members]
        strings = (member.piece and member.piece.string for member in self.members)
        texts = [s.text.lower() if s and s.text.isascii() else "" for s in strings]
        for early, late in overlapping([a.opening(a.start) for a in automata]):
            one, other = texts[early], texts[late]
            if one.startswith(other) or other.startswith(one):
                yield self.members[early], self.members[late]

    def covers(self, wide: Terminal, narrow: Terminal) -> bool:
        """Whether each match of `narrow` is one of `wide`, if lookarounds hold."""
        return always_loses(self.automata[narrow.key], [self.automata[wide.key]], [])

    def matches(self, terminal: Terminal, text: str) -> bool:
        return any(ACCEPT in state for state in self._after(terminal, text))

    def word_starts(self) -> dict[str, str]:
        """The strings, by key, that start a longer word which another terminal matches."""
        letters = self.alphabet.mask(class_set("w", False))
        found = {}
        for pair in self.pairs():
            for word, other in (pair, pair[::-1]):
                string = word.piece and word.piece.string
                if string and re.fullmatch(r"\w+", string.text):
                    states = self._after(other, string.text)
                    if self.automata[other.key].can_go_on(states, letters):
                        found[word.key] = string.text
        return found

    def _after(self, terminal: Terminal, text: str) -> set[State]:
        masks = (self.alphabet.mask_of(ord(char)) for char in text)
        return self.automata[terminal.key].after(masks)

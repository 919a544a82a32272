"""Which terminals can match at one place, and how their matches compare there."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import reduce
from itertools import islice, product
from operator import or_
from typing import NamedTuple

from ...grammar.model import Grammar, TokenRef, walk_rule
from ...regex.automata import (
    ACCEPT,
    BUDGET,
    Automaton,
    Contest,
    State,
    always_loses,
    contest,
    overlapping,
)
from ...regex.charsets import CharPartition, intersection
from ...regex.patterns import char_sets
from ...regex.unicode import class_set
from ...regex.writer import write_regex
from .terminals import Terminal, Terminals

_SAMPLED_PLACES = 60
_SAMPLED_CLASSES = 3
_ODD_CASES = frozenset("\u0130\u0131\u017f\u212a")  # `re` pairs them with ASCII letters


def used_terminals(grammar: Grammar, terminals: Terminals) -> list[Terminal]:
    """In order of definition. Lark forgets the others, and so do we."""
    exprs = [*grammar.skip, *(e for rule in grammar.rules for e in walk_rule(rule))]
    if layout := grammar.indentation:
        exprs += layout.terminals
    used = {expr.name for expr in exprs if isinstance(expr, TokenRef)}
    used |= terminals.wanted
    return [terminal for key, terminal in terminals.table.items() if key in used]


class _Place(NamedTuple):
    """The states of two automata after one text, and whether each has matched by then."""

    one: State
    other: State
    one_matched: bool
    other_matched: bool


def _bits(mask: int) -> list[int]:
    """The first few, each as a mask."""
    bits: list[int] = []
    while mask and len(bits) < _SAMPLED_CLASSES:
        bits.append(mask & -mask)
        mask ^= bits[-1]
    return bits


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
        self._regexes: dict[str, re.Pattern[str]] = {}
        self._examples: dict[int, str] = {}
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

    def contest(self, one: Terminal, other: Terminal) -> Contest:
        return contest(self.automata[one.key], self.automata[other.key])

    def match(self, terminal: Terminal, text: str) -> str | None:
        """What it matches at the start of the text."""
        if terminal.key not in self._regexes:
            pattern = self.automata[terminal.key].pattern
            self._regexes[terminal.key] = re.compile(write_regex(pattern))
        match = self._regexes[terminal.key].match(text)
        return match[0] if match else None

    def covers(self, wide: Terminal, narrow: Terminal) -> bool:
        """Whether each match of `narrow` is one of `wide`, if lookarounds hold."""
        return always_loses(self.automata[narrow.key], [self.automata[wide.key]], [])

    def is_keyword(self, keyword: Terminal, host: Terminal) -> bool:
        """Whether it is a string that the regex `host` matches, at the same priority."""
        assert keyword.piece and host.piece
        string = keyword.piece.string
        if not string or host.piece.string or host.priority != keyword.priority:
            return False
        return any(ACCEPT in state for state in self._after(host, string.text))

    def has_word_starts(self) -> bool:
        """Whether a string is the front of a longer word that another terminal matches."""
        letters = self.alphabet.mask(class_set("w", False))
        for pair in self.pairs():
            for word, other in (pair, pair[::-1]):
                string = word.piece and word.piece.string
                if string and re.fullmatch(r"\w+", string.text):
                    states = self._after(other, string.text)
                    if self.automata[other.key].can_go_on(states, letters):
                        return True
        return False

    def characters(self, terminal: Terminal) -> int:
        """The mask of all that its matches can hold."""
        return reduce(
            or_, (node.mask or 0 for node in self.automata[terminal.key].nodes)
        )

    def beyond(self, short: Terminal, long: Terminal) -> int:
        """The mask of what `long` can go on with, where the match of `short` ends."""
        one, other = self.automata[short.key], self.automata[long.key]
        found = 0
        for count, (place, _) in enumerate(self._places(short, long)):
            if count == BUDGET:
                return self.alphabet.everything
            if ACCEPT in place.one:
                longer = sum(m for m, to in one.moves(place.one) if ACCEPT in to)
                found |= other.reads(place.other) & ~(longer if one.exact else 0)
        return found

    def can_overrun(
        self, short: Terminal, long: Terminal, following: list[str]
    ) -> bool:
        """Whether `long` can match all of `short` and a part of the terminals after it."""
        own = self.automata[long.key]
        places = islice(self._places(short, long), _SAMPLED_PLACES)
        states = {place.other for place, _ in places if ACCEPT in place.one}
        for key in following:
            if key not in self.automata:
                break
            automaton = self.automata[key]
            pending = [(state, automaton.start) for state in states]
            seen, states = set(pending), set()
            for state, inner in islice(pending, BUDGET):
                if ACCEPT in inner:
                    states.add(state)
                moves = product(own.moves(state), automaton.moves(inner))
                for (mask, after), (other_mask, inner_after) in moves:
                    if mask & other_mask and ACCEPT in after:
                        return True
                    if mask & other_mask and (after, inner_after) not in seen:
                        seen.add((after, inner_after))
                        pending.append((after, inner_after))
        return False

    def sample_texts(self, one: Terminal, other: Terminal) -> list[str]:
        """Short texts at which both match, and one of the matches is all of the text."""
        texts = [
            text
            for place, text in islice(self._places(one, other), _SAMPLED_PLACES)
            if place.one_matched and place.other_matched
            if ACCEPT in place.one or ACCEPT in place.other
        ]
        return [text for text in texts if not _ODD_CASES.intersection(text)]

    def _places(self, one: Terminal, other: Terminal) -> Iterator[tuple[_Place, str]]:
        """Breadth first: where the texts that both may match lead, with one such text."""
        first, second = self.automata[one.key], self.automata[other.key]
        places = [(_Place(first.start, second.start, False, False), "")]
        seen = set()
        for place, text in places:
            yield place, text
            moves = product(
                self._moves(first, place.one, place.one_matched),
                self._moves(second, place.other, place.other_matched),
            )
            for (mask, a), (other_mask, b) in moves:
                after = _Place(
                    a,
                    b,
                    place.one_matched or ACCEPT in a,
                    place.other_matched or ACCEPT in b,
                )
                # Each class of characters counts, as a third terminal may tell them apart.
                for bit in _bits(mask & other_mask):
                    if (after, bit) not in seen and (a or b):
                        seen.add((after, bit))
                        places.append((after, text + self._example(bit)))

    def _moves(
        self, automaton: Automaton, state: State, has_matched: bool
    ) -> list[tuple[int, State]]:
        """Once it has matched, any character may follow."""
        moves = automaton.moves(state)
        if not has_matched:
            return moves
        return [*moves, (self.alphabet.everything & ~automaton.reads(state), ())]

    def _example(self, bit: int) -> str:
        if bit not in self._examples:
            chars = self.alphabet.chars(bit)
            visible = intersection(chars, (ord("!"), ord("~") + 1))
            self._examples[bit] = chr((visible or chars)[0])
        return self._examples[bit]

    def _after(self, terminal: Terminal, text: str) -> set[State]:
        masks = (self.alphabet.mask_of(ord(char)) for char in text)
        return self.automata[terminal.key].after(masks)

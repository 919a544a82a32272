"""All the tokens that are scanned, each with its matcher and its rank in a tie."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

from ..grammar.model import MAIN_MODE, Grammar, Literal, TokenDef
from ..grammar.vocabulary import Vocabulary
from ..regex import charsets, unicode
from ..regex.automata import Automaton, Opening
from ..regex.charsets import CharPartition
from ..regex.patterns import NOTHING, Pattern, char_sets
from .longest import Matcher, matcher_for
from .translation import Translation, translate

LINE_ENDS = charsets.of_text("\r\n")


@dataclass(frozen=True, eq=False)
class Entry:
    """Of two matches of one length, that of the lower `rank` wins."""

    definition: TokenDef
    pattern: Pattern
    matcher: Matcher
    rank: int

    @property
    def kind(self) -> str:
        return self.definition.name

    @property
    def priority(self) -> int:
        return self.definition.priority

    @property
    def automaton(self) -> Automaton:
        return self.matcher.automaton

    @cached_property
    def opening(self) -> Opening:
        return self.automaton.opening(self.automaton.start)


@dataclass(frozen=True)
class Lexicon:
    """`entries` is in order of rank. It lacks the tokens that can't match."""

    translation: Translation
    alphabet: CharPartition
    entries: list[Entry]

    @property
    def modes(self) -> dict[str, list[Entry]]:
        modes: dict[str, list[Entry]] = {MAIN_MODE: []}
        for entry in self.entries:
            for mode in dict.fromkeys(entry.definition.modes):
                modes.setdefault(mode, []).append(entry)
        return modes


def lexicon_of(grammar: Grammar, vocabulary: Vocabulary) -> Lexicon:
    """Positions in the result may be those of an equal grammar, so don't report them."""
    return _lexicon(grammar.tokens, tuple(vocabulary.tokens.values()))


@lru_cache(maxsize=1)  # checking and planning both need it
def _lexicon(named: tuple[TokenDef, ...], scanned: tuple[TokenDef, ...]) -> Lexicon:
    translation = translate(named, scanned)
    patterns = [*translation.tokens.values(), *translation.recursive.values()]
    sets = char_sets(*patterns)
    alphabet = CharPartition(
        [*sets, unicode.class_set("w", False), charsets.BEYOND_ASCII, LINE_ENDS]
    )
    entries: list[Entry] = []
    for token in sorted(
        scanned, key=lambda t: (-t.priority, not isinstance(t.pattern, Literal))
    ):
        pattern = translation.tokens.get(token.name, NOTHING)
        if pattern != NOTHING:
            matcher = matcher_for(pattern, alphabet, translation.recursive)
            if matcher.automaton.first:
                entries.append(Entry(token, pattern, matcher, len(entries)))
    return Lexicon(translation, alphabet, entries)

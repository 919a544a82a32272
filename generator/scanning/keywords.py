"""Finds the tokens that need no pattern, because a name token matches wherever they do."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from ..grammar.model import Grammar, Literal
from ..grammar.vocabulary import Vocabulary
from ..regex import charsets, unicode
from ..regex.automata import ACCEPT, contest, overlapping
from ..regex.charsets import CharPartition
from ..regex.patterns import Branches, Chars, Pattern, Series
from ..regex.writer import write_regex
from .lexicon import Entry, Lexicon, lexicon_of


class _Word(NamedTuple):
    text: str  # in lower case, if `any_case`
    any_case: bool
    masks: tuple[int, ...]


@dataclass
class Keywords:
    """Tables from text to kind, to be consulted when one of `hosts` has won."""

    exact: dict[str, str] = field(default_factory=dict)
    any_case: dict[str, str] = field(default_factory=dict)
    hosts: set[Entry] = field(default_factory=set)
    entries: set[Entry] = field(default_factory=set)


def find_keywords(
    entries: list[Entry], alphabet: CharPartition, contextual: bool
) -> Keywords:
    spelled = {entry: _words(entry.pattern, alphabet) for entry in entries}
    others = [entry for entry in entries if not spelled[entry]]
    alike: dict[str, list[tuple[Entry, _Word]]] = defaultdict(list)
    for entry, words in spelled.items():
        for word in words:
            alike[_ascii_lower(word.text)].append((entry, word))
    found = Keywords()
    for entry, words in spelled.items():
        shared = any(
            other is not entry and (word.any_case or twin.any_case or word == twin)
            for word in words
            for other, twin in alike[_ascii_lower(word.text)]
        )
        hosts = [_hosts(entry, word, others, contextual) for word in words]
        if not words or not all(hosts) or shared:
            continue
        if not contextual or _stands_alone(entry, words, entries):
            found.entries.add(entry)
            found.hosts.update(*hosts)
            for word in words:
                table = found.any_case if word.any_case else found.exact
                table[word.text] = entry.kind
    return found


def _stands_alone(keyword: Entry, words: list[_Word], entries: list[Entry]) -> bool:
    """Whether a look-up is also right where the keyword is expected but its hosts aren't.

    It must be a literal word, and no priority may overrule the longest match against it.
    """
    is_literal = isinstance(keyword.definition.pattern, Literal)
    if not is_literal or not re.fullmatch(r"\w+", words[0].text, re.ASCII):
        return False
    for other in entries:
        overlaps = other.automaton.first & keyword.automaton.first
        if overlaps and other.priority != keyword.priority:
            outcome = contest(keyword.automaton, other.automaton)
            if other.priority > keyword.priority:
                overrules = outcome.first_longer or outcome.tie
            else:
                overrules = outcome.second_longer
            if overrules:
                return False
    return True


def _hosts(
    keyword: Entry, word: _Word, others: list[Entry], contextual: bool
) -> list[Entry]:
    """The tokens that can win with just this word, if a look-up after them is right."""
    hosts = []
    covered = False
    for other in others:
        automaton = other.automaton
        if automaton.first & word.masks[0]:
            states = automaton.after(word.masks)
            if any(ACCEPT in state for state in states):
                if other.rank < keyword.rank:
                    return []
                if covered and not contextual and other.priority <= keyword.priority:
                    continue  # an earlier host always beats it
                hosts.append(other)
                covered |= (
                    automaton.exact
                    and other.priority == keyword.priority
                    and all(ACCEPT in state and len(state) > 1 for state in states)
                )
    return hosts if covered else []


def _words(pattern: Pattern, alphabet: CharPartition) -> list[_Word]:
    """The pattern as a list of words, or an empty one if it is more than that."""
    options: tuple[Pattern, ...] = (pattern,)
    if isinstance(pattern, Branches) and not pattern.ordered:
        options = pattern.items
    words = []
    for option in options:
        items = option.items if isinstance(option, Series) else (option,)
        sets = [item.chars for item in items if isinstance(item, Chars)]
        if len(sets) < len(items):
            return []
        text = "".join(chr(chars[-1] - 1) for chars in sets)
        exact = [charsets.single(ord(char)) for char in text]
        any_case = sets != exact
        if any_case and not (
            text.isascii() and sets == [unicode.any_case(c, True) for c in exact]
        ):
            return []
        words.append(_Word(text, any_case, tuple(map(alphabet.mask, sets))))
    return words


def _ascii_lower(text: str) -> str:
    return text.lower() if text.isascii() else text


def longer_words(lexicon: Lexicon, entries: list[Entry]) -> dict[str, tuple[str, ...]]:
    """For each literal made of word characters, the tokens that may match a longer word."""
    alphabet = lexicon.alphabet
    letters = alphabet.mask(unicode.class_set("w", False))
    found = {}
    near: list[list[int]] = [[] for _ in entries]
    for one, another in overlapping([entry.opening for entry in entries]):
        near[one].append(another)
        near[another].append(one)
    for entry, indexes in zip(entries, near, strict=True):
        if isinstance(entry.definition.pattern, Literal):
            masks = [node.mask for node in entry.automaton.nodes[::-1] if node.mask]
            if all(mask & letters for mask in masks):
                found[entry.kind] = tuple(
                    other.kind
                    for other in (entries[index] for index in sorted(indexes))
                    if set(other.definition.modes) & set(entry.definition.modes)
                    and other.automaton.can_go_on(other.automaton.after(masks), letters)
                )
    return {kind: others for kind, others in found.items() if others}


def soft_keywords(grammar: Grammar, vocabulary: Vocabulary) -> dict[str, str]:
    """For each `%soft` keyword, the kind of the token that would match it otherwise."""
    found = {}
    for kind in map(vocabulary.kind, grammar.soft):
        if literal := vocabulary.literal(kind):
            modes = set(vocabulary.tokens[kind].modes)
            for entry in lexicon_of(grammar, vocabulary).entries:
                token = entry.definition
                name = token.emitted_kind
                if (
                    not isinstance(token.pattern, Literal)
                    and not vocabulary.skipped & {name, token.name}
                    and modes.intersection(token.modes)
                    and not entry.matcher.steps
                    and _matches(entry.matcher.pattern, literal.text)
                ):
                    found[kind] = name
                    break
    return found


def _matches(pattern: Pattern, text: str) -> bool:
    match = re.match(write_regex(pattern), text)
    return match is not None and match.end() == len(text)

"""Texts that one grammar should accept, chosen to bring out how it differs from another.

Each source of texts is finite and has a fixed order, so a comparison can be repeated.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from random import Random
from typing import NamedTuple

from ..grammar.model import Alternative
from ..graphs import reachable
from ..options import Options
from ..pipeline import Analysis
from ..sentences import Speller
from ..sentences.bnf import Construct, Production, parts, productions_of
from ..sentences.building import Builder, Sentence, Slot
from ..sentences.chance import pick
from ..sentences.examples import example, telling_characters, variations
from ..sentences.scanner import TokenRule
from ..trial import TrialParser

_TEXTS_PER_TOKEN = 300
_ENUMERATION_STEPS = 12_000


class Candidate(NamedTuple):
    """`cause` holds the edits that the text touches, so that each can get one example."""

    text: str
    tokens: int
    cause: frozenset[Hashable]


@dataclass(frozen=True)
class _TokenEdit:
    name: str


class _Shape(NamedTuple):
    """What a production looks like in any version, and how its alternative ends."""

    symbols: Hashable
    ending: Alternative | None


class Version:
    """One of the two grammars."""

    def __init__(self, analysis: Analysis, options: Options) -> None:
        self.grammar = analysis.grammar
        self.parser = TrialParser(analysis.grammar, options, known=analysis)
        self.speller = Speller(analysis.grammar, analysis.vocabulary)
        self.rules = productions_of(analysis.grammar, analysis.vocabulary)
        self.token_rules = {x.definition.name: x for x in self.speller.scanner.all}
        heads = reachable(self.rules.values(), parts)
        self.shapes = {p: self._shape(p) for head in heads for p in head.productions}

    def _shape(self, production: Production) -> _Shape:
        head = production.head
        body = tuple(
            symbol if isinstance(symbol, str) else (symbol.rule, symbol.construct)
            for symbol in production.body
        )
        ending = None
        if head.construct is Construct.RULE:
            alternative = self.grammar.rule[head.rule].alternatives[production.number]
            ending = replace(alternative, items=())
        return _Shape((head.rule, head.construct, body), ending)


class Candidates:
    """Sentences of `own` from `start`. `rescan` says that any token may scan otherwise."""

    def __init__(self, own: Version, other: Version, start: str, rescan: bool) -> None:
        self.own = own
        self.builder = Builder(own.rules[start], own.speller.spellable)
        theirs = set(other.shapes.values())
        self.edits = {
            p: shape.symbols for p, shape in own.shapes.items() if shape not in theirs
        }
        self.edited_rules = {
            name
            for name, rule in own.grammar.rule.items()
            if rule != other.grammar.rule.get(name)
        }
        self.edited_tokens = {
            name: [
                version.token_rules[name]
                for version in (own, other)
                if name in version.token_rules
            ]
            for name in {**own.token_rules, **other.token_rules}
            if _essence(own.token_rules.get(name))
            != _essence(other.token_rules.get(name))
        }
        self.suspects = dict(self.edited_tokens)
        if rescan:
            self.suspects = {
                **{n: [x] for n, x in own.token_rules.items()},
                **self.suspects,
            }

    @cached_property
    def characters(self) -> str:
        """From all suspects together, since an edit may also rename a token."""
        token_rules = (
            token_rule for pair in self.suspects.values() for token_rule in pair
        )
        return telling_characters(token_rule.pattern for token_rule in token_rules)

    def each_alternative(self) -> Iterator[Candidate]:
        for production in self.builder.productions:
            yield self.candidate(self.builder.through(production))

    def around_edits(self) -> Iterator[Candidate]:
        """Each production inside each other, where either is in an edited rule.

        This is what shows a change in grouping, or one that matters only in some places.
        """
        pairs = [
            (slot, inner)
            for inner in self.builder.productions
            for slot in self.builder.slots[inner.head]
            if {slot.production.head.rule, inner.head.rule} & self.edited_rules
        ]

        def unedited(pair: tuple[Slot, Production]) -> int:
            slot, inner = pair
            return sum(p not in self.edits for p in (slot.production, inner))

        pairs.sort(key=unedited)
        for slot, inner in pairs:
            yield self.candidate(self.builder.through(inner, [slot]))

    def token_texts(self) -> Iterator[Candidate]:
        """Texts of each edited token, wherever this grammar has a token that takes them."""
        sources = [
            self._uses(name, token_rules) for name, token_rules in self.suspects.items()
        ]
        # In turns, so that a limit on the total leaves no token out.
        while sources:
            turns = [(source, next(source, None)) for source in sources]
            sources = [source for source, found in turns if found]
            yield from (found for _, found in turns if found)

    def by_length(self) -> tuple[list[Sentence], int | None]:
        return self.builder.by_length(_ENUMERATION_STEPS)

    def at_random(self) -> Iterator[Candidate]:
        """Endless, unless there is no sentence at all."""
        rng, everything = Random(0), self.builder.productions
        edited = [p for p in everything if p.head.rule in self.edited_rules]
        choose = self.builder.at_random(rng)
        while everything:
            goal = pick(rng, edited if edited and rng.random() < 0.7 else everything)
            inside = self.builder.place_at_random(goal.head, rng)
            spare = pick(rng, (2, 4, 8, 16))
            yield self.candidate(self.builder.through(goal, inside, choose, spare), rng)

    def candidate(self, sentence: Sentence, rng: Random | None = None) -> Candidate:
        cause: set[Hashable] = {p.head.rule for p in sentence.productions}
        cause &= self.edited_rules
        cause.update(self.edits[p] for p in sentence.productions if p in self.edits)
        cause.update(_TokenEdit(k) for k in sentence.kinds if k in self.edited_tokens)
        text = self.own.speller.spell(sentence.kinds, rng)
        return Candidate(text, len(sentence.kinds), frozenset(cause))

    def _uses(self, name: str, versions: Sequence[TokenRule]) -> Iterator[Candidate]:
        speller, builder = self.own.speller, self.builder
        cause: frozenset[Hashable] = frozenset([_TokenEdit(name)])
        for text in self._texts(versions):
            for token_rule in speller.scanner.all:
                if token_rule.length(text) != len(text):
                    continue
                if token_rule.skipped:
                    yield from self._with_gap(text, cause)
                    continue
                slots = self.builder.slots.get(token_rule.kind, [])
                # A literal has one text, so it can be tried in more places.
                places = 20 if versions[0].is_literal else 2
                for slot in slots[:places]:
                    kinds = builder.through(slot.production).kinds
                    spelled = speller.spell(kinds, given={token_rule.kind: text})
                    yield Candidate(spelled, len(kinds), cause)

    def _texts(self, versions: Sequence[TokenRule]) -> list[str]:
        patterns = [token_rule.pattern for token_rule in versions]
        rng = Random(0)
        texts: list[str] = []
        for pattern in patterns:
            texts += islice(variations(pattern, self.characters), _TEXTS_PER_TOKEN)
        texts.sort(key=len)
        texts += (example(pattern, rng) for _ in range(30) for pattern in patterns)
        return [text for text in dict.fromkeys(texts) if text]

    def _with_gap(self, gap: str, cause: frozenset[Hashable]) -> Iterator[Candidate]:
        for production in self.builder.productions[:2]:
            kinds = self.builder.through(production).kinds
            text = self.own.speller.spell(kinds)
            for spelled in (text + gap, gap + text, text.replace(" ", gap, 1)):
                yield Candidate(spelled, len(kinds), cause)


def _essence(token_rule: TokenRule | None) -> object:
    """Its pattern has the fragments written out, so an edit to one of those shows."""
    if token_rule is None:
        return None
    return (
        token_rule.pattern,
        token_rule.skipped,
        replace(token_rule.definition, pattern=None),
    )

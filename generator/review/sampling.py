"""Seeded sentences that the generated parser accepts and that cover every alternative.

An alternative of a rule is covered once it shows in the parser's own tree of a sentence.
One of a group, and each side of a `?` or `*`, counts when an accepted sentence was built
through it.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from random import Random

from ..grammar.model import Alias, Rule
from ..graphs import reachable
from ..options import Options
from ..pipeline import Analysis
from ..sentences import Speller
from ..sentences.bnf import Construct, Nonterminal, Production, parts, productions_of
from ..sentences.building import Builder, Chooser, Sentence, Slot
from ..sentences.chance import pick
from ..trial import TrialParser

USUAL_COUNT = 10
_SPARE = 24  # tokens that a sentence may have beyond the fewest
_TRIES = 40
_PLAINEST_TRY = (
    6  # the shortest sentence in its plainest spelling; later ones are random
)


class Sampler:
    """Sentences of the grammar's first start."""

    def __init__(self, analysis: Analysis, options: Options, seed: int) -> None:
        grammar, vocabulary = analysis.grammar, analysis.vocabulary
        self._start = grammar.starts[0].name
        self._rng = Random(str(seed))  # as a number, -1 would be the same seed as 1
        tagged = replace(grammar, rules=tuple(map(_tagged, grammar.rules)))
        self._parser = TrialParser(tagged, options)
        self._speller = Speller(grammar, vocabulary)
        self._rules = productions_of(grammar, vocabulary)
        self._by_tag = {
            _tag(name, production.number): production
            for name, head in self._rules.items()
            for production in head.productions
        }
        self._builder = Builder(self._rules[self._start], self._speller.spellable)
        heads = reachable([self._builder.start], parts)
        self._uncovered = dict.fromkeys(p for head in heads for p in head.productions)
        self._wanted = dict.fromkeys(self._builder.productions)  # not yet given up on
        self._seen: dict[str, None] = {}

    def sentences(self, count: int | None) -> Iterator[str]:
        """`count` of them, or with None, as many as cover all and at least the usual.

        They repeat only when no new one turns up. There are none if none is found at all.
        """
        made = 0
        while self._wanted and (count is None or made < count):
            # With few sentences left, each has to cover more.
            crowding = 0 if count is None else 4 * len(self._wanted) // (count - made)
            text = self._cover(next(reversed(self._wanted)), _SPARE + crowding)
            if text is not None:
                made += 1
                yield text
        misses = 0
        total = USUAL_COUNT if count is None else count
        for _ in range(made, total):
            text = self._fresh() if misses < 5 else None
            misses = 0 if text is not None else misses + 1
            if text is not None:
                yield text
            elif count is not None and self._seen:
                yield pick(self._rng, list(self._seen))

    @property
    def is_done(self) -> bool:
        """Whether further sentences would cover no more."""
        return not self._wanted

    def uncovered(self) -> list[Production]:
        """The choices that no sentence so far has taken, in the order of the file."""
        choices = (p for p in self._uncovered if len(p.head.productions) > 1)
        return sorted(
            choices, key=lambda p: (p.position.source.name, p.position.offset)
        )

    def _cover(self, goal: Production, spare: int) -> str | None:
        """Tries ever plainer sentences, then other places for the goal."""
        for attempt in range(_TRIES):
            choose: Chooser
            inside: list[Slot] = []
            rng = self._rng if attempt != _PLAINEST_TRY else None
            if attempt <= _PLAINEST_TRY:
                room = spare >> attempt if attempt < 5 else 0
                others = (p for p in self._wanted if p is not goal)
                choose = _Steering(self._builder, others, room, self._rng).choose
            else:
                choose, room = self._builder.at_random(self._rng), attempt // 4
                inside = self._builder.place_at_random(goal.head, self._rng)
            sentence = self._builder.through(goal, inside, choose, room)
            text = self._speller.spell(sentence.kinds, rng)
            taken = self._taken(sentence, text)
            if goal in taken:
                for production in taken:
                    self._uncovered.pop(production, None)
                    self._wanted.pop(production, None)
                if text in self._seen:
                    return None
                self._seen[text] = None
                return text
        del self._wanted[goal]
        return None

    def _fresh(self) -> str | None:
        builder = self._builder
        if not builder.productions:
            return None
        for attempt in range(_TRIES):
            goal = pick(self._rng, builder.productions)
            spare = _SPARE >> attempt % 5
            sentence = builder.through(goal, (), builder.at_random(self._rng), spare)
            text = self._speller.spell(sentence.kinds, self._rng)
            if text not in self._seen and self._taken(sentence, text):
                self._seen[text] = None
                return text
        return None

    def _taken(self, sentence: Sentence, text: str) -> set[Production]:
        """The productions that the text covers; none if the parser rejects it."""
        tree = self._parser.parse(text, self._start)
        if tree is None:
            return set()
        taken = {
            p for p in sentence.productions if p.head.construct is not Construct.RULE
        }
        for node in tree.walk():
            if isinstance(node, self._parser.module.Node):
                taken.add(self._by_tag[node.rule])
        return taken


class _Steering:
    """Chooses productions so that one sentence takes in many of those that are wanted.

    A whole route to one is booked at once. Otherwise a left-recursive list would spend
    all the room on its length before the first item had been chosen.
    """

    def __init__(
        self, builder: Builder, wanted: Iterable[Production], room: int, rng: Random
    ) -> None:
        self.builder, self.wanted, self.room, self.rng = builder, set(wanted), room, rng
        self.booked: dict[Nonterminal, list[Production]] = defaultdict(list)
        self.spent: set[Nonterminal] = set()  # nothing wanted lies below these

    def choose(self, head: Nonterminal, spare: int) -> Production:
        if not self.booked[head]:
            route = self.route(head)
            cost = sum(map(self.builder.excess, route))
            if not route or cost > self.room:
                route = [self.builder.at_random(self.rng)(head, min(self.room, 2))]
            self.wanted.difference_update(route)
            for production in route:
                self.booked[production.head].append(production)
                self.room -= self.builder.excess(production)
        return self.booked[head].pop()

    def route(self, top: Nonterminal) -> list[Production]:
        """From the nearest wanted production up to `top`."""
        parents: dict[Nonterminal, Production | None] = {top: None}
        queue = deque([top])
        while queue:
            if (head := queue.popleft()) in self.spent:
                continue
            choices = self.builder.choices(head)
            if found := [p for p in choices if p in self.wanted]:
                route = [pick(self.rng, found)]
                while parent := parents[route[-1].head]:
                    route.append(parent)
                return route
            # Recursive ones first, so that a list makes room for further items.
            for production in sorted(choices, key=lambda p: head not in p.body):
                for symbol in production.body:
                    if isinstance(symbol, Nonterminal) and symbol not in parents:
                        parents[symbol] = production
                        queue.append(symbol)
        self.spent.update(parents)
        return []


def _tag(rule: str, alternative: int) -> str:
    return f"{alternative} {rule}"


def _tagged(rule: Rule) -> Rule:
    """Makes each alternative leave a node that says which it is."""
    alternatives = tuple(
        replace(alternative, result=Alias(_tag(rule.name, number)))
        for number, alternative in enumerate(rule.alternatives)
    )
    return replace(rule, alternatives=alternatives, collapse=False, splice=False)

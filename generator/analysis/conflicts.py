"""Conflicts in the author's terms, with an input and numbered fixes."""

from __future__ import annotations

from functools import cached_property

from ..diagnostics import Diagnostic, Note, error
from ..grammar import model
from ..grammar.model import Grammar
from ..grammar.notation import rule_name
from ..grammar.vocabulary import EOF, Vocabulary
from ..ir.steps import Fork, Origin
from ..sentences import Speller, derivations, show_derivations
from .advice import Adviser, Retry
from .decisions import Conflict, Decisions, distinct_conflicts
from .entrances import Blind
from .examples import Example, Examples, Kinds

# Examples take a search each, so only this many conflicts get one.
_WITH_EXAMPLES = 25


def report_conflicts(
    grammar: Grammar, vocabulary: Vocabulary, decisions: Decisions, k: int, retry: Retry
) -> list[Diagnostic]:
    adviser = Adviser(grammar, vocabulary, decisions, k, retry)
    reporter = _Reporter(grammar, vocabulary, decisions, adviser)
    return [
        reporter.report(copies, number < _WITH_EXAMPLES)
        for number, copies in enumerate(distinct_conflicts(decisions))
    ]


def _describe(origin: Origin) -> str:
    if not origin.skips:
        return origin.text
    if isinstance(origin.subject, model.Alternative):
        return f"ending {rule_name(origin.rule, plain=True)} here"
    return f"going past {origin.text}"


def _blind_guard(blind: Blind, first: Origin, second: Origin) -> Diagnostic:
    choice = f"this guard would have to choose between {_describe(first)} and {_describe(second)}"
    if blind.action:
        message = (
            f"{choice}, but an action before it may run only once the choice is made"
        )
        notes = [Note("this is the action", blind.action.position)]
        remedy = "let both choices get that action from one rule, at their start"
    else:
        message = (
            f"{choice}, but a label that it uses is built only once the choice is made"
        )
        notes = []
        remedy = "let both choices start with the same labelled item"
    notes.append(Note("the choice is made here", first.position))
    at = blind.guard.written.position
    move = "move the guard to the start of its choice, and look at token"
    return error("unsafe-guard", message, at, remedy, move, notes=notes)


class _Reporter:
    def __init__(
        self,
        grammar: Grammar,
        vocabulary: Vocabulary,
        decisions: Decisions,
        adviser: Adviser,
    ) -> None:
        self.grammar = grammar
        self.vocabulary = vocabulary
        self.network = decisions.network
        self.examples = Examples(decisions.network)
        self.adviser = adviser

    def report(self, copies: list[Conflict], with_example: bool) -> Diagnostic:
        conflict = copies[0]
        first, second = conflict.origins
        if conflict.blind:
            return _blind_guard(conflict.blind, first, second)
        token = conflict.overlap.kinds[0]
        bit = self.network.sets.alphabet.bit[token]
        fork = conflict.point.step
        assert isinstance(fork, Fork)
        indexes = (conflict.index, conflict.rival)
        bodies = [fork.branches[i].until_next_choice(fork.head) for i in indexes]
        starts = [self.network.sets.opening(body).first & bit for body in bodies]
        kind = "FIRST/FIRST" if all(starts) else "FIRST/FOLLOW"
        message = (
            f"{kind} conflict in rule {rule_name(first.rule, plain=True)}: on "
            f"{self.show((token,))} it can't choose between {_describe(first)} and "
            f"{_describe(second)}"
        )
        notes = []
        if second.position != first.position:
            notes.append(
                Note(f"the other choice is {_describe(second)}", second.position)
            )
        example = self.examples.of(conflict) if with_example else None
        ambiguity = example and self.ambiguity(example)
        if example:
            notes.append(Note(self.reach(example)))
        if ambiguity:
            notes.append(ambiguity)
        elif conflict.overlap.out_of_work:
            notes.append(Note("the search for longer lookahead reached its work limit"))
        sides = [conflict.point.next[index] for index in indexes]
        can_stop = sum(bool(side.passes & bit) for side in sides) == 1
        fixes = self.adviser.fixes(copies, can_stop, ambiguous=bool(ambiguity))
        return error("conflict", message, first.position, *fixes, notes=notes)

    def show(self, kinds: Kinds) -> str:
        return " ".join(map(self.vocabulary.show, kinds))

    def words(self, kinds: Kinds) -> str:
        """Tokens as an input could have them, but by name if their text wouldn't show."""
        texts = ["" if kind == EOF else self.speller.spell([kind]) for kind in kinds]
        return " ".join(
            text if text.split() == [text] else self.vocabulary.show(kind)
            for text, kind in zip(texts, kinds, strict=True)
        )

    @cached_property
    def speller(self) -> Speller:
        return Speller(self.grammar, self.vocabulary)

    def reach(self, example: Example) -> str:
        text = f"{self.words(example.before)} • {self.words(example.next)}".strip()
        return f"both choices fit this input at the •:\n  {text}"

    def ambiguity(self, example: Example) -> Note | None:
        if example.sentence is None:
            return None
        grammar, vocabulary = self.grammar, self.vocabulary
        trees = derivations(grammar, vocabulary, example.start, example.sentence)
        if len(trees) < 2:
            return None
        first, second = show_derivations(trees[:2], vocabulary)
        sentence = self.words(example.sentence) or "(the empty input)"
        return Note(
            f"the grammar is ambiguous; this sentence has two trees:\n  {sentence}\n"
            f"  1: {first}\n  2: {second}"
        )

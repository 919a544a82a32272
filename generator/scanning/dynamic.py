"""The scanner of a grammar whose chart picks the tokens: a pattern for each, and no stages."""

from __future__ import annotations

from ..grammar.model import MAIN_MODE, Grammar
from ..grammar.vocabulary import Vocabulary
from .closers import find_closers
from .first_characters import starting_with
from .keywords import longer_words
from .lexicon import lexicon_of
from .plan import Mode, ScannerPlan
from .planner import written_patterns
from .stand_ins import find_stand_ins


def plan_dynamic_scanner(grammar: Grammar, vocabulary: Vocabulary) -> ScannerPlan:
    lexicon = lexicon_of(grammar, vocabulary)
    entries = lexicon.entries
    recursive = list(lexicon.translation.recursive.values())
    stand_ins = find_stand_ins(entries, recursive, grammar.contextual)
    closers = find_closers(entries)
    return ScannerPlan(
        looks_ahead=True,
        patterns=written_patterns(entries, stand_ins, closers),
        closers=tuple(dict.fromkeys(closers.values())),
        modes=(Mode(MAIN_MODE, tuple(entry.kind for entry in entries), {}, {}),),
        starting_with=starting_with(entries, lexicon.alphabet),
        ignored=tuple(e.kind for e in entries if e.kind in vocabulary.skipped),
        character_classes=stand_ins.edges,
        priorities={e.kind: e.priority for e in entries if e.priority},
        programs={e.kind: e.matcher.steps for e in entries if e.matcher.steps},
        longer_words=(
            longer_words(lexicon, entries) if grammar.keeps_words_whole else {}
        ),
        dynamic=tuple(map(vocabulary.kind, grammar.dynamic_tokens)),
    )

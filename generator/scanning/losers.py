"""Finds the tokens that can never win."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping

from ..diagnostics import Diagnostic, Note, warning
from ..grammar.model import Grammar
from ..grammar.vocabulary import Vocabulary
from ..regex.automata import always_loses, contest, overlapping
from .lexicon import Entry, lexicon_of

# For each kind, and each place where a rule reads it, the kinds that are always allowed.
Company = Mapping[str, Collection[frozenset[str]]]


def losers(
    grammar: Grammar, vocabulary: Vocabulary, company: Company | None = None
) -> Iterator[Diagnostic]:
    """Under `%contextual`, only skipped tokens and the `company` are sure to compete."""
    if grammar.all_dynamic:
        return
    dynamic = set(map(vocabulary.kind, grammar.dynamic_tokens))
    winners: dict[Entry, list[Entry]] = {}
    hopeful: set[Entry] = set()
    for entries in lexicon_of(grammar, vocabulary).modes.values():
        better: list[list[Entry]] = [[] for _ in entries]
        for early, late in overlapping([entry.opening for entry in entries]):
            if entries[early].automaton.exact:
                better[late].append(entries[early])
        for entry, rivals in zip(entries, better, strict=True):
            fields = [rivals]
            if grammar.contextual:
                fields = _in_context(entry, rivals, vocabulary, company or {})
            if all(field and _loses(entry, field) for field in fields):
                beaten_by = {rival for field in fields for rival in field}
                winners.setdefault(entry, sorted(beaten_by, key=lambda r: r.rank))
            else:
                hopeful.add(entry)
    for entry, rivals in winners.items():
        if entry not in hopeful and entry.kind not in dynamic:
            yield _never_wins(entry, rivals, vocabulary, grammar.contextual)


def _in_context(
    entry: Entry, rivals: list[Entry], vocabulary: Vocabulary, company: Company
) -> list[list[Entry]]:
    """The rivals at each place that reads the token."""
    places = company.get(entry.definition.emitted_kind) or [frozenset()]
    if entry.definition.more or entry.definition.emitted_kind in vocabulary.skipped:
        places = [frozenset()]
    fields = (
        tuple(
            rival
            for rival in rivals
            if rival.kind in vocabulary.skipped
            or rival.definition.emitted_kind in allowed
        )
        for allowed in places
    )
    return [list(field) for field in dict.fromkeys(fields)]


def _loses(entry: Entry, rivals: list[Entry]) -> bool:
    return always_loses(
        entry.automaton,
        [rival.automaton for rival in rivals if rival.priority == entry.priority],
        [rival.automaton for rival in rivals if rival.priority > entry.priority],
    )


def _never_wins(
    entry: Entry, rivals: list[Entry], vocabulary: Vocabulary, contextual: bool
) -> Diagnostic:
    alone = [rival for rival in rivals if _loses(entry, [rival])]
    blamed = alone[:1] or [
        rival for rival in rivals if any(contest(rival.automaton, entry.automaton))
    ]
    shown = vocabulary.show(entry.kind)
    if any(rival.priority > entry.priority for rival in blamed):
        remedies = [f"give {shown} a `%priority` as high as the other's"]
    elif any(vocabulary.literal(rival.kind) for rival in blamed):
        remedies = [f"remove {shown}, and use a rule in its place"]
    else:
        remedies = [f"define {shown} first, since a tie goes to the earlier definition"]
    skipped = [rival for rival in rivals if rival.kind in vocabulary.skipped]
    if entry.kind not in vocabulary.skipped and not _loses(entry, skipped):
        if contextual:
            remedies = [
                "use one token for both, as the rules always allow them together",
                f"write `%dynamic {shown}`, to try it even where it loses",
            ]
        else:
            remedies.append(
                "add `%contextual`, if the grammar never allows both at once"
            )
    return warning(
        "token-never-wins",
        f"{shown} can never win: another token takes whatever it matches",
        vocabulary.tokens[entry.kind].position,
        *remedies,
        notes=[
            Note(
                f"it loses to {vocabulary.show(rival.kind)}",
                vocabulary.tokens[rival.kind].position,
            )
            for rival in blamed[:3]
        ],
    )

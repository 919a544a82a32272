"""Plans the scanner of a grammar whose tokens have passed their checks."""

from __future__ import annotations

import re

from ..grammar.model import Grammar, TokenDef
from ..grammar.vocabulary import Vocabulary
from ..regex.patterns import Group, walk
from ..regex.writer import any_run_of, write_regex
from .competition import Competition
from .keywords import Keywords, find_keywords, longer_words, soft_keywords
from .lexicon import Entry, lexicon_of
from .plan import Layout, Mode, ScannerPlan
from .stand_ins import StandIns, find_stand_ins


def plan_scanner(
    grammar: Grammar, vocabulary: Vocabulary, looks_ahead: bool
) -> ScannerPlan:
    lexicon = lexicon_of(grammar, vocabulary)
    tokens = [entry.definition for entry in lexicon.entries]
    members = lexicon.modes
    for change in (change for token in tokens for change in token.mode_changes):
        if change.mode:
            members.setdefault(change.mode, [])
    # Under %contextual a keyword may compete without its name token, so it needs a pattern.
    keywords = {
        mode: find_keywords([] if grammar.contextual else entries, lexicon.alphabet)
        for mode, entries in members.items()
    }
    fields = {
        mode: [entry for entry in entries if entry not in keywords[mode].entries]
        for mode, entries in members.items()
    }
    competition = Competition(fields.values())
    skipped = _giving(vocabulary.skipped, tokens)
    comments = _giving(frozenset(map(vocabulary.kind, grammar.comments)), tokens)
    hosts = {host for found in keywords.values() for host in found.hosts}
    silent = set(skipped) - set(comments) - {host.kind for host in hosts}
    joining = _joining_modes(tokens, set(members))
    stand_ins = find_stand_ins(
        competition.order, [*lexicon.translation.recursive.values()], grammar.contextual
    )
    modes = [
        _mode(
            name,
            field,
            competition,
            keywords[name],
            set() if name in joining else silent,
            stand_ins,
        )
        for name, field in fields.items()
    ]
    tried = {kind for mode in modes for kind in mode.kinds}
    entries = [entry for entry in competition.order if entry.kind in tried]
    seen = tried | {e.kind for found in keywords.values() for e in found.entries}
    rivals = {
        entry.kind: tuple(r.kind for r in competition.rivals(entry) if r.kind in tried)
        for entry in entries
    }
    rivals = {kind: row for kind, row in rivals.items() if row}
    contested = {kind for row in rivals.values() for kind in row}
    more = tuple(token.name for token in tokens if token.more)
    skipped = tuple(kind for kind in skipped if kind in seen)
    layout = _layout(grammar, vocabulary, tokens)
    newlines = (layout.newline, *layout.newline_aliases) if layout else ()
    return ScannerPlan(
        looks_ahead=looks_ahead,
        patterns=_patterns(entries, stand_ins),
        modes=tuple(modes),
        character_classes=stand_ins.edges,
        has_groups=any(map(_has_groups, entries)),
        keyword_hosts=tuple(entry.kind for entry in lexicon.entries if entry in hosts),
        soft=soft_keywords(grammar, vocabulary),
        competitors=rivals,
        priorities={
            t.name: t.priority for t in tokens if t.priority and t.name in contested
        },
        programs={e.kind: e.matcher.steps for e in entries if e.matcher.steps},
        contextual=grammar.contextual,
        longer_words=longer_words(lexicon, entries) if grammar.contextual else {},
        always_scanned=tuple(dict.fromkeys((*skipped, *more, *newlines))),
        skipped=skipped,
        comments=comments,
        joined=more,
        emits={token.name: token.emits.name for token in tokens if token.emits},
        changes={t.name: t.mode_changes for t in tokens if t.mode_changes},
        layout=layout,
    )


def _giving(kinds: frozenset[str], tokens: list[TokenDef]) -> tuple[str, ...]:
    """The tokens that have one of these kinds, or take it through `%as`."""
    return tuple(
        token.name
        for token in tokens
        if token.name in kinds or (token.emits and token.emits.name in kinds)
    )


def _joining_modes(tokens: list[TokenDef], modes: set[str]) -> set[str]:
    """The modes in which text may be waiting for the rest of its token."""
    joining: set[str] = set()
    for token in tokens:
        if token.more and not token.mode_changes:
            joining.update(token.modes)
        elif token.more:
            target = token.mode_changes[-1].mode
            joining.update([target] if target else modes)
    return joining


def _mode(
    name: str,
    field: list[Entry],
    competition: Competition,
    keywords: Keywords,
    silent: set[str],
    stand_ins: StandIns,
) -> Mode:
    """A skipped token that nothing can beat is eaten by the match of the next token."""
    members = set(field)
    ordered = [entry for entry in competition.order if entry in members]
    eaten: list[Entry] = []
    for entry in ordered:
        if (
            entry.kind in silent
            and (competition.beaten_by[entry] & members).issubset(eaten)
            and not (entry.definition.mode_changes or entry.definition.more)
            and not (entry.matcher.steps or _has_groups(entry))
        ):
            eaten.append(entry)
    skip = write_regex(any_run_of([stand_ins.narrow(e.matcher.pattern) for e in eaten]))
    kinds = tuple(entry.kind for entry in ordered if entry not in eaten)
    return Mode(name, skip, kinds, keywords.exact, keywords.any_case)


def _has_groups(entry: Entry) -> bool:
    return any(isinstance(part, Group) for part in walk(entry.matcher.pattern))


def _patterns(entries: list[Entry], stand_ins: StandIns) -> dict[str, str]:
    """Groups are named after their token, since all patterns join in one regex."""
    patterns = {}
    prefixes: set[str] = set()
    for entry in entries:
        named = re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", entry.kind)
        prefix = entry.kind.lower() if named else "group"
        if _has_groups(entry):
            while prefix in prefixes:
                prefix += "_"
            prefixes.add(prefix)
        patterns[entry.kind] = write_regex(
            stand_ins.narrow(entry.matcher.pattern), prefix
        )
    return patterns


def _layout(
    grammar: Grammar, vocabulary: Vocabulary, tokens: list[TokenDef]
) -> Layout | None:
    if not (written := grammar.indentation):
        return None
    newline = written.newline.name
    return Layout(
        newline,
        tuple(t.name for t in tokens if t.emits and t.emits.name == newline),
        written.indent.name,
        written.dedent.name,
        {
            vocabulary.kind(bracket): step
            for pair in written.brackets
            for bracket, step in zip(pair, (1, -1), strict=True)
        },
    )

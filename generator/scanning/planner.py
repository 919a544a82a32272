"""Plans the scanner of a grammar whose tokens have passed their checks."""

from __future__ import annotations

import re

from ..grammar.model import Grammar, TokenDef
from ..grammar.vocabulary import Vocabulary
from ..regex.patterns import Assertion, Group, Pattern, series, walk
from ..regex.writer import any_run_of, write_regex
from .closers import find_closers
from .competition import Competition
from .first_characters import blanks, starting_with
from .keywords import find_keywords, longer_words, soft_keywords
from .lexicon import Entry, lexicon_of
from .plan import Closer, Layout, Mode, ScannerPlan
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
    has_modes = len(members) > 1 or any(token.mode_changes for token in tokens)
    # Whether a literal splits a word depends on all of its modes, which a look-up in
    # the current one can't tell.
    looks_up = not (grammar.contextual and has_modes)
    keywords = {
        mode: find_keywords(
            entries if looks_up else [], lexicon.alphabet, grammar.contextual
        )
        for mode, entries in members.items()
    }
    fields = {
        mode: {entry for entry in entries if entry not in keywords[mode].entries}
        for mode, entries in members.items()
    }
    competition = Competition(
        sorted(field, key=lambda entry: entry.rank) for field in fields.values()
    )
    stand_ins = find_stand_ins(
        competition.order, [*lexicon.translation.recursive.values()], grammar.contextual
    )
    hosts = {host for found in keywords.values() for host in found.hosts}
    skipped = _giving(vocabulary.skipped, tokens)
    comments = _giving(frozenset(map(vocabulary.kind, grammar.comments)), tokens)
    unwanted = set(skipped) - set(comments) - {host.kind for host in hosts}
    if grammar.lossless:
        unwanted.clear()
    if grammar.antlr:
        unwanted -= grammar.antlr.hidden.keys()
    silent = _silent(competition.order, unwanted, _joining_modes(tokens, set(members)))

    eaten = _eaten(silent, competition)
    entries = [entry for entry in competition.order if entry not in eaten]
    is_one_regex = not (
        grammar.contextual or has_modes or _competitors(entries, competition)
    )
    if not is_one_regex:
        eaten, entries = [], competition.order
    ignored = [] if is_one_regex else silent
    unseen = {entry.kind for entry in (*eaten, *ignored)}

    competitors = _competitors(entries, competition)
    contested = {kind for row in competitors.values() for kind in row}
    more = tuple(token.name for token in tokens if token.more)
    layout = _layout(grammar, vocabulary, tokens)
    newlines = (layout.newline, *layout.newline_aliases) if layout else ()
    closers = find_closers(competition.order)
    skip = any_run_of([_regex_of(entry, stand_ins, closers) for entry in eaten])
    return ScannerPlan(
        looks_ahead=looks_ahead,
        patterns=written_patterns(entries, stand_ins, closers),
        modes=tuple(
            Mode(
                name,
                tuple(entry.kind for entry in entries if entry in field),
                keywords[name].exact,
                keywords[name].any_case,
            )
            for name, field in fields.items()
        ),
        skip=write_regex(skip),
        starting_with={} if is_one_regex else starting_with(entries, lexicon.alphabet),
        ignored=tuple(entry.kind for entry in ignored),
        blanks=blanks(
            entry
            for entry in ignored
            if not competition.beaten_by[entry]
            and all(entry in field for field in fields.values())
        ),
        character_classes=stand_ins.edges,
        has_groups=any(map(_has_groups, entries)),
        keyword_hosts=tuple(entry.kind for entry in lexicon.entries if entry in hosts),
        soft=soft_keywords(grammar, vocabulary),
        competitors=competitors,
        priorities={
            t.name: t.priority for t in tokens if t.priority and t.name in contested
        },
        programs={e.kind: e.matcher.steps for e in entries if e.matcher.steps},
        closers=tuple(dict.fromkeys(closers.values())),
        contextual=grammar.contextual,
        partial_words=grammar.partial_words,
        longer_words=(
            longer_words(lexicon, entries) if grammar.keeps_words_whole else {}
        ),
        always_scanned=tuple(dict.fromkeys((*skipped, *more, *newlines))),
        skipped=tuple(kind for kind in skipped if kind not in unseen),
        comments=comments,
        joined=more,
        emits={token.name: token.emits.name for token in tokens if token.emits},
        changes={t.name: t.mode_changes for t in tokens if t.mode_changes},
        layout=layout,
        lossless=grammar.lossless,
        filter=_filter_of(grammar),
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


def _silent(entries: list[Entry], unwanted: set[str], joining: set[str]) -> list[Entry]:
    """The unwanted tokens that change nothing, so that no stage needs to see them."""
    return [
        entry
        for entry in entries
        if entry.kind in unwanted
        and not (entry.definition.mode_changes or entry.definition.more)
        and joining.isdisjoint(entry.definition.modes)
    ]


def _eaten(silent: list[Entry], competition: Competition) -> list[Entry]:
    """Those that nothing else can beat, so the match of the next token can eat them."""
    eaten: list[Entry] = []
    for entry in silent:
        is_plain = not (entry.matcher.steps or _has_groups(entry))
        if is_plain and competition.beaten_by[entry].issubset(eaten):
            eaten.append(entry)
    return eaten


def _competitors(
    entries: list[Entry], competition: Competition
) -> dict[str, tuple[str, ...]]:
    tried = set(entries)
    rows = {
        entry.kind: tuple(r.kind for r in competition.rivals(entry) if r in tried)
        for entry in entries
    }
    return {kind: row for kind, row in rows.items() if row}


def _has_groups(entry: Entry) -> bool:
    return any(isinstance(part, Group) for part in walk(entry.matcher.pattern))


def _regex_of(
    entry: Entry, stand_ins: StandIns, closers: dict[Entry, Closer]
) -> Pattern:
    pattern = stand_ins.narrow(entry.matcher.pattern)
    if entry in closers:
        return series([Assertion(closers[entry].marker), pattern])
    return pattern


def written_patterns(
    entries: list[Entry], stand_ins: StandIns, closers: dict[Entry, Closer]
) -> dict[str, str]:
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
        patterns[entry.kind] = write_regex(_regex_of(entry, stand_ins, closers), prefix)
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
        grammar.raw_indent,
    )


def _filter_of(grammar: Grammar) -> str | None:
    """Under `--api lark`, the filter is whichever post-lexer the caller gives."""
    if grammar.lark:
        return None if grammar.lark.has_dynamic_lexer else "postlex"
    return grammar.filter.code if grammar.filter else None

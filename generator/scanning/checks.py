"""What can be wrong with a grammar's tokens. Undefined names are for others to report."""

from __future__ import annotations

from collections.abc import Iterator
from difflib import get_close_matches

from ..diagnostics import Diagnostic, error, warning
from ..grammar import model
from ..grammar.model import MAIN_MODE, Grammar, Regex, Terminal, TokenRef
from ..grammar.vocabulary import Vocabulary
from ..graphs import reachable
from ..regex.automata import (
    Automaton,
    cuts_short,
    is_exponential,
)
from ..regex.charsets import CharPartition
from ..regex.patterns import Branches, Loop, Pattern, char_sets, walk
from ..regex.reader import RegexError
from ..source import Position
from .keywords import soft_keywords
from .lexicon import LINE_ENDS, Lexicon, lexicon_of
from .losers import losers
from .translation import MAX_DEPTH, MAX_SIZE, read_regex


def check_tokens(grammar: Grammar, vocabulary: Vocabulary) -> list[Diagnostic]:
    lexicon = lexicon_of(grammar, vocabulary)
    return [
        *_regexes(grammar, vocabulary),
        *_unmatchable(grammar, vocabulary, lexicon),
        *losers(grammar, vocabulary),
        *_modes(vocabulary),
        *_soft(grammar, vocabulary, lexicon),
        *_indentation(grammar, vocabulary, lexicon),
    ]


def _regexes(grammar: Grammar, vocabulary: Vocabulary) -> Iterator[Diagnostic]:
    unnamed = [t for kind, t in vocabulary.tokens.items() if kind not in grammar.token]
    for token in (*grammar.tokens, *unnamed):
        for part in token.walk():
            if isinstance(part, Regex):
                whole = part is token.pattern and token.name in vocabulary.tokens
                yield from _regex(part, whole)


def _regex(regex: Regex, whole: bool) -> Iterator[Diagnostic]:
    try:
        pattern, doubts = read_regex(regex.source, regex.flags)
    except RegexError as fault:
        yield error(
            "bad-regex",
            f"bad regex: {fault.message}",
            _inside(regex, fault.offset),
            "write it as the `re` module of Python 3.10 takes it",
        )
        return
    for offset in doubts[:1]:
        yield warning(
            "doubtful-set",
            "these are plain characters here, but look like a nested set or an "
            "operation on sets",
            _inside(regex, offset),
            "put a backslash before each `[`, `-`, `&`, `~` or `|` that means itself",
        )
    parts = list(walk(pattern))
    if not any(isinstance(part, Branches | Loop) for part in parts):
        return
    alphabet = CharPartition(char_sets(pattern))
    automaton = Automaton(pattern, alphabet)
    if is_exponential(automaton):
        yield warning(
            "exponential-regex",
            "this regex has nested repetition that reads the same text in many ways, "
            "which can take `re` exponential time",
            regex.position,
            "leave one way to read each text: `(a|b)*` in place of `(a+|b)*`",
        )
    if whole and _has_short_branch(automaton):
        yield warning(
            "short-branch",
            "inside a regex the first branch that matches wins, and here a later one "
            "can match more",
            regex.position,
            "put the longer branch first",
            "write the branches as `/a/ | /b/`, where the longest wins",
        )


def _inside(regex: Regex, offset: int) -> Position:
    """A reader may have built the regex, and then only its start has a place."""
    source, start = regex.position.source, regex.position.offset + 1
    if source.text.startswith(regex.source[:offset], start):
        return source.at(min(start + offset, len(source.text)))
    return regex.position


def _has_short_branch(automaton: Automaton) -> bool:
    loops = [part for part in walk(automaton.pattern) if isinstance(part, Loop)]
    if not automaton.exact or any(loop.lazy for loop in loops):
        return False
    repeated: set[Pattern] = {p for loop in loops if loop.most != 1 for p in walk(loop)}
    return any(
        isinstance(node.choice, Branches)
        and node.choice not in repeated
        and cuts_short(automaton, node)
        for node in automaton.nodes
    )


def _unmatchable(
    grammar: Grammar, vocabulary: Vocabulary, lexicon: Lexicon
) -> Iterator[Diagnostic]:
    translation = lexicon.translation
    for name in translation.too_large:
        yield error(
            "token-too-large",
            f"with its fragments written out, {name} has more than {MAX_SIZE:,} parts "
            f"or nests more than {MAX_DEPTH} deep",
            (grammar.token.get(name) or vocabulary.tokens[name]).position,
            "split it into several tokens, and join them in a rule",
        )
    usable = {entry.kind for entry in lexicon.entries}
    for kind in translation.tokens:
        at, shown = vocabulary.tokens[kind].position, vocabulary.show(kind)
        if kind in translation.only_empty:
            yield error(
                "empty-token",
                f"{shown} matches only the empty string, and a token must have text",
                at,
                "make it match at least one character",
                "move the test into the token before or after it",
            )
        elif kind not in usable:
            yield error(
                "impossible-token",
                f"{shown} matches nothing",
                at,
                "look for an empty set, or for recursion with no way out",
            )


def _modes(vocabulary: Vocabulary) -> Iterator[Diagnostic]:
    homes: dict[str, list[model.TokenDef]] = {MAIN_MODE: []}
    for token in vocabulary.tokens.values():
        for mode in token.modes:
            homes.setdefault(mode, []).append(token)
        for change in token.mode_changes:
            if change.mode not in (None, MAIN_MODE) and not any(
                change.mode in other.modes for other in vocabulary.tokens.values()
            ):
                known = {m for t in vocabulary.tokens.values() for m in t.modes}
                close = get_close_matches(str(change.mode), sorted(known), 1)
                yield error(
                    "undefined-mode",
                    f"no token is in the mode {change.mode}",
                    change.position,
                    *(f"did you mean {name}?" for name in close),
                    f"write `%in {change.mode}` after the tokens of that mode",
                )

    def targets(mode: str) -> list[str]:
        changes = (c for token in homes.get(mode, ()) for c in token.mode_changes)
        return [change.mode for change in changes if change.mode]

    entered = reachable([MAIN_MODE], targets)
    for mode, tokens in homes.items():
        if mode not in entered:
            yield warning(
                "unreachable-mode",
                f"scanning never enters the mode {mode}",
                tokens[0].position,
                f"write `%push {mode}` or `%switch {mode}` after the token that opens it",
                f'to start in it, call parse(text, mode="{mode}")',
            )


def _is_defined(terminal: Terminal, vocabulary: Vocabulary) -> bool:
    return not isinstance(terminal, TokenRef) or terminal.name in vocabulary.tokens


def _soft(
    grammar: Grammar, vocabulary: Vocabulary, lexicon: Lexicon
) -> Iterator[Diagnostic]:
    names = soft_keywords(grammar, vocabulary)
    for terminal in grammar.soft:
        kind = vocabulary.kind(terminal)
        if kind in names or not _is_defined(terminal, vocabulary):
            continue
        if not vocabulary.literal(kind):
            yield error(
                "bad-soft-keyword",
                f"{kind} is no literal, so it can't be a soft keyword",
                terminal.position,
                'name the keywords themselves, as in `%soft "match" "case"`',
            )
        elif not lexicon.translation.unusable:
            yield error(
                "bad-soft-keyword",
                f"no other token matches {vocabulary.show(kind)}, so it can't be a name",
                terminal.position,
                "take it out of `%soft`",
                "define a token for names that matches it",
            )


def _indentation(
    grammar: Grammar, vocabulary: Vocabulary, lexicon: Lexicon
) -> Iterator[Diagnostic]:
    if not (layout := grammar.indentation):
        return

    def fault(terminal: Terminal, message: str, remedy: str) -> Diagnostic:
        shown = vocabulary.show(vocabulary.kind(terminal))
        return error("bad-indent", f"{shown} {message}", terminal.position, remedy)

    opening = [pair[0] for pair in layout.brackets]
    closing = [pair[1] for pair in layout.brackets]
    roles: dict[str, int] = {}
    made = (layout.indent, layout.dedent)
    cast: list[list[Terminal]] = [[layout.newline], [made[0]], [made[1]]]
    for role, terminals in enumerate([*cast, opening, closing]):
        for terminal in terminals:
            kind = vocabulary.kind(terminal)
            if roles.setdefault(kind, role) != role:
                yield fault(terminal, "has two roles in `%indent`", "give each its own")
            elif kind in vocabulary.skipped:
                yield fault(terminal, "is skipped", "take it out of `%skip`")
    for ref in made:
        if ref.name in vocabulary.tokens and vocabulary.tokens[ref.name].pattern:
            yield fault(ref, "comes from indentation alone", "remove its pattern")
    newline = layout.newline
    if newline.name not in vocabulary.tokens or lexicon.translation.unusable:
        return
    ends = lexicon.alphabet.mask(LINE_ENDS)
    sources = [
        entry
        for entry in lexicon.entries
        if entry.definition.emitted_kind == newline.name
    ]
    if not any((n.mask or 0) & ends for e in sources for n in e.automaton.nodes):
        remedy = rf"define it as `{newline.name}: /\r\n?|\n/`"
        yield fault(newline, "matches no line end", remedy)
    for entry in lexicon.entries:
        if entry.kind in vocabulary.skipped and entry.automaton.first & ends:
            yield warning(
                "skipped-line-end",
                f"{entry.kind} is skipped and matches a line end, so it can hide "
                f"one from {newline.name}",
                vocabulary.tokens[entry.kind].position,
                r"skip only the space within a line, as in `%skip /[ \t\f]+/`",
            )

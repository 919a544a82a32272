"""Makes the model's rules for scanning come out as ANTLR's do.

ANTLR gives a tie to the earlier rule, and descant to a literal. So a literal that ties with
an earlier token is written as a regex. Literals that only parser rules have count as first.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ...diagnostics import Diagnostic, GrammarError, Note, error, warning
from ...grammar.model import (
    MAIN_MODE,
    End,
    Expr,
    Grammar,
    Literal,
    RuleRef,
    Terminal,
    TokenDef,
    TokenRef,
    transform,
    transform_items,
    walk_rule,
)
from ...grammar.properties import deriving, rule_bodies
from ...grammar.vocabulary import Vocabulary, vocabulary_of
from ...regex.automata import always_loses, contest, overlapping
from ...scanning.lexicon import Entry, Lexicon, lexicon_of
from .characters import as_regex


def in_definition_order(grammar: Grammar, found: list[Diagnostic]) -> Grammar:
    """Also takes the pattern from tokens that can't match any text, which ANTLR allows."""
    used = {
        e for rule in grammar.rules for e in walk_rule(rule) if isinstance(e, Literal)
    }
    # A fragment that is just a literal of some rule would become that literal's token.
    grammar = _demote(
        grammar,
        {t.name for t in grammar.tokens if not t.declared and t.pattern in used},
    )
    vocabulary = vocabulary_of(grammar)
    lexicon = lexicon_of(grammar, vocabulary)
    rivals = _earlier_rivals(grammar, lexicon)
    found += _never_win(grammar, vocabulary, rivals)
    found += _useful_empty_matches(grammar, lexicon.translation.also_empty)
    found += _token_of_empty_text(grammar, vocabulary, lexicon.translation.also_empty)
    losers = {entry.kind for entry in rivals}
    named = {e: vocabulary.kind(e) for e in used if vocabulary.kind(e) in losers}

    def by_name(expr: Expr) -> Expr:
        if isinstance(expr, Literal) and expr in named:
            return TokenRef(named[expr], position=expr.position)
        return expr

    if named:
        rules = tuple(
            replace(
                r,
                alternatives=tuple(transform_items(a, by_name) for a in r.alternatives),
            )
            for r in grammar.rules
        )
        grammar = replace(grammar, rules=rules)
    return _without_empty(
        _demote(grammar, losers), lexicon.translation.only_empty, found
    )


def _earlier_rivals(grammar: Grammar, lexicon: Lexicon) -> dict[Entry, list[Entry]]:
    """For each named token, the earlier ones of its mode that may match the same text."""
    order = {token.name: index for index, token in enumerate(grammar.tokens)}
    rivals: dict[Entry, list[Entry]] = {}
    for mode in lexicon.modes.values():
        entries = sorted(mode, key=lambda entry: order.get(entry.kind, -1))
        for early, late in overlapping([entry.opening for entry in entries]):
            first, second = entries[early], entries[late]
            if second.kind in order and _may_tie(first, second):
                rivals.setdefault(second, []).append(first)
    return rivals


def _may_tie(first: Entry, second: Entry) -> bool:
    match first.definition.pattern, second.definition.pattern:
        case Literal(one), Literal(other) if one.casefold() != other.casefold():
            return False  # This spares the automata for most pairs of keywords.
    return contest(first.automaton, second.automaton).tie


def _never_win(
    grammar: Grammar, vocabulary: Vocabulary, rivals: dict[Entry, list[Entry]]
) -> Iterator[Diagnostic]:
    """Only tokens that a parser rule waits for: many others just lack `fragment`."""
    wanted = {
        vocabulary.kind(expr)
        for rule in grammar.rules
        for expr in walk_rule(rule)
        if isinstance(expr, Terminal) and not rule.name.startswith("_")
    } - {token.emits.name for token in grammar.tokens if token.emits}
    for entry, earlier in rivals.items():
        exact = [rival.automaton for rival in earlier if rival.automaton.exact]
        if entry.kind in wanted and always_loses(entry.automaton, exact, []):
            winner = vocabulary.tokens[earlier[0].kind]
            yield warning(
                "token-never-wins",
                f"{entry.kind} never comes: earlier tokens take whatever it matches",
                grammar.token[entry.kind].position,
                f"define {entry.kind} first, since a tie goes to the earlier rule",
                notes=[
                    Note(f"it loses to {vocabulary.show(winner.name)}", winner.position)
                ],
            )


def _useful_empty_matches(
    grammar: Grammar, also_empty: set[str]
) -> Iterator[Diagnostic]:
    """Those that change the mode or finish a `more` token. Any other repeats for ever."""
    after_more = {
        mode
        for token in grammar.tokens
        if token.more
        for mode in _modes_after(token, grammar)
    }
    for token in grammar.tokens:
        if token.name not in also_empty or not token.declared:
            continue
        if token.mode_changes:
            yield warning(
                "empty-token",
                f"{token.name} can match the empty string, but descant changes modes"
                " only after some text",
                token.position,
                "make it match at least one character",
                "put its commands on the tokens that can come after it, too",
            )
        elif not token.more and not after_more.isdisjoint(token.modes):
            yield warning(
                "empty-token",
                f"{token.name} can match the empty string, but descant finishes"
                " a `more` token only with some text",
                token.position,
                "make it match at least one character",
            )


def _modes_after(token: TokenDef, grammar: Grammar) -> Iterable[str]:
    if not token.mode_changes:
        return token.modes
    if mode := token.mode_changes[-1].mode:
        return [mode]
    return [
        mode
        for other in grammar.tokens
        if any(change.operation == "push" for change in other.mode_changes)
        for mode in other.modes
    ]


def _token_of_empty_text(
    grammar: Grammar, vocabulary: Vocabulary, also_empty: set[str]
) -> Iterator[Diagnostic]:
    """Of a text that is empty, ANTLR makes the first token that can match it."""
    candidates = (t for t in grammar.tokens if t.declared and MAIN_MODE in t.modes)
    token = next((t for t in candidates if t.name in also_empty), None)
    if token is None or token.more or token.name in vocabulary.skipped:
        return
    bodies = rule_bodies(grammar)
    only_token = (End(), TokenRef(token.emitted_kind))
    with_token = deriving(bodies, RuleRef, lambda leaf: leaf in only_token)
    without = deriving(bodies, RuleRef, lambda leaf: leaf == End())
    if any(start.name in with_token - without for start in grammar.starts):
        yield warning(
            "empty-token",
            f"{token.name} can match the empty string, so ANTLR accepts an empty text,"
            " but descant doesn't",
            token.position,
            "make it match at least one character, and make its uses optional",
        )


def _demote(grammar: Grammar, names: set[str]) -> Grammar:
    """Writes these tokens' literals as regexes, so that they no longer win every tie."""
    tokens = []
    for token in grammar.tokens:
        if token.name in names and isinstance(token.pattern, Literal):
            token = replace(token, pattern=as_regex(token.pattern))
        tokens.append(token)
    return replace(grammar, tokens=tuple(tokens))


def _without_empty(
    grammar: Grammar, empty: set[str], found: list[Diagnostic]
) -> Grammar:
    """Their patterns are written out where other tokens use them."""
    patterns = {
        t.name: t.pattern for t in grammar.tokens if t.name in empty and t.pattern
    }
    if not patterns:
        return grammar

    def written_out(expr: Expr) -> Expr:
        if isinstance(expr, TokenRef) and expr.name in patterns:
            return patterns[expr.name]
        return expr

    tokens = []
    for token in grammar.tokens:
        message = f"{token.name} matches only the empty string"
        if token.name not in empty:
            pattern = token.pattern and transform(token.pattern, written_out)
            tokens.append(replace(token, pattern=pattern))
        elif token.mode_changes:
            message += ", and descant changes modes only after some text"
            remedy = "put its commands on the tokens that can come before or after it"
            raise GrammarError([error("empty-token", message, token.position, remedy)])
        else:
            message += ", so it never comes"
            found.append(warning("empty-token", message, token.position, "remove it"))
            tokens.append(TokenDef(token.name, None, True, position=token.position))
    return replace(grammar, tokens=tuple(tokens))

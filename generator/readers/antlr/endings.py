"""To ANTLR, `EOF` is one more character, so a match that reads it is the longer one.

With `A: 'ab'; B: 'ab' EOF;` the text `ab` is a `B`, where descant would see a tie. Such a
rule gets a second token of higher priority, for the matches that end the text.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from ...diagnostics import Diagnostic, warning
from ...grammar.model import Expr, Grammar, Regex, TokenDef, TokenRef
from ...regex.automata import ACCEPT, BUDGET, State
from ...regex.charsets import CharPartition
from ...regex.patterns import char_sets
from ..naming import fresh
from .threads import Threads, TooLarge, Unfolder, parts_of
from .tokens import Lexer

_EOF = Regex(r"\Z")


@dataclass(frozen=True)
class _Rule:
    token: TokenDef
    threads: Threads
    is_recursive: bool


def with_ending_tokens(
    grammar: Grammar, lexer: Lexer, literals: Iterable[Expr], found: list[Diagnostic]
) -> tuple[Grammar, Lexer]:
    """`literals` are those that only parser rules have, which ANTLR puts first."""
    tokens = [token for token in lexer.tokens if token.declared and token.pattern]
    ending = {t.name for t in tokens if _EOF in parts_of(t.name, lexer.written)}
    if not ending:
        return grammar, lexer
    unnamed = [TokenDef("", literal) for literal in literals]
    taken = set(grammar.token)
    added: list[TokenDef] = []
    skip, hidden = list(grammar.skip), dict(lexer.hidden)
    for rule in _tie_winners(_rules([*unnamed, *tokens], lexer), ending):
        token, at = rule.token, rule.token.position
        regex = None if rule.is_recursive else rule.threads.regex_at_end(at)
        if regex is None:
            message = (
                f"in ANTLR, {token.name} wins a tie with an earlier rule by reading EOF"
            )
            remedy = "define it before the rules that can match the same text"
            found.append(warning("eof-tie", message, at, remedy))
            continue
        name = fresh(f"{token.name}_AT_END", taken)
        twin = replace(token, name=name, pattern=regex, priority=1)
        if TokenRef(token.name) in grammar.skip:
            skip.append(TokenRef(name, position=at))
        elif not token.more:
            twin = replace(twin, emits=TokenRef(token.emitted_kind, position=at))
        if token.name in hidden:
            hidden[name] = hidden[token.name]
        added.append(twin)
    grammar = replace(grammar, tokens=(*grammar.tokens, *added), skip=tuple(skip))
    return grammar, replace(lexer, hidden=hidden)


def _rules(tokens: list[TokenDef], lexer: Lexer) -> list[_Rule]:
    unfolded = []
    for token in tokens:
        unfolder = Unfolder(lexer.written)
        if expr := lexer.written.get(token.name, token.pattern):
            with suppress(TooLarge):
                pattern = unfolder.unfold(expr, (token.name,), in_lazy=False)
                unfolded.append((token, pattern, unfolder.is_recursive))
    alphabet = CharPartition(
        s for _, pattern, _ in unfolded for s in char_sets(pattern)
    )
    return [
        _Rule(token, Threads(pattern, alphabet), is_recursive)
        for token, pattern, is_recursive in unfolded
    ]


def _tie_winners(rules: list[_Rule], ending: set[str]) -> list[_Rule]:
    """The rules whose EOF beats an earlier rule, and those whose EOF beats one of these."""
    winners: list[_Rule] = []
    for index, rule in reversed(list(enumerate(rules))):
        if rule.token.name in ending and (
            any(_beats(rule, earlier) for earlier in rules[:index])
            or any(_both_end(rule, later) for later in winners)
        ):
            winners.append(rule)
    return winners[::-1]


def _beats(late: _Rule, early: _Rule) -> bool:
    return any(
        ACCEPT in state and not early.threads.accepts_with_eof(state)
        for state in _states_where_it_ends(late, early)
    )


def _both_end(one: _Rule, other: _Rule) -> bool:
    return any(map(other.threads.accepts_with_eof, _states_where_it_ends(one, other)))


def _states_where_it_ends(rule: _Rule, other: _Rule) -> Iterator[State]:
    """The states of `other` after the texts that `rule` matches by reading EOF."""
    if rule.token.modes != other.token.modes:
        return
    pairs = [(rule.threads.start, other.threads.start)]
    seen: set[tuple[State, State]] = set()
    for state, other_state in pairs:
        for mask, target in rule.threads.moves(state):
            for other_mask, other_target in other.threads.moves(other_state):
                pair = target, other_target
                if mask & other_mask and pair not in seen and len(seen) < BUDGET:
                    seen.add(pair)
                    pairs.append(pair)
                    if rule.threads.accepts_with_eof(target):
                        yield other_target

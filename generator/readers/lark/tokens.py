"""The last step: terminals become tokens, and anonymous ones go back into the rules."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import replace
from typing import NamedTuple

from ...grammar.model import (
    Expr,
    Grammar,
    Indentation,
    Literal,
    Regex,
    Terminal,
    TokenDef,
    TokenRef,
)
from ...grammar.vocabulary import EOF, vocabulary_of
from ...graphs import topological_order
from ...regex.charsets import contains
from ...regex.patterns import first_chars
from ..naming import fresh
from . import terminals as lark
from .contests import Competitors, used_terminals
from .lalr import Survey
from .ordering import Pair, earley_demands, lalr_demands, priorities
from .shapes import rebuild_rules

_NEWLINES = ("_NEWLINE", "_NL", "NEWLINE", "NL")


class Ranking(NamedTuple):
    """By key: the priority of each token, and its rank, of which the lower wins a tie."""

    levels: dict[str, int]
    ranks: dict[str, tuple[bool, int]]


def indentation_of(terminals: lark.Terminals) -> Indentation | None:
    """What Lark's `Indenter` would be set up with, if its two terminals are declared."""
    table = terminals.table
    declared = [key for key, terminal in table.items() if not terminal.piece]
    made = [
        [k for k in declared if k.lstrip("_") == name] for name in ("INDENT", "DEDENT")
    ]
    ignored = {ref.name for ref in terminals.ignored}
    newlines = [key for key in _NEWLINES if key in table] + [
        key
        for key, terminal in table.items()
        if terminal.piece and terminal.piece.pattern
        if not terminal.hint
        and contains(first_chars(terminal.piece.pattern), ord("\n"))
    ]
    newlines = [key for key in newlines if key not in ignored]
    if not (all(made) and newlines):
        return None
    refs = {key: TokenRef(key, position=t.position) for key, t in table.items()}
    strings = {
        terminal.piece.string.text: refs[key]
        for key, terminal in table.items()
        if terminal.piece and terminal.piece.string and key not in ignored
    }
    brackets = tuple(
        (strings[left], strings[right])
        for left, right in (("(", ")"), ("[", "]"), ("{", "}"))
        if left in strings and right in strings
    )
    newline, indent, dedent = (refs[keys[0]] for keys in (newlines, *made))
    return Indentation(newline, indent, dedent, brackets, position=indent.position)


def with_tokens(
    grammar: Grammar, terminals: lark.Terminals, states: Survey
) -> tuple[Grammar, Ranking]:
    used = used_terminals(grammar, terminals)
    rivals = Competitors(used)
    if states.needs_earley:
        demands = earley_demands(rivals)
    else:
        everywhere: list[Expr] = [*grammar.skip]
        if grammar.indentation:
            everywhere.append(grammar.indentation.newline)
        contexts = {
            key: bits
            for key, bits in (states.contexts or {}).items()
            if TokenRef(key) not in everywhere
        }
        demands = lalr_demands(rivals, contexts)
    grammar = replace(
        grammar, partial_words=grammar.contextual and rivals.has_word_starts()
    )
    patterns = _patterns(used)
    used = _in_order(used, patterns, demands.ties)
    # A regex that ties is named, so that it has a place in the order of definition.
    named = {
        key
        for pair in demands.ties
        for key in pair
        if not isinstance(patterns[key], Literal)
    }
    keys = [terminal.key for terminal in used]
    levels = priorities(keys, demands.level, demands.above)
    draft, spelled = _write(grammar, used, patterns, levels, named)
    vocabulary = vocabulary_of(draft)
    places = {kind: index for index, kind in enumerate(vocabulary.tokens)}

    def rank(key: str) -> tuple[bool, int]:
        is_regex = not isinstance(patterns[key], Literal)
        return is_regex, places[vocabulary.kind(spelled[key])]

    lost = [
        (first, second) for first, second in demands.ties if rank(first) > rank(second)
    ]
    levels = priorities(keys, demands.level, demands.above + lost)
    ranking = Ranking(levels, {key: rank(key) for key in patterns})
    return _write(grammar, used, patterns, levels, named)[0], ranking


def with_dynamic_tokens(grammar: Grammar, terminals: lark.Terminals) -> Grammar:
    """No terminal has to beat another, so the priorities are the author's."""
    used = used_terminals(grammar, terminals)
    levels = {terminal.key: terminal.priority for terminal in used}
    return _write(grammar, used, _patterns(used), levels, set())[0]


def _patterns(used: list[lark.Terminal]) -> dict[str, Expr]:
    """A literal can have only one name, so its further names get it as a regex."""
    found: dict[str, Expr] = {}
    seen = set()
    for terminal in sorted(used, key=lambda t: (not t.hint, -t.priority, t.key)):
        if piece := terminal.piece:
            pattern = piece.expr(terminal.position)
            if isinstance(pattern, Literal) and pattern in seen:
                pattern = Regex(piece.source, piece.flags, position=terminal.position)
            seen.add(pattern)
            found[terminal.key] = pattern
    return found


def _in_order(
    used: list[lark.Terminal], patterns: dict[str, Expr], ties: list[Pair]
) -> list[lark.Terminal]:
    """The author's order, but for the winner of a tie, which comes before the loser."""
    index = {terminal.key: number for number, terminal in enumerate(used)}
    before: list[set[int]] = [set() for _ in used]
    for winner, loser in ties:
        if not isinstance(patterns[winner], Literal):
            before[index[loser]].add(index[winner])
    return [used[number] for number in topological_order(before)]


def _write(
    grammar: Grammar,
    used: list[lark.Terminal],
    patterns: dict[str, Expr],
    levels: dict[str, int],
    named: set[str],
) -> tuple[Grammar, dict[str, Terminal]]:
    """The grammar with its tokens, and what stands for each key in it."""
    taken = {EOF, *(terminal.key for terminal in used)}
    tokens = []
    spelled: dict[str, Terminal] = {}
    for terminal in used:
        key = name = terminal.key
        pattern = patterns.get(key)
        is_plain = not levels[key] and key not in named
        if terminal.hint and is_plain and isinstance(pattern, Literal | Regex):
            spelled[key] = pattern
            continue
        if terminal.hint or key == EOF:
            name = fresh(_wanted_name(terminal, pattern), taken)
        spelled[key] = TokenRef(name)
        at = terminal.position
        tokens.append(TokenDef(name, pattern, priority=levels[key], position=at))

    def spell(ref: Terminal) -> Terminal:
        assert isinstance(ref, TokenRef)
        return replace(spelled[ref.name], position=ref.position)

    if layout := grammar.indentation:
        brackets = tuple((spell(left), spell(right)) for left, right in layout.brackets)
        layout = replace(layout, brackets=brackets)
    grammar = rebuild_rules(
        grammar, lambda e: spell(e) if isinstance(e, TokenRef) else e
    )
    if facts := grammar.lark:
        kept = {TokenRef(key) for key in spelled}
        types = tuple(
            (spell(ref), name) for ref, name in facts.token_types if ref in kept
        )
        grammar = replace(grammar, lark=replace(facts, token_types=types))
    skip = tuple(map(spell, grammar.skip))
    return (
        replace(grammar, tokens=tuple(tokens), skip=skip, indentation=layout),
        spelled,
    )


def _wanted_name(terminal: lark.Terminal, pattern: Expr | None) -> str:
    if not isinstance(pattern, Literal):
        return terminal.hint or f"{terminal.key}_TOKEN"
    text = pattern.text
    if text.isascii() and text.isidentifier() and text.upper().isupper():
        return text.upper()
    if len(text) <= 2 and text.isascii() and text.isprintable():
        return "_".join(re.sub(r"\W", "_", unicodedata.name(char)) for char in text)
    return terminal.hint or f"{terminal.key}_TOKEN"

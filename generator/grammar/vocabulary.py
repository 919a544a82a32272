"""The tokens of a grammar, named or not, and the kind that each goes by."""

from __future__ import annotations

import heapq
import json
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter

from .model import (
    Grammar,
    Literal,
    Regex,
    Terminal,
    TokenDef,
    TokenRef,
    walk_rule,
)

EOF = "EOF"


@dataclass(frozen=True)
class Vocabulary:
    """`tokens` maps each kind to its definition, in order of definition, less fragments.

    A literal or regex that has no name gets a definition here, named after its kind.
    """

    tokens: dict[str, TokenDef]
    skipped: frozenset[str]
    _kinds: dict[Literal | Regex, str]

    def kind(self, terminal: Terminal) -> str:
        return (
            terminal.name if isinstance(terminal, TokenRef) else self._kinds[terminal]
        )

    def literal(self, kind: str) -> Literal | None:
        """The fixed spelling of a kind, if it has one."""
        token = self.tokens.get(kind)
        return token.pattern if token and isinstance(token.pattern, Literal) else None

    def show(self, kind: str) -> str:
        """A kind as messages write it: a literal in quotes, any other by its name."""
        literal = self.literal(kind)
        return json_quote(literal.text) if literal else kind

    @cached_property
    def kinds(self) -> tuple[str, ...]:
        """All that the parser can be handed, `EOF` first."""
        return (EOF, *(kind for kind in self.tokens if kind not in self.skipped))


def json_quote(text: str) -> str:
    """As JSON writes a string; `notation.quote` writes it as a grammar does."""
    return json.dumps(text, ensure_ascii=False)


def vocabulary_of(grammar: Grammar) -> Vocabulary:
    """Names that aren't defined are passed over, so this works on an unchecked grammar."""
    used = _used_terminals(grammar)
    named = _named_tokens(grammar, used)
    kinds: dict[Literal | Regex, str] = {}
    for token in reversed(named):
        if isinstance(token.pattern, Literal) and not (token.emits or token.more):
            kinds[token.pattern] = token.name
    unnamed = [t for t in used if not isinstance(t, TokenRef) and t not in kinds]
    taken = {EOF, *grammar.token}
    tokens = list(named)
    # Where two share a text, as "a" and "a"i do, the exact one keeps the plain kind.
    for terminal in sorted(
        unnamed, key=lambda t: isinstance(t, Regex) or t.ignore_case
    ):
        kind = kinds[terminal] = _free_kind(terminal, taken)
        taken.add(kind)
    tokens += [TokenDef(kinds[t], t, position=t.position) for t in unnamed]
    if grammar.token_order:
        order = [
            t for t in grammar.token_order if isinstance(t, TokenRef) or t in kinds
        ]
        names = (t.name if isinstance(t, TokenRef) else kinds[t] for t in order)
        places = {name: place for place, name in enumerate(dict.fromkeys(names))}
        tokens.sort(key=lambda token: places.get(token.name, len(places)))
    # An unnamed regex counts as defined where it first appears. The named keep their order.
    elif len({token.position.source for token in tokens}) == 1:
        offset = attrgetter("position.offset")
        others = sorted(tokens[len(named) :], key=offset)
        tokens = list(heapq.merge(named, others, key=offset))
    found = Vocabulary({token.name: token for token in tokens}, frozenset(), kinds)
    skipped = frozenset(map(found.kind, (*grammar.skip, *grammar.comments)))
    return replace(found, skipped=skipped)


def _used_terminals(grammar: Grammar) -> list[Terminal]:
    used: list[Terminal] = [*grammar.skip, *grammar.comments]
    for rule in grammar.rules:
        used += [expr for expr in walk_rule(rule) if isinstance(expr, Terminal)]
    used += grammar.soft + grammar.drop + grammar.dynamic_tokens
    used += [token.emits for token in grammar.tokens if token.emits]
    if layout := grammar.indentation:
        used += layout.terminals
    return list(dict.fromkeys(used))


def _named_tokens(grammar: Grammar, used: list[Terminal]) -> list[TokenDef]:
    """The definitions that aren't fragments."""
    inner = {
        expr.name
        for token in grammar.tokens
        for expr in token.walk()
        if isinstance(expr, TokenRef) and expr.name != token.name
    }
    wanted = set(used)
    return [
        token
        for token in grammar.tokens
        if grammar.token[token.name] is token
        if token.name not in inner
        or token.declared
        or TokenRef(token.name) in wanted
        or (isinstance(token.pattern, Literal) and token.pattern in wanted)
    ]


def _free_kind(terminal: Literal | Regex, taken: set[str]) -> str:
    if isinstance(terminal, Regex):
        kind = f"/{terminal.source}/{terminal.flags}"
    else:
        kind = terminal.text
    while kind in taken:
        kind = json_quote(kind)
    return kind

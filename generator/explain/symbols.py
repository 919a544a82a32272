"""How symbols and productions are written, so that no two things look alike."""

from __future__ import annotations

from collections.abc import Container, Iterable
from dataclasses import dataclass

from typing_extensions import assert_never

from ..grammar.notation import quote, rule_name, show, visible
from ..grammar.vocabulary import EOF, Vocabulary
from ..ir.steps import Call, Guard, Match, Restriction
from ..options import Options
from ..pipeline import Lowered
from ..readers import FORMATS
from .productions import Body, Symbol

_NOTATION = ("$", "ε", "epsilon", "|", "->", "...")


@dataclass(frozen=True)
class Spelling:
    """With `bare`, as in textbook notation, literals go without quotes where they can.
    With `angled`, every nonterminal has angle brackets.
    """

    vocabulary: Vocabulary
    rules: Container[str]
    bare: bool
    angled: bool
    empty: str = "ε"

    def rule(self, name: str) -> str:
        return visible(f"<{name}>" if self.angled else rule_name(name, plain=True))

    def token(self, kind: str) -> str:
        if kind == EOF:
            return "$"
        literal = self.vocabulary.literal(kind)
        text = literal.text if literal else kind
        if text in _NOTATION:
            return quote(text)
        if literal is None:
            return visible(kind)
        plain = text.isprintable() and " " not in text and text not in self.rules
        if self.bare and plain:
            return text
        return quote(text) + ("i" if literal.ignore_case else "")

    def tokens(self, kinds: Iterable[str]) -> str:
        return " ".join(map(self.token, kinds))

    def symbol(self, symbol: Symbol) -> str:
        match symbol:
            case Call(_, name):
                return self.rule(name)
            case Match(_, kinds):
                return self.tokens(kinds)
            case Restriction(kinds, only):
                return f"[{'before' if only else 'not before'} {self.tokens(kinds)}]"
            case Guard(written=written):
                return visible(show(written))
            case _:
                assert_never(symbol)

    def body(self, body: Body) -> str:
        words = [self.symbol(symbol) for symbol in body]
        if is_empty(body):
            words.insert(0, self.empty)
        return " ".join(words)

    def production(self, head: str, body: Body) -> str:
        return f"{self.rule(head)} -> {self.body(body)}"


def spelling_for(lowered: Lowered, options: Options, unicode: bool = True) -> Spelling:
    """Follows the notation that the grammar was written in."""
    grammar = lowered.grammar
    extension = FORMATS["textbook"].extension
    by_name = grammar.position.source.name.lower().endswith(extension)
    bare = options.format == "textbook" if options.format else by_name
    at = grammar.rules[0].position
    angled = bare and at.source.text.startswith(("<", "⟨"), at.offset)
    empty = "ε" if unicode else "epsilon"
    return Spelling(lowered.vocabulary, grammar.rule, bare, angled, empty)


def is_empty(body: Body) -> bool:
    return all(isinstance(symbol, Restriction | Guard) for symbol in body)

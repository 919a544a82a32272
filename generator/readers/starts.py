"""`--start`: the rules that it names."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches

from ..diagnostics import GrammarError, error
from ..grammar.model import Grammar, RuleRef


def with_starts(grammar: Grammar, names: Iterable[str]) -> Grammar:
    return replace(grammar, starts=tuple(_start(name, grammar) for name in names))


def _start(name: str, grammar: Grammar) -> RuleRef:
    """A textbook rule may be named with its angle brackets."""
    for spelling in (name, name.removeprefix("<").removesuffix(">")):
        if spelling in grammar.rule:
            return RuleRef(spelling, position=grammar.position)
    message = f"--start names {name}, which is no rule of this grammar"
    guesses = [
        f"did you mean {rule}?" for rule in get_close_matches(name, grammar.rule, 1)
    ]
    remedies = guesses or ["name one of its rules"]
    raise GrammarError([error("undefined-name", message, grammar.position, *remedies)])

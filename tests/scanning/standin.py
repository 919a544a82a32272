"""The scanner's templates alone, between the least that they ask of a module."""

import types

from descant.codegen.jinja import environment
from descant.grammar.vocabulary import vocabulary_of
from descant.readers import read_grammar
from descant.scanning import Needs, check_tokens, plan_scanner

METHODS = frozenset(
    ["expect", "advance", "skip", "take_text", "expect_text", "span", "start"]
)
MODULE = '''
from __future__ import annotations
import re
from bisect import bisect_right
from functools import cache, lru_cache

{% include "public.py.jinja" %}

def locate(text: str, offset: int) -> tuple[int, int]:
    raise NotImplementedError

class Mismatch(Exception):
    pass

new_object = object.__new__

{% if scanner.contextual %}
class ParseState:
    """Expects the same kinds for ever."""

    def __init__(self, expected: frozenset[str]) -> None:
        self.expected = expected
        self.scanner: TokenSet | None = None
        self.moves: dict[str, ParseState] = {}

    def after(self, kind: str) -> ParseState:
        return self

    move = after
{% endif %}

{% include "scanning/tokens.py.jinja" %}

{% include "scanning/scanner.py.jinja" %}
'''
BARE = types.SimpleNamespace(recovery=None, has_trees=False)
TEMPLATE = environment().from_string(MODULE)


def diagnose(text):
    grammar = read_grammar(text=text)
    return check_tokens(grammar, vocabulary_of(grammar))


def plan(text, lookahead=False):
    grammar = read_grammar(text=text)
    needs = Needs(METHODS | ({"peek"} if lookahead else set()), lookahead, False, False)
    return plan_scanner(grammar, vocabulary_of(grammar), needs)


def render(text, lookahead=False):
    return TEMPLATE.render(scanner=plan(text, lookahead), module=BARE)


def load(text, lookahead=False):
    module = types.ModuleType("scanner")
    exec(render(text, lookahead), module.__dict__)  # noqa: S102
    return module


def tokens(module, source, expected=None):
    """(kind, text) up to the end or the first error."""
    state = () if expected is None else (module.ParseState(frozenset(expected)),)
    parser = module.Parser(source, *state)
    found = []
    while parser.kind != "EOF":
        token = parser.take()
        assert source.startswith(token.text, token.start)
        found.append((token.kind, token.text))
        if not token.kind or (expected and token.kind not in expected):
            break
    return found

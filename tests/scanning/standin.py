"""Modules for testing scanners: each has every method, whatever its rules use."""

from contextlib import contextmanager
from typing import NamedTuple
from unittest import mock

import descant
from descant.grammar.vocabulary import vocabulary_of
from descant.readers import read_grammar
from descant.scanning import check_tokens, plan_scanner

MEMBERS = {"take", "expect", "advance", "skip", "take_text", "expect_text"}
MEMBERS |= {"span_from", "index"}


class FixedState(NamedTuple):
    """Expects the same kinds for ever."""

    expected: frozenset
    threads: tuple = ()


def diagnose(text):
    grammar = read_grammar(text=text)
    return check_tokens(grammar, vocabulary_of(grammar))


def plan(text, lookahead=False):
    grammar = read_grammar(text=text)
    return plan_scanner(grammar, vocabulary_of(grammar), lookahead)


@contextmanager
def with_every_member(lookahead):
    """The grammar goes unchecked, so its tokens may use what only ANTLR's can."""
    members = MEMBERS | {"peek"} if lookahead else MEMBERS
    with (
        mock.patch("descant.planning.module._parser_members", return_value=members),
        mock.patch("descant.pipeline.check_grammar", return_value=[]),
    ):
        yield


def render(text, lookahead=False):
    with with_every_member(lookahead):
        return descant.generate(text=text)


def load(text, lookahead=False):
    with with_every_member(lookahead):
        return descant.load(text=text)


def parser(module, text):
    return module.Parser(module.Source(text), module.parse_s, None)


def tokens(module, source, expected=None):
    """(kind, text) up to the end or the first error."""
    if expected is not None:
        module.initial_state = lambda start: FixedState(frozenset(expected))
        module.state_after = lambda state, kind: state
    p = parser(module, source)
    found = []
    while p.kind != "EOF":
        token = p.next_token()
        assert source.startswith(token.text, token.start)
        found.append((token.kind, token.text))
        if not token.kind or (expected and token.kind not in expected):
            break
        assert p.take() == token
    return found

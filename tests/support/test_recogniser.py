"""The recogniser, error messages and repairs, on a grammar that is written as data."""

import pytest

from descant.templates.support import tables
from descant.templates.support.errors import display, syntax
from descant.templates.support.errors.source import Source
from descant.templates.support.recogniser import points, restrictions, states
from descant.templates.support.recovery import completing
from descant.templates.support.trees.tokens import Token

GRAMMAR = {
    "<list>": ("[", [("<item>", points.Repeated(",", "<item>")), ()], "]"),
    "<item>": ["n", "<list>"],
    "<greedy>": ("<maybe>", ["a", "b"]),
    "<maybe>": [("a", "a"), restrictions.NotBefore("a")],
    "<long>": tuple([f"k{number}", ()] for number in range(1500)),
}


@pytest.fixture(autouse=True)
def grammar(monkeypatch):
    for module in (points, completing):
        monkeypatch.setattr(module, "rules_as_data", lambda: GRAMMAR)
    for kind in "[],n":
        monkeypatch.setitem(tables.INSERTION_COSTS, kind, 3)


def state_after(rule, kinds):
    state = states.initial_state(rule)
    for kind in kinds:
        state = states.state_after(state, kind)
    return state


@pytest.mark.parametrize(
    ("kinds", "expected"),
    [
        ("", {"["}),
        ("[", {"[", "]", "n"}),
        ("[[n]", {",", "]"}),
        ("[]", {"EOF"}),
        ("[,", set()),
    ],
)
def test_what_is_expected(kinds, expected):
    assert state_after("<list>", kinds).expected == expected


def test_a_context_that_comes_again_is_the_same_state():
    assert state_after("<list>", "[n,n") is state_after("<list>", "[[],[n]")


def test_a_restriction_bars_what_the_caller_would_take():
    assert state_after("<greedy>", "b").expected == {"EOF"}
    assert state_after("<greedy>", "a").expected == {"a"}


def test_a_long_row_of_options_needs_no_recursion():
    assert len(state_after("<long>", []).expected) == 1501


def test_the_error_is_at_the_first_token_that_fails():
    tokens = [Token(char, char, index) for index, char in enumerate("[n n]")]
    del tokens[2]
    start = states.initial_state("<list>")
    error = syntax.syntax_error(Source("[n n]", "f"), tokens, start)
    assert str(error) == 'f:1:4: expected "," or "]", found "n"\n[n n]\n   ^'
    assert (error.offset, error.expected) == (3, (",", "]"))


@pytest.mark.parametrize(
    ("text", "offset", "excerpt"),
    [
        ("\t漢x", 2, "\t漢x\n\t  ^"),
        ("a\x1bb\nc", 2, "a\ufffdb\n  ^"),
        ("a" * 300, 150, "..." + "a" * 117 + "...\n" + " " * 63 + "^"),
    ],
)
def test_the_caret_lines_up(text, offset, excerpt):
    assert display.excerpt_at(text, offset, offset + 1) == excerpt


def test_the_cheapest_completion_closes_what_is_open():
    completer = completing.Completer()
    assert completer.closers(state_after("<list>", "[[n,")) == ["n", "]", "]"]
    assert completer.closers(state_after("<list>", "[[["), most=2) == ["]", "]"]

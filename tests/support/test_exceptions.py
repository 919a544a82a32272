"""What the grammar's own Python raises passes through. What the text causes does not."""

import sys

import pytest

from tests.helpers import failure, parser

HELPERS = """
%python {
def for_ever(token):
    return for_ever(token)

def act(context, token):
    if context == "recurse":
        return for_ever(token)
    if context:
        raise context
    return token
}
"""
NESTED = 's: "(" inner=s ")" { inner } | n=NAME { act(context, n) }'
GRAMMARS = {
    "plain": "%recover\n%prefix\n" + NESTED,
    "contextual": "%contextual\n" + NESTED,
    "guard": 's: "(" s ")" | &{ act(context, token) } NAME',
    "generators": '%ambiguous\ns: s "," NAME | "(" s ")" | n=NAME { act(context, n) }',
}
FILTER = """
%filter each
%python {
def each(tokens, context):
    for token in tokens:
        yield act(context, token)
}
s: "(" s ")" | NAME "!"? "!"* "." | NAME
"""


@pytest.fixture(scope="module", params=GRAMMARS)
def module(request):
    return parser(GRAMMARS[request.param] + HELPERS)


@pytest.fixture(scope="module")
def plain():
    return parser(GRAMMARS["plain"] + HELPERS)


@pytest.mark.parametrize("depth", [0, 300])
@pytest.mark.parametrize("kind", [MemoryError, StopIteration, KeyError])
def test_an_exception_passes_through(module, kind, depth):
    error = kind("mine")
    with pytest.raises(kind) as caught:
        module.parse("(" * depth + "a" + ")" * depth, context=error)
    assert caught.value is error


@pytest.mark.parametrize("depth", [0, 300])
def test_endless_recursion_passes_through(module, depth):
    with pytest.raises(RecursionError):
        module.parse("(" * depth + "a" + ")" * depth, context="recurse")


def test_a_recursion_error_without_frames_passes_through(module):
    with pytest.raises(RecursionError, match="mine"):
        module.parse("a", context=RecursionError("mine"))


def test_nesting_is_a_parse_error_even_if_an_action_makes_the_last_call(plain):
    refused = 0
    for depth in range(sys.getrecursionlimit() - 150, sys.getrecursionlimit()):
        try:
            plain.parse("(" * depth + "a" + ")" * depth)
        except plain.ParseError as error:
            refused += "nested more deeply" in str(error)
    assert 0 < refused < 150


def test_prefix_and_recover(plain):
    for call in plain.prefix, plain.recover:
        with pytest.raises(RecursionError):
            call("(a)", context="recurse")
        with pytest.raises(MemoryError):
            call("(a)", context=MemoryError())
    with pytest.raises(MemoryError):
        plain.recover("(a", context=MemoryError())
    value, errors = plain.recover("(a", context="recurse")
    assert (value, [error.expected for error in errors]) == (None, [(")",)])


def out_of_memory(*_):
    raise MemoryError


def test_the_parsers_own_lack_of_memory_is_a_parse_error(plain, monkeypatch):
    monkeypatch.setattr(plain, "new_object", out_of_memory)
    assert "1:1: too large for memory" in str(failure(plain, "a"))
    value, (error,) = plain.recover("(a")
    assert value is None and "1:1: too large for memory" in str(error)


@pytest.mark.parametrize("directive", ["", "%contextual"])
def test_the_exceptions_of_a_filter_pass_through(directive):
    module = parser(f"%backtrack\n{directive}{FILTER}{HELPERS}")
    with pytest.raises(RecursionError):
        module.parse("a", context="recurse")
    with pytest.raises(MemoryError):
        module.parse("a", context=MemoryError())

"""A definition that is long but flat must not overflow the stack once it is rewritten."""

import pytest

import descant
from tests.helpers import accepts

EMPTIES = "|" * 400


@pytest.mark.parametrize(
    ("format", "grammar"),
    [
        ("native", f's: T\nT: "!" ("a" {EMPTIES})'),
        ("antlr", f"grammar G; s: T EOF; T: '!' ('a' {EMPTIES});"),
        ("ebnf", f"s ::= '!' t\nt ::= 'a' | '(' t ')' {EMPTIES}"),
    ],
    ids=["native", "antlr", "ebnf"],
)
def test_many_empty_alternatives(format, grammar):
    module = descant.load(text=grammar, format=format)
    assert [accepts(module, text) for text in ("!", "!a", "!aa")] == [True, True, False]


def test_a_long_closing_delimiter():
    closer = "e>" * 200
    module = descant.load(text=f"s: T\nT: /<[a-z]+{closer}/")
    assert accepts(module, "<a" + closer)
    assert not accepts(module, "<a" + closer[:-1])


def test_factoring_that_nests_too_deeply_is_refused():
    rule = " | ".join('"a" ' * length for length in range(1, 121))
    with pytest.raises(descant.GrammarError) as caught:
        descant.load(text=f"start: {rule}", format="lark")
    assert [d.code for d in caught.value.diagnostics] == ["too-complex"]

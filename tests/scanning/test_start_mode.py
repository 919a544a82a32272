"""`mode=` chooses the mode that scanning starts in."""

import inspect

import pytest

import descant
from tests.helpers import parser, shape

GRAMMAR = r"""
%start string pieces
%comments NOTE
OPEN: '"' %push string
NAME: /[a-z]+/
RIGHT: "}" %pop
TEXT: /[^"{#]+/ %in string
NOTE: /#[a-z]*/ %in string
LEFT: "{" %in string %push main
CLOSE: '"' %in string %pop
string: OPEN pieces CLOSE
pieces: (TEXT | LEFT NAME RIGHT)*
"""


@pytest.fixture(scope="module", params=["", "%contextual"])
def module(request):
    return descant.load(text=GRAMMAR + request.param, recover=True)


def test_parse_starts_in_the_mode(module):
    tree = module.parse("a b{x}c", module.parse_pieces, mode="string")
    assert shape(tree) == "pieces(a b { x } c)"
    with pytest.raises(module.ParseError):
        module.parse("a b{x}c", module.parse_pieces)


def test_recover_and_comments_start_in_it_too(module):
    tree, errors = module.recover("a {} b", module.parse_pieces, mode="string")
    assert [error.offset for error in errors] == [3]
    assert tree.children[-1].text == " b"
    assert [note.text for note in module.comments("#one#two", mode="string")] == [
        "#one",
        "#two",
    ]


def test_the_first_mode_cannot_be_popped(module):
    with pytest.raises(module.ParseError) as caught:
        module.parse('a"', module.parse_pieces, mode="string")
    assert caught.value.offset == 1


def test_an_unknown_mode_is_no_syntax_error(module):
    for function in (module.parse, module.recover, module.comments):
        with pytest.raises(ValueError, match="'strng'; the modes are main, string"):
            function("", mode="strng")


def test_a_grammar_without_modes_has_no_such_argument():
    assert "mode" not in inspect.signature(parser("s: NAME").parse).parameters


def test_an_error_names_the_mode_that_a_start_rule_needs(module):
    with pytest.raises(module.ParseError) as caught:
        module.parse("a b", module.parse_pieces)
    assert 'of the mode "string", but scanning started in "main"' in str(caught.value)
    with pytest.raises(module.ParseError) as caught:
        module.parse("a", mode="string")
    assert 'of the mode "main", but scanning started in "string"' in str(caught.value)
    with pytest.raises(module.ParseError) as caught:
        module.parse('"a{x}{')
    assert "mode" not in str(caught.value)


def test_the_mode_is_named_after_the_first_token_too():
    module = parser('pair: "(" NUM ")"\nNUM: /[0-9]+/ %in code')
    with pytest.raises(module.ParseError, match='NUM is a token of the mode "code"'):
        module.parse("(12)")

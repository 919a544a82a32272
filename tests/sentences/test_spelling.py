import re
from random import Random

import pytest

from descant.grammar.vocabulary import vocabulary_of
from descant.readers import read_grammar
from descant.sentences import Speller


def speller(text):
    grammar = read_grammar(text=text)
    return Speller(grammar, vocabulary_of(grammar))


NAMES = 's: NAME "a" "b"\nNAME: /[a-z]+/\n'
MODES = """
s: OPEN TEXT CLOSE
OPEN: '"' %push string
TEXT: /[^"]+/ %in string
CLOSE: '"' %in string %pop
%skip " "
"""
BLOCKS = """
s: "x" NEWLINE INDENT DEDENT
NEWLINE: /\\r?\\n/
%indent NEWLINE INDENT DEDENT
%skip " "
"""


@pytest.mark.parametrize(
    "grammar, kinds, expected",
    [
        (NAMES + r"%skip /\s+/", "NAME a NAME EOF", "x a x"),
        (NAMES + '%skip "_"', "NAME a", "x_a"),
        (NAMES + r"%skip /#.*/ /\n/", "a b", "a\nb"),
        ('s: N "+"\nN: D+ ("." D+)?\nD: /[0-9]/', "N + N", "1+1"),
        ('s: "." "..."\n%skip "_"', ". . .", "._.."),
        ('s: "select"i', "select", "select"),
        (r"s: /([%@])x+\1/", r"/([%@])x+\1/", "%x%"),
        ('s: C\nC: "(" C* ")"', "C", "()"),
        ("s: G\nG: /(?!a)[a-b]{3}/", "G", "baa"),
        (MODES, "OPEN TEXT CLOSE OPEN", '"a" "'),
        (BLOCKS, "x NEWLINE INDENT x x NEWLINE DEDENT x", "x\n    x x\nx"),
    ],
)
def test_plain_spelling(grammar, kinds, expected):
    assert speller(grammar).spell(kinds.split()) == expected


def test_varied_names_avoid_keywords():
    names = speller('s: NAME "a" "b"\nNAME: /[ab]{1,3}/')
    rng = Random(1)
    texts = {names.spell(["NAME"], rng) for _ in range(200)}
    assert len(texts) == 12
    assert all(re.fullmatch("[ab]{2,3}", text) for text in texts)

"""Where descant may read a Lark grammar otherwise than Lark does, it says so."""

import lark
import pytest

import descant
from descant import pipeline
from descant.options import Options
from tests.readers.test_lark import WORDS, Blocks
from tests.readers.test_lark_random import ours, theirs

LINES = "\n_NL: /(\\r?\\n[\\t ]*)+/" + WORDS
BLOCKS = "start: node+\nnode: W _NL [_INDENT node+ _DEDENT]" + LINES


def warnings(grammar, code, **options):
    chosen = Options(format="lark", options=options)
    found = pipeline.read(None, chosen, grammar).warnings
    return [warning.message for warning in found if warning.code == code]


def peer(grammar, parser):
    postlex = Blocks() if "_DEDENT" in grammar else None
    return lark.Lark(grammar, parser=parser, postlex=postlex, maybe_placeholders=False)


# A grammar, and a text on which Lark's two parsers differ.
DEPENDS_ON_PARSER = {
    "priorities of operators": (
        (
            '?start: calc\n?calc: D | total | product\nproduct.2: calc "*" calc\n'
            'total.1: calc "+" calc\nD: /[0-9]/'
        ),
        "2*3+4",
    ),
    "grouping": ('start: start "-" start | N' + WORDS, "1-2-3"),
    "twin terminals": ('start: F "(" ")" | V\nF: /[a-z]+/\nV: /[a-z]+/', "speed"),
    "a keyword as a name": ('start: "let" W | W "="' + WORDS, "let ="),
    "a shorter match": ('start: "1" "." W | REAL\nREAL: /[0-9]\\./' + WORDS, "1.a"),
    "an ignored terminal in a rule": ('start: W " " W' + WORDS, "a b"),
    "a keyword under an indenter": (
        'start: "." W _NL | "if" _NL _INDENT W _NL _DEDENT\n%declare _INDENT _DEDENT'
        + LINES,
        ". if\n",
    ),
}


@pytest.mark.parametrize("name", DEPENDS_ON_PARSER)
def test_with_no_option_a_grammar_that_depends_on_the_parser_warns(name):
    grammar, text = DEPENDS_ON_PARSER[name]
    trees = {p: theirs(peer(grammar, p), text) for p in ("lalr", "earley")}
    assert trees["lalr"] != trees["earley"]
    assert len(warnings(grammar, "which-parser")) == 1
    for parser, tree in trees.items():
        assert not warnings(grammar, "which-parser", parser=parser)
        module = descant.load(text=grammar, format="lark", options={"parser": parser})
        assert ours(module, text) == tree


def test_a_grammar_that_both_parsers_read_alike_needs_no_option_and_no_chart():
    grammar = 'start: start "+" atom | atom\natom: N | W | "(" start ")"' + WORDS
    assert not warnings(grammar, "which-parser")
    code = descant.generate(text=grammar, format="lark", options={"parser": "earley"})
    assert "class Chart" not in code


# A grammar, a text on which descant differs from Lark's LALR parser, and part of the warning.
DIFFERS = {
    "a lost sentence": (
        'start: x "b" "c"\nx: "a" "b"?',
        "abc",
        'descant accepts "a" "b" "c"',
    ),
    "a keyword that can't come": (
        'start: "(" x "end" | "[" x W\nx: N' + WORDS,
        "[ 1 end",
        'can take W for "end"',
    ),
    "a keyword in any case beside names in one": (
        'start: W* "end"i' + WORDS,
        "enD",
        'Lark reads "en" as W',
    ),
    "a terminal that only a rule with no end uses": (
        'start: W | "a" endless\nendless: N endless' + WORDS,
        "a",
        'Lark reads "a" as "a"',
    ),
    "indentation tokens with patterns": (
        BLOCKS + '_INDENT: "<in>"\n_DEDENT: "<out>"',
        "a\n b\n",
        "indentation doesn't make them",
    ),
    "one indentation token with a pattern": (
        BLOCKS + '_INDENT: "<in>"\n%declare _DEDENT',
        "a\n b\n",
        "_DEDENT is only declared",
    ),
    "filtering that leaks": (
        'start: C* "." "c"*\nC: "c"',
        "c.c",
        "filters the tokens of this loop",
    ),
}


@pytest.mark.parametrize("name", DIFFERS)
def test_a_difference_from_lark_warns(name):
    grammar, text, words = DIFFERS[name]
    module = descant.load(text=grammar, format="lark", options={"parser": "lalr"})
    assert ours(module, text) != theirs(peer(grammar, "lalr"), text)
    assert words in "\n".join(warnings(grammar, "lark-differs", parser="lalr"))


@pytest.mark.parametrize("parser", ["lalr", "earley"])
def test_a_rule_that_is_its_own_alternative_warns(parser):
    found = warnings("start: W | start" + WORDS, "lark-differs", parser=parser)
    assert "endless trees" in found[0]


def test_indentation_by_pythons_rules_warns():
    grammar = BLOCKS + "%declare _INDENT _DEDENT"
    assert "Python's rules" in warnings(grammar, "lark-differs")[0]
    assert not warnings(grammar, "lark-differs", parser="lalr")


@pytest.mark.parametrize(
    "rules",
    [
        'start: start "+" start | "-" start | start "!" | N',
        'start: sum | N\nsum: start "+" start',
        'start: "?" start [":" start] | N',
        "start: a | b\na: W\nb.2: W",
    ],
)
def test_conflicts_that_descant_resolves_as_lark_does_give_no_warning(rules):
    assert not warnings(rules + WORDS, "lark-differs", parser="lalr")


@pytest.mark.parametrize(
    ("code", "grammar"),
    [
        ("bad-regex", "start: /(?<n>a)/"),
        ("bad-import", "start: stmt\n%import python.stmt"),
        ("bad-import", "start: rule\n%import lark.rule"),
    ],
)
def test_what_is_refused(code, grammar):
    with pytest.raises(descant.GrammarError) as caught:
        descant.load(text=grammar, format="lark")
    assert caught.value.diagnostics[0].code == code

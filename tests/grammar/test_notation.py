import random
from dataclasses import replace
from pathlib import Path

import pytest

from descant.grammar.model import (
    Alternative,
    Grammar,
    Regex,
    Rule,
    RuleRef,
    TokenDef,
    TokenRef,
)
from descant.grammar.notation import rule_name, show, show_grammar, show_rule
from descant.grammar.vocabulary import vocabulary_of
from descant.readers import read_grammar

ROOT = Path(__file__).parents[2]
FILES = sorted([*ROOT.glob("tests/textbook/*.bnf"), *ROOT.glob("grammars/*.descant")])

RULES = ["a", "_b", "`_c`", "`E`", "`d e'`", "`ε`", "`x``y`", "`id`"]
TOKENS = ["A", "_B", "id", "`c d`"]
TERMINALS = [
    *(r'"\\"', r'"\"\'"', "'\"'", r'"\n\0\xa0\u2028"', '"é🙂"i', '"a"', '"a"i', '"A"'),
    *('"EOF"', '"{{ # }}"', r"/\/\\/", "/[/]/i", "/a+/", "/b/", "/c/", "/[^]#]/"),
]
RESULTS = [
    *("", "", "", "-> K", '-> "k k"', "{ {1: '}'} }", "{ x # why\n }"),
    *("{ f(1,\n  2) }", "{\n'''a\n  b''' +\n c }"),
]


def random_item(rng, depth):
    if depth == 0 or rng.random() < 0.4:
        return rng.choice([*RULES, *TOKENS, *TERMINALS, "EOF", "ε"])
    form = rng.choice(
        ["({} {})", "({} | {})", "({} |)", "[{}]", "({})??", "({})*", "({})+?", "~{}"]
        + ["x={}", "y+={}", "(({}) ++ ({}))", "(({}) **? ({}))"]
    )
    return form.format(random_item(rng, depth - 1), random_item(rng, depth - 1))


def random_grammar(rng):
    def some(items, most):
        return " ".join(rng.sample(items, rng.randint(1, most)))

    def alternative():
        items = " ".join(random_item(rng, 3) for _ in range(rng.randint(1, 3)))
        marks = rng.choice(["", "", "%left", "%same", "%nonassoc %same"])
        return f"{items} {marks} {rng.choice(RESULTS)}"

    marks = ["%in m `n o`", "%push m", "%pop", "%priority -1", "%as A", "%more", ""]
    lines = ["%token id `c d`"]
    for name in rng.sample(RULES, 4):
        head = rng.choice(["{}", "?{}", "{}[list[int]]"]).format(name)
        body = " | ".join(alternative() for _ in range(rng.randint(1, 3)))
        lines.append(f"{head}: {body}")
    for name in TOKENS[: rng.randint(2, 4)]:
        lines.append(f"{name}: {some(TERMINALS + TOKENS, 2)} {some(marks, 2)}")
    optional = [
        *(
            f"{d} {some(TERMINALS + TOKENS, 3)}"
            for d in ("%skip", "%skip", "%comments")
        ),
        *(f"{d} {some(TERMINALS, 3)}" for d in ("%soft", "%drop")),
        *(f"{d} {some(RULES, 2)}" for d in ("%start", "%greedy", "%backtrack")),
        *("%greedy", "%contextual", "%recover", '%indent A IN OUT "(" ")"'),
        *('%describe a "an a"', "%python {\n  if a:\n    b = '''\n  '''\n}"),
    ]
    lines += rng.sample(optional, 5)
    rng.shuffle(lines)
    return read_grammar(text="\n".join(lines))


def assert_round_trip(grammar):
    def undeclared(grammar):
        tokens = sorted(grammar.tokens, key=lambda token: token.name)
        return replace(grammar, tokens=[replace(t, declared=False) for t in tokens])

    text = show_grammar(grammar)
    again = read_grammar(text=text)
    assert undeclared(again) == undeclared(grammar), text
    assert list(vocabulary_of(again).tokens) == list(
        vocabulary_of(grammar).tokens
    ), text
    assert read_grammar(text=show_grammar(again)).rules == grammar.rules


def test_random_grammars_round_trip():
    rng = random.Random(1)
    for _ in range(200):
        assert_round_trip(random_grammar(rng))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_files_round_trip(path):
    assert_round_trip(read_grammar(path))


def test_layout():
    text = """\
%start e s
%skip /\\s+/ NOTE

NOTE: /#.*/
N: /[0-9]+/ %priority 1

s: e ++ ","
t: "a" | ε

e:
    | l=e "+" r=e  %left -> Add
    | n=N          { int(n.text) }
"""
    assert show_grammar(read_grammar(text=text)) == text


def test_a_fragment_in_small_letters_stays_a_fragment():
    grammar = Grammar(
        rules=(Rule("s", (Alternative((TokenRef("Word"),)),)),),
        tokens=(
            TokenDef("Word", TokenRef("IdStart")),
            TokenDef("IdStart", Regex("a")),
            TokenDef("ID_START", Regex("b")),
        ),
        starts=(RuleRef("s"),),
    )
    again = read_grammar(text=show_grammar(grammar))
    assert list(vocabulary_of(again).tokens) == ["Word", "ID_START"]
    assert again.token[again.token["Word"].pattern.name].pattern == Regex("a")


@pytest.mark.parametrize(
    ("regex", "text"),
    [
        (Regex("a/b\\/\\\\/"), r"/a\/b\/\\\//"),
        (Regex("[\n\t]\\\n\r"), r"/[\n\t]\n\r/"),
        (Regex("a # one\n [# \n]\n", "x"), r"/a [# \n] /x"),
    ],
)
def test_regexes(regex, text):
    assert show(regex) == text


def test_one_line_forms():
    text = "?`E`[int]: x=`a b` %left { f(x, # why\n 1) } | `E'` -> K | ε"
    (rule,) = read_grammar(text=text).rules
    assert show_rule(rule) == "?`E`[int]: x=`a b` %left { f(x, 1) } | `E'` -> K | ε"
    assert show_rule(rule, False, plain=True) == "?E: x=<a b> %left | E' -> K | ε"
    assert [rule_name(name) for name in ("a", "EOF", "a-b")] == ["a", "`EOF`", "`a-b`"]

import json
from pathlib import Path

import pytest

from descant import GrammarError
from descant.checks import check_grammar
from descant.grammar.model import (
    End,
    Literal,
    Regex,
    RuleRef,
    Scope,
    TokenDef,
    TokenRef,
)
from descant.grammar.notation import show_rule
from descant.grammar.vocabulary import vocabulary_of
from descant.readers import read_grammar

SAMPLES = sorted((Path(__file__).parents[1] / "textbook").glob("*.bnf"))


def read(text, **options):
    return read_grammar(text=text, format="textbook", **options)


def shown(text, **options):
    return "; ".join(show_rule(r, plain=True) for r in read(text, **options).rules)


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_samples_have_the_productions_of_their_tables(path):
    def spelling(item):
        if isinstance(item, End):
            return "$"
        return item.name if isinstance(item, RuleRef) else item.text

    grammar = read_grammar(path)
    table = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    assert sorted(
        (rule.name, [spelling(item) for item in alternative.items])
        for rule in grammar.rules
        for alternative in rule.alternatives
    ) == sorted((row["rule"], row["symbols"]) for row in table["predict"])
    assert check_grammar(grammar) == []


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        ("S -> a\nT → b\nS ::= c\n  | d|e", 'S: "a" | "c" | "d" | "e"; T: "b"'),
        ("S->a S", 'S: "a" S'),
        ("S ->\n | a\n | b", 'S: "a" | "b"'),
        ("S ->\nS -> a", 'S: ε | "a"'),
        ("S -> | a\n  -> b", 'S: ε | "a" | "b"'),
        ('S -> ε | ϵ | λ | epsilon | "" |', "S: ε | ε | ε | ε | ε | ε"),
        ("S -> f(a,b);", 'S: "f" "(" "a" "," "b" ")" ";"'),
        ("S -> a := b $", 'S: "a" ":=" "b" EOF'),
        ("""S -> "S" '|' "ε" "$" '"' "\\" """, """S: "S" "|" "ε" "$" '"' "\\\\\""""),
        ("E -> E < E | E > E | E <= E >= E", 'E: E "<" E | E ">" E | E "<=" E ">=" E'),
        ("E -> E || E", 'E: E "||" E'),
        ("T -> T -> T | # a %", 'T: T "->" T | "#" "a" "%"'),
        ("<a  b> ::= -<c><c>\n<c> ::= 1", '<a b>: "-" c c; c: "1"'),
        ("< a > ::= < a > + <a>", 'a: a "+" a'),
        ("⟨if⟩ → if ⟨if⟩", 'if: "if" if'),
        ("E -> a E’ E″\nE′ -> b\nE'' -> c", """E: "a" E' E''; E': "b"; E'': "c\""""),
        ("S\xa0->\xa0a\u2003b", 'S: "a" "b"'),
        ("S -> IF E THEN S | Skip\nE -> ID", 'S: "IF" E "THEN" S | "Skip"; E: "ID"'),
    ],
)
def test_rules(text, rules):
    assert shown(text) == rules


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        ("S -> cAd\nA -> ab|a", 'S: "c" A "d"; A: "a" "b" | "a"'),
        (
            "E->TE'\nE'->+TE’|ε\nT->(E)$",
            """E: T E'; E': "+" T E' | ε; T: "(" E ")" EOF""",
        ),
        ("S -> a'if'S1 | epsilon\nS1 -> b", 'S: "a" "if" S1 | ε; S1: "b"'),
        ("S -> id+<x y>\nid = /x/\n<x y> -> 01", 'S: id "+" <x y>; <x y>: "0" "1"'),
    ],
)
def test_compact(text, rules):
    assert shown(text, compact=True) == rules


def test_patterns_and_directives():
    grammar = read("""
        # A comment.
        %start <a b> E'
        %greedy E'
        %skip note /;/  # and another
        %soft let
        E' -> id let "id"
        <a b> -> E'
        id = /[a-z]+|->/i
        note = /#.*/
    """)
    assert grammar.starts == (RuleRef("a b"), RuleRef("E'"))
    assert grammar.greedy == (Scope((RuleRef("E'"),)),)
    assert grammar.skip == (TokenRef("note"), Regex(";"), Regex(r"\s+"))
    assert grammar.soft == (Literal("let"),)
    assert grammar.tokens[0] == TokenDef("id", Regex("[a-z]+|->", "i"))
    items = (TokenRef("id"), Literal("let"), Literal("id"))
    assert grammar.rules[0].alternatives[0].items == items
    assert list(vocabulary_of(grammar).tokens)[-1] == r"/\s+/"


@pytest.mark.parametrize("text", ["<s> -> <t>", "S -> a\n%skip coment"])
def test_undefined_names_are_not_terminals(text):
    assert [found.code for found in check_grammar(read(text))] == ["undefined-name"]


@pytest.mark.parametrize(
    ("text", "code", "place", "words"),
    [
        ("S -> cAd\nA -> ab | a", "looks-compact", "1:6", "--compact"),
        ("S -> 0S0 | 1S1 | ε", "looks-compact", "1:6", "--compact"),
        ("S -> SS | a", "looks-compact", "1:6", "--compact"),
        ("S -> a S b | SS", "looks-compact", "1:14", "--compact"),
        ("S -> Ab c\nA -> a", "looks-compact", "1:6", "--compact"),
        ("E -> E + T | T\nT -> T*id | id", "looks-compact", "2:6", "--compact"),
        ("S a b\n | c", "syntax", "1:1", "no arrow"),
        ("s: a", "syntax", "1:1", "--format native"),
        ("| a", "syntax", "1:1", "no rule comes before"),
        ("a S -> b", "syntax", "1:1", "angle brackets"),
        ("ε -> b", "syntax", "1:1", "symbol that it defines"),
        ("S -> ' a", "syntax", "1:6", "never closed"),
        ("S -> a||b", "syntax", "1:7", "two bars"),
        ("S -> id\nid = /a", "syntax", "2:6", "never closed"),
        ("<id> = /a/", "syntax", "1:1", "only a terminal"),
        ("%python { }", "syntax", "1:1", "no actions"),
        ("<a> -> x\na -> y", "duplicate-rule", "2:1", "<a> and a"),
        ("a -> <a> x", "undefined-name", "1:6", "without the angle brackets"),
        ("a -> x\na = /y/", "duplicate-token", "2:1", "both a pattern and a rule"),
        ("E -> E “+” a", "odd-character", "1:8", "typographic quote"),
        ("E -> E ’+’ a", "odd-character", "1:8", "typographic quote"),
        ('E -> "+” a', "odd-character", "1:8", "typographic quote"),
        ("E -> a\u200b", "odd-character", "1:7", "invisible"),
        ("E -> a ∣ b", "odd-character", "1:8", "looks like the bar"),
        ('E -> "a\xa0b"', "odd-character", "1:8", "no-break space"),
        ("E -> a\na = /[\xa0]/", "odd-character", "2:7", "no-break space"),
    ],
)
def test_errors(text, code, place, words):
    with pytest.raises(GrammarError) as caught:
        read(text)
    (found,) = caught.value.diagnostics
    assert (found.code, f"{found.line}:{found.column}") == (code, place)
    assert words in str(found)


def test_every_bad_line_is_reported():
    with pytest.raises(GrammarError) as caught:
        read("S -> 'a\nT b\n%nope\nU -> c\n | “d”")
    assert [found.line for found in caught.value.diagnostics] == [1, 2, 3, 5]

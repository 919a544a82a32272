"""Textbook grammars as they come from books and slides: options, warnings and arrows."""

import json
from pathlib import Path

import pytest

import descant
from descant import GrammarError
from descant.cli import main
from descant.grammar.notation import show_grammar, show_rule
from descant.readers import read_grammar

TESTS = Path(__file__).parents[1]
SUMS = "<a> ::= <b> { (+ | -) <b> }\n<b> ::= x"


def read(text, compact=False, **options):
    return read_grammar(text=text, format="textbook", compact=compact, options=options)


def first_rule(text, **options):
    return show_rule(read(text, **options).rules[0], plain=True)


def doubts(text, **options):
    """Each warning's code, and the rest of the line from its position."""
    return [
        (found.code, found.position.source_line[found.column - 1 :])
        for found in read(text, **options).warnings
    ]


@pytest.mark.parametrize(
    "word",
    [
        *("eps", "Epsilon", "EPSILON", "Lambda", "lambda", "Λ", "∈", "Є", "empty"),
        *("\\epsilon", "\\varepsilon", "$\\lambda$", "%empty", "null"),
    ],
)
@pytest.mark.parametrize("compact", [False, True])
def test_words_for_the_empty_string(word, compact):
    text = f"S -> a S | {word}"
    if not compact:
        assert first_rule(text).endswith('"')
    assert doubts(text, compact=compact) == [("looks-empty", word)]
    assert first_rule(text, compact=compact, empty=word) == 'S: "a" S | ε'
    assert doubts(text, compact=compact, empty=word) == []
    assert doubts(f'S -> a S | "{word}"', compact=compact) == []


def test_the_empty_word_leaves_the_others_as_they_are():
    rule = first_rule('<s> ::= <empty> | "empty" | empty | λ', empty="<empty>")
    assert rule == 's: ε | "empty" | "empty" | ε'


@pytest.mark.parametrize("word", ["S", "id", "a b", "", '"e"', "|", "'"])
def test_what_can_not_be_the_empty_word(word):
    with pytest.raises(GrammarError, match="bad-option"):
        read("S -> id\nid = /x/", empty=word)


@pytest.mark.parametrize(
    "text, code, place",
    [
        ("Sign -> + | - | ∈", "looks-empty", "∈"),
        ("type -> int | void | Lambda", "looks-empty", "Lambda"),
        (SUMS, "looks-ebnf", "{ (+ | -) <b> }"),
        ('n -> [ "-" ] d\nd -> 0 | 1', "looks-ebnf", '[ "-" ] d'),
        ('list -> x ("," x)*', "looks-ebnf", '("," x)*'),
        ("list -> x ( , x ) *", "looks-ebnf", "( , x ) *"),
        ("n -> [ - ] d", "looks-ebnf", "[ - ] d"),
        ("e -> t { + t }\nt -> x", "looks-ebnf", "{ + t }"),
        ("e -> t { op t }\nt -> x\nop -> +", "looks-ebnf", "{ op t }"),
        ("<n> ::= <d> {<d>}\n<d> ::= 0", "looks-ebnf", "{<d>}"),
        ("<n> ::= <d>+\n<d> ::= 0", "looks-ebnf", "+"),
        ("s -> if c s [ else s ] | x", "looks-ebnf", "[ else s ] | x"),
        ("p -> begin stmt* end\nstmt -> x", "looks-ebnf", "stmt* end"),
        ('p -> { s }\ns -> "go" ";"', "looks-ebnf", "{ s }"),
        ("s -> x ( a\n | b )", "looks-ebnf", "( a"),
        ("T → T ∗ F | F\nF → x ∗", "looks-typeset", "∗ F | F"),
        ("E → E − x | x", "looks-typeset", "− x | x"),
        ("s → if c s ﬁ | x", "looks-typeset", "ﬁ | x"),
        ("P1 → xP2\nP2 → y", "looks-glued", "xP2"),
        ("P1 → xP2 | P2\nP2 → y", "looks-glued", "xP2 | P2"),
        ("Start → A1B1\nA1 → a\nB1 → b", "looks-glued", "A1B1"),
        ("expr -> expr+term | term\nterm -> x", "looks-glued", "expr+term | term"),
        ("E -> E1 + T | T\nT -> ( E )", "looks-glued", "E1 + T | T"),
        ("d -> 0 | 1 | ... | 9", "looks-range", "... | 9"),
        ("l -> a-z | _", "looks-range", "a-z | _"),
        ("l -> [a-zA-Z]", "looks-range", "a-zA-Z]"),
        ("S -> a A .\nA -> b | c .", "line-tail", "."),
        ("s -> x | t.\nt -> b\n  | c.", "line-tail", "t."),
        ("S -> A ; S | A ;\nA -> b;", "line-tail", ";"),
        ("S -> a S | b // comment", "line-tail", "// comment"),
        ("S -> a S\n | // empty", "line-tail", "// empty"),
        ("S -> a b  # the start", "line-tail", "# the start"),
        ("S -> a b /* start */", "line-tail", "/* start */"),
        ("S -> a A   (1)\nA -> b   (2)", "line-tail", "(1)"),
        ("S -> a S | ε (4.2)", "line-tail", "(4.2)"),
        ("S → a A, A → b", "line-tail", "A → b"),
    ],
)
def test_a_likely_misreading_gets_one_warning(text, code, place):
    assert doubts(text) == [(code, place)]


@pytest.mark.parametrize(
    "text",
    [
        "value -> true | false | null | [ values ]\nvalues -> value | value , values",
        "value -> object | null\nobject -> { pairs }\npairs -> key : value | ε",
        "list -> cons x list | nil",
        "e -> lambda x . e | e e | x",
        "word -> if | define | lambda",
        "relation -> ∈ | ⊂",
        "S -> a S | e",
        "s -> eps\neps = /x/",
        "block -> { stmts }\nstmts -> stmt stmts | ε\nstmt -> id [ id ] = id ; | block",
        "S -> S { S } | S [ S ] | ( S ) | ε",
        "bracket -> ( | ) | [ | ] | { | }",
        "R -> R '|' R | R R | R * | (R)* | a",
        "type -> int | char* | type [ ]",
        "<type> ::= <type>* | int",
        "E -> ( E ) * T | T\nT -> x",
        's -> "while" ( e ) { s }\ne -> x',
        's -> "print" [ x , x ]',
        "op -> × | ≤ | \"−\" | '∗'",
        "stmt -> begin stmt endstmt | stmts | if-stmt | stmt_end | x",
        "S -> IF E THEN S ELSE S | Skip | Do\nE -> ID | D\nD -> int8",
        "media -> @media int\nint -> int8 | 0",
        "args -> x | ... | x , args",
        "stmt -> x = e ; | print e ;\ne -> y ;",
        "s -> x ;",
        "s -> d s | d\nd -> int x ;",
        "term -> term // factor | term % factor | factor\nfactor -> x",
        "term -> term // number | one",
        "comment -> // text newline | /* text */",
        "op -> * | // | mod",
        "S -> a # b | S # a",
        "E -> f ( 1 ) | (1)",
        "T -> ( T , T -> T ) | T -> T | x",
    ],
)
def test_real_terminals_get_no_warning(text):
    assert doubts(text) == []


def test_no_sample_gets_a_warning():
    samples = [*TESTS.rglob("*.bnf"), *TESTS.parent.glob("grammars/*.bnf")]
    assert len(samples) >= 12
    assert [found for path in samples for found in read_grammar(path).warnings] == []


@pytest.mark.parametrize(
    "text, rule",
    [
        (SUMS, 'a: b (("+" | "-") b)*'),
        ('n -> [ "-" ] d+', 'n: "-"? "d"+'),
        ("l -> x (',' x)* ','?", 'l: "x" ("," "x")* ","?'),
        ("l -> 'a'+'b' c*d", 'l: "a"+ "b" "c"* "d"'),
        (
            "t -> f { * f | ** f } | x += y",
            't: "f" ("*" "f" | "**" "f")* | "x" "+=" "y"',
        ),
        ("s -> {a}+ {b}* (c | ε) [ε]", 's: "a"+ "b"* ("c" | ε)'),
        ("s -> x ( a\n | b )\n | c", 's: "x" ("a" | "b") | "c"'),
        ('s -> "{" "*" "}"', 's: "{" "*" "}"'),
    ],
)
def test_ebnf(text, rule):
    assert first_rule(text, ebnf=True) == rule
    assert doubts(text, ebnf=True) == []
    grammar = read(text, ebnf=True)
    assert read_grammar(text=show_grammar(grammar)).rules == grammar.rules


def test_ebnf_with_compact_symbols():
    assert first_rule("S->a(b|cS)*", compact=True, ebnf=True) == 'S: "a" ("b" | "c" S)*'


def test_an_ebnf_grammar_parses():
    module = descant.load(text=SUMS, format="textbook", options={"ebnf": True})
    assert len(module.parse("x + x - x").children) == 5


def test_either_value_of_the_option_settles_the_doubt():
    assert doubts("n -> [ - ] d", ebnf=False) == []
    assert first_rule("n -> [ - ] d", ebnf=False) == 'n: "[" "-" "]" "d"'


def test_terminals_that_ebnf_would_take_for_operators():
    assert doubts("E -> E + T | T\nT -> ( E ) | x", ebnf=True) == [
        ("looks-terminal", "+ T | T"),
        ("looks-terminal", "( E ) | x"),
    ]


@pytest.mark.parametrize(
    "text, place, words",
    [
        ("S -> a ( b", "1:8", "never closed"),
        ("S -> { a ]", "1:6", "never closed"),
        ("S -> a )", "1:8", "closes nothing"),
        ("S -> f ( )", "1:8", "hold nothing"),
        ("S -> " + "(" * 5000, "1:", "too-deep"),
        ("S -> a" + "?" * 5000, "1:6", "too-deep"),
    ],
    ids=range(6),
)
def test_bad_ebnf(text, place, words):
    with pytest.raises(GrammarError) as caught:
        read(text, ebnf=True)
    assert str(caught.value).startswith(f"<grammar>:{place}")
    assert words in str(caught.value)


@pytest.mark.parametrize("arrow", ["--->", "\uf0e0", "−>", "—→", "=>", "⇒", "🡪"])
def test_arrows(arrow):
    assert (
        first_rule(f"S {arrow} a S\n  {arrow} b\nS{arrow}c") == 'S: "a" S | "b" | "c"'
    )


def test_a_later_arrow_is_a_terminal():
    assert first_rule("T -> x => T | y\nto = '=>'") == 'T: "x" "=>" T | "y"'


@pytest.mark.parametrize("line, advice", [("// note", "with #"), (";", "remove it")])
def test_advice_for_a_line_that_is_no_rule(line, advice):
    with pytest.raises(GrammarError, match=advice):
        read(f"S -> a\n{line}")


@pytest.mark.parametrize(
    "text, code, first",
    [
        ("R → r | R", "cycle", {"R": ["r"]}),
        ("S → S S | A\nA → a | ε", "cycle", {"S": ["a", "ε"], "A": ["a", "ε"]}),
        ("S → a | B\nB → B b", "unproductive-rule", {"S": ["a"], "B": []}),
    ],
)
def test_explain_gives_the_sets_with_the_error(text, code, first, tmp_path, capsys):
    path = tmp_path / "g.bnf"
    path.write_text(text, encoding="utf-8")
    assert main(["explain", str(path)]) == 1
    output = capsys.readouterr()
    assert "FOLLOW" in output.out and f"error[{code}]" in output.err
    assert main(["explain", str(path), "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["original"]["first"] == first

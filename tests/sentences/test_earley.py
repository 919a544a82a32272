import pytest

from descant.grammar.vocabulary import vocabulary_of
from descant.readers import read_grammar
from descant.sentences import Deriver, derivations, show_derivations


def trees(text, sentence, limit=9):
    grammar = read_grammar(text=text)
    vocabulary = vocabulary_of(grammar)
    found = derivations(
        grammar, vocabulary, grammar.rules[0].name, sentence.split(), limit
    )
    return show_derivations(found, vocabulary)


TABLE = """
e:
    | e "^" e %right
    | "-" e
    | e "*" e %left
    | e "/" e %same
    | e "<" e %nonassoc
    | e "?" e ":" e %right
    | e "!"
    | "n"
"""


@pytest.mark.parametrize(
    "grammar, sentence, expected",
    [
        ('s: "a" "b"', "a", []),
        ('s: s "a" | ε', "a a", ["s(s(s() a) a)"]),
        ('s: "a" x EOF\nx: "b" | EOF', "a", ["s(a x(EOF) EOF)"]),
        ('s: EOF "a"', "a", []),
        ('s: "(" ")"', "( ) EOF", ['s("(" ")")']),
        (
            's: "i" s | "i" s "e" s | "a"',
            "i i a e a",
            ["s(i s(i s(a) e s(a)))", "s(i s(i s(a)) e s(a))"],
        ),
        ('s: "a" | "a"', "a", ["s#1(a)", "s#2(a)"]),
        ('s: "a"* "a"* "b"?', "a b", ["s({a} {} b)", "s({} {a} b)"]),
        ('s: ("a" | "a") "b"', "a b", ["s(#1(a) b)", "s(#2(a) b)"]),
        ('s: ("a"+)+', "a a", ["s(({a}) ({a}))", "s(({a a}))"]),
        (
            's: a | a\na: b\nb: c\nc: d\nd: "x"',
            "x",
            ["s#1(a(...d(x)))", "s#2(a(...d(x)))"],
        ),
        (TABLE, "n * n / n", ["e(e(e(n) * e(n)) / e(n))"]),
        (TABLE, "n ^ n ^ n", ["e(e(n) ^ e(e(n) ^ e(n)))"]),
        (TABLE, "- n ^ n", ["e(- e(e(n) ^ e(n)))"]),
        (TABLE, "n ^ - n * n", ["e(e(e(n) ^ e(- e(n))) * e(n))"]),
        (TABLE, "n * n ! ^ n", ["e(e(e(e(n) * e(n)) !) ^ e(n))"]),
        (TABLE, "n ? n ! : n", ["e(e(n) ? e(e(n) !) : e(n))"]),
        (TABLE, "n < n < n", []),
        (
            'e: e "*" e %left | e "+" e | "n"',
            "n + n + n",
            ["e(e(e(n) + e(n)) + e(n))", "e(e(n) + e(e(n) + e(n)))"],
        ),
    ],
)
def test_derivations(grammar, sentence, expected):
    assert trees(grammar, sentence) == expected


def test_counts_are_catalan_numbers():
    counts = [len(set(trees('s: s s | "a"', "a " * n, 99))) for n in range(1, 7)]
    assert counts == [1, 1, 2, 5, 14, 42]


def test_a_very_ambiguous_sentence_is_quick():
    assert len(trees('s: s s | "a"', "a " * 40, 2)) == 2


def test_depth_needs_no_recursion():
    (tree,) = trees('s: "<" s ">" | "x"', "< " * 3000 + "x" + " >" * 3000)
    assert tree.count("s(") == 3001


def test_the_budget_ends_the_search():
    grammar = read_grammar(text='s: s s | "a"')
    deriver = Deriver(grammar, vocabulary_of(grammar))
    assert deriver.derivations("s", "a" * 10, budget=50) == []

from itertools import product

import pytest

import descant
from descant.grammar.vocabulary import vocabulary_of
from descant.readers import read_grammar
from descant.sentences import Deriver, show_derivations
from descant.sentences.building import Builder


def prepare(text):
    grammar = read_grammar(text=text)
    vocabulary = vocabulary_of(grammar)
    deriver = Deriver(grammar, vocabulary)
    return Builder(deriver.rules["s"], vocabulary.kinds), deriver, vocabulary


@pytest.mark.parametrize(
    "grammar",
    [
        's: "a" s "b" s | ε',
        's: s "a" | t\nt: "b"? ("a" "b") ++ "b"',
        's: s s | "a" | "b" "b"',
    ],
)
@pytest.mark.parametrize("steps", [20, 150])
def test_no_sentence_is_missing_up_to_the_length_claimed(grammar, steps):
    builder, deriver, _ = prepare(grammar)
    sentences, length = builder.by_length(steps)
    assert length >= 2
    length = min(length, 8)
    every = (kinds for n in range(length + 1) for kinds in product("ab", repeat=n))
    expected = {kinds for kinds in every if deriver.derivations("s", kinds)}
    assert {s.kinds for s in sentences if len(s.kinds) <= length} == expected


def test_a_finite_language_is_listed_whole():
    sentences, length = prepare('s: "a"? "b" EOF')[0].by_length(100)
    assert ([s.kinds for s in sentences], length) == ([("b",), ("a", "b")], None)


def test_an_enormous_shortest_sentence_is_passed_over():
    doubling = "".join(f"\nr{n}: r{n + 1} r{n + 1}" for n in range(60))
    builder = prepare(f's: r0 | "a"{doubling}\nr60: "b"')[0]
    assert [builder.through(p).kinds for p in builder.productions] == [("a",)]


def test_an_operator_table_derives_just_the_parsers_tree():
    grammar = """s:
        | s "^" s %right
        | "-" s
        | s "*" s %left
        | s "!"
        | s "<" s %nonassoc
        | "~" s
        | "n"
    """
    builder, deriver, vocabulary = prepare(grammar)
    parser = descant.load(text=grammar)

    def show(node):
        if isinstance(node, parser.Token):
            return node.text
        return f"s({' '.join(map(show, node.children))})"

    for kinds, _ in builder.by_length(4000)[0]:
        try:
            expected = [show(parser.parse("".join(kinds)))]
        except parser.ParseError:
            expected = []
        assert show_derivations(deriver.derivations("s", kinds), vocabulary) == expected

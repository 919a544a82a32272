"""The table-driven parser and the derivations, against parsers of random grammars."""

import os
import random

import pytest

from descant import GrammarError, pipeline
from descant.explain.explanation import Explanation
from descant.explain.plain_parser import PlainParser
from descant.explain.predictive import MoveKind, predict
from descant.ir.steps import Call
from descant.options import Options
from tests import oracle

GRAMMARS = int(os.environ.get("DESCANT_RANDOM_GRAMMARS", "8"))
OPTIONS = {
    "one token": Options(lookahead=1),
    "three tokens": Options(),
    "greedy": Options(greedy=True),
    "backtracking": Options(backtrack=True),
}


def analyses(options, write):
    rng = random.Random(f"{options.lookahead} {options.greedy} {options.backtrack}")
    made = 0
    while made < GRAMMARS:
        text = write(rng)
        try:
            yield text, pipeline.analyse(pipeline.read(None, options, text), options)
            made += 1
        except GrammarError:
            pass


def rules(rng, **style):
    """Larger grammars mostly have conflicts, and reporting those takes the time."""
    while True:
        grammar = oracle.random_grammar(rng, **style)
        alternatives = [a for rule in grammar.values() for a in rule.alternatives]
        words = [oracle.show(item) for a in alternatives for item in a.items]
        if 3 <= len(" ".join(words).split()) <= 8:
            return oracle.grammar_text(grammar)


def operators(rng):
    marks = ["%left", "%right", "%nonassoc"]
    forms = [f'e "{t}" e {rng.choice(marks)}' for t in "ab"]
    forms += rng.sample(['"a" e', '"b" e', 'e "c"'], rng.randint(0, 2))
    rng.shuffle(forms)
    return 'A: "a"\nB: "b"\nC: "c"\ne: ' + " | ".join([*forms, '"c"'])


@pytest.mark.parametrize(
    ("name", "write"),
    [*((name, rules) for name in OPTIONS), ("three tokens", operators)],
)
def test_the_table_accepts_the_same_sentences(name, write):
    options = OPTIONS[name]
    accepted = 0
    for grammar, analysis in analyses(options, write):
        module = pipeline.load(analysis)
        table = Explanation(analysis, options.lookahead).rewritten
        assert table.ll1 or name != "one token", grammar
        for text in oracle.texts(5):
            last = predict(table, [*text.upper(), "EOF"], 100_000)[-1]
            try:
                module.parse(text)
                expected = MoveKind.ACCEPT, len(text)
                accepted += 1
            except module.ParseError as error:
                expected = MoveKind.ERROR, error.offset
            assert (last.action, last.index) == expected, (grammar, text)
    assert accepted > GRAMMARS


def reductions(tree):
    below = [rule for child in tree.children for rule in reductions(child)]
    return [*below, tree.symbol.routine] if isinstance(tree.symbol, Call) else below


@pytest.mark.parametrize("name", ["greedy", "backtracking"])
def test_reductions_come_in_the_order_of_the_actions(name):
    options = OPTIONS[name]
    compared = 0
    for grammar, analysis in analyses(options, lambda r: rules(r, results=("action",))):
        module, plain = pipeline.load(analysis), PlainParser(analysis.grammar, options)
        for text in oracle.texts(4):
            tree, log = plain.parse(text, None), []
            if not isinstance(tree, str):
                module.parse(text, context=lambda tag, *_, log=log: log.append(tag))
                ran = [tag.partition("n")[0].lower() for tag in log]
                assert reductions(tree) == ran, (grammar, text)
                compared += 1
    assert compared > GRAMMARS

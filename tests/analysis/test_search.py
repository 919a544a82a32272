"""The search behind `%backtrack`, on texts that are too long to try them all."""

import random
import sys

import pytest

import descant
from tests import oracle
from tests.directive_oracle import Accepted, Case
from tests.helpers import accepts, parser
from tests.random_cases import FAMILIES, case_text
from tests.random_trials import GRAMMARS, check_grammars, compare


def test_the_search_finds_the_first_derivation():
    shapes = ["splits", "splits", "rivals", "dangling"]
    check_grammars(0, ["backtrack"], shapes, GRAMMARS / 2, sentences=6, longest=20)


def rules_of(bodies):
    """Each symbol is one character, and those without a rule are tokens."""
    rules = {}
    for name, body in bodies.items():
        alternatives = []
        for symbols in body.split("|"):
            items = tuple(("rule" if s in bodies else "token", s) for s in symbols)
            alternatives.append(
                oracle.Alternative(items, "action", ("=",) * len(items))
            )
        rules[name] = oracle.Rule(tuple(alternatives))
    return rules


@pytest.mark.parametrize(
    "bodies, lookahead",
    [
        # The search comes back to a rule that it has tried, and that has several ends.
        ({"s": "yyy|yx", "x": "bax|b|ax", "y": "aaxy|ayx|a"}, 1),
        # Choices that lookahead settles appear among those that it doesn't.
        ({"s": "xyac|yxya|yxxbc", "x": "cy|cb|c", "y": "cx|c|cy"}, 3),
    ],
)
def test_the_first_derivation_where_the_earlier_choice_fails_late(bodies, lookahead):
    case = Case(rules_of(bodies), FAMILIES["plain"])
    module = descant.load(text=case_text(case), backtrack=True, lookahead=lookahead)
    counts = compare(random.Random(0), case, module, sentences=60, longest=16)
    assert counts[Accepted] > 40


def verdict_and_work(module, text):
    """Work is the number of calls, to built-ins too, which no machine's speed changes."""
    calls = 0

    def count(frame, event, argument):
        nonlocal calls
        calls += event in ("call", "c_call")

    previous = sys.getprofile()
    sys.setprofile(count)
    try:
        verdict = accepts(module, text)
    finally:
        sys.setprofile(previous)
    return verdict, calls


@pytest.mark.parametrize("ending", ["", "?"])
@pytest.mark.parametrize(
    "rules, text, growth",
    [
        ('s: "(" s ")" "x" | "(" s ")" "y" | t\nt: "(" t ")" | "a"', "( a )y", 4.5),
        ('s: "(" s s ")" "x" | "(" s s ")" "y" |', "(  )y", 4.5),
        ('s: a* b* "x" | a* b* "y"\na: "a"\nb: "a" | "b"', "aaaa y ", 4.5),
        ('s: "a" s "a" | "a" "a"', "a  a", 9),
        ('s: "i" s | "i" s "e" s | "x"', "ii x ex", 9),
    ],
)
def test_the_work_is_polynomial(rules, text, growth, ending):
    before, middle, after = text.split(" ")
    work = []
    for size in (40, 80):
        # A new module has nothing cached.
        module = parser(f"top: s {{ 0 }}\n{rules}", backtrack=True, lookahead=1)
        sentence = before * size + middle + after * size
        verdict, calls = verdict_and_work(module, sentence + ending)
        assert verdict == (not ending)
        work.append(calls)
    assert work[1] < growth * work[0]


def test_a_long_run_of_options_is_no_nesting():
    options = " ".join(f'"k{n};"?' for n in range(330))
    rules = f's: x "1" | y "2"\nx: "(" x ")" | o\ny: "(" y ")" | o\no: {options} "z"'
    assert accepts(parser(rules, backtrack=True), "(z)2")


def test_an_error_at_the_end_costs_linear_work():
    rules = 'file: s+\ns: e "!" | e "?" | "(" s ")" ";"\ne: "(" e ")" | NUM'
    work = []
    for size in (50, 500):
        module = parser(rules, backtrack=True)
        verdict, calls = verdict_and_work(module, "((1)?);" * size + "((1)?)!")
        assert not verdict
        work.append(calls)
    assert work[1] < 12 * work[0]

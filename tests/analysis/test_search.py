"""The search behind `%backtrack`, on texts that are too long to try them all."""

import sys

import pytest

from tests.helpers import accepts, parser
from tests.random_trials import GRAMMARS, check_grammars


@pytest.mark.parametrize("shape", ["splits", "rivals", "dangling"])
def test_the_search_finds_the_first_derivation(shape):
    number = GRAMMARS * (0.8 if shape == "splits" else 0.3)
    check_grammars(shape, ["backtrack"], [shape], number, sentences=6, longest=20)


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

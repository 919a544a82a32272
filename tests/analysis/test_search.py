"""The search behind `%backtrack`, on texts that are too long for the oracle."""

import os
import random
from contextlib import suppress

import pytest

import descant
from tests import oracle
from tests.helpers import accepts, parser

GRAMMARS = int(os.environ.get("DESCANT_RANDOM_GRAMMARS", "25"))


def plain_search(module, kinds, budget=20_000):
    """The answers along the first parse, found with no memo and no look ahead."""
    whole = module.link((module.parse.__defaults__[0], "EOF"), module.RULE_END)
    pending = [(whole, 0, None, ())]
    while pending and (budget := budget - 1):
        point, index, stack, answers = pending.pop()
        if index == len(kinds):
            return answers
        if not point.admits(kinds[index]):
            continue
        if point is module.RULE_END:
            pending.append((stack[0], index, stack[1], answers))
        elif point.rule:
            entry = module.entry_of(point.rule)
            pending.append((entry, index, (point.after[0], stack), answers))
        else:
            asks = point.attempt and point.after[0].admits(kinds[index])
            for after in reversed(point.after):
                answer = [((point.attempt, index), after is point.after[0])] * bool(
                    asks
                )
                end = index + bool(point.kinds)
                pending.append((after, end, stack, (*answers, *answer)))
    return None


def sentence(module, rng):
    state, kinds = module.initial_state(module.parse.__defaults__[0]), []
    least = rng.randint(5, 16)
    while len(kinds) < 40:
        options = sorted(state.expected - {"EOF"})
        if "EOF" in state.expected and (len(kinds) >= least or not options):
            return [*kinds, "EOF"]
        if not options:
            break
        kinds.append(rng.choice(options))
        state = state.after(kinds[-1])
    return None


def test_the_search_finds_the_parse_that_plain_backtracking_does():
    rng = random.Random(0)
    compared = 0
    while compared < 20 * GRAMMARS:
        text = oracle.grammar_text(oracle.random_grammar(rng))
        try:
            module = descant.load(text=text, backtrack=True, lookahead=1)
        except descant.GrammarError:
            continue
        for number in range(20 * hasattr(module, "search")):
            if number == 10:  # as when patience has run out
                module.AttemptJudge.verdict = lambda *_: None
            kinds = sentence(module, rng)
            if kinds and (answers := plain_search(module, kinds)) is not None:
                wanted = {}
                for key, answer in reversed(answers):
                    wanted.setdefault(key, []).append(answer)
                found = module.search(module.parse.__defaults__[0], kinds)
                assert found == wanted, (text, kinds)
                compared += 1


def steps_taken(module, text):
    count = 0
    steps_from = module.steps_from

    def counted(*arguments):
        nonlocal count
        count += 1
        return steps_from(*arguments)

    module.steps_from = counted
    with suppress(module.Mismatch):
        module.search(module.parse_top, [token.kind for token in module.scan(text)])
    module.steps_from = steps_from
    return count


@pytest.mark.parametrize("ending", ["", "?"])
@pytest.mark.parametrize(
    "rules, text, growth",
    [
        ('s: "(" s ")" "x" | "(" s ")" "y" | t\nt: "(" t ")" | "a"', "( a )y", 2.5),
        ('s: "(" s s ")" "x" | "(" s s ")" "y" |', "(  )y", 2.5),
        ('s: a* b* "x" | a* b* "y"\na: "a"\nb: "a" | "b"', "aaaa y ", 4.5),
        ('s: "a" s "a" | "a" "a"', "a  a", 4.5),
        ('s: "i" s | "i" s "e" s | "x"', "ii x ex", 9),
    ],
)
def test_the_search_is_polynomial_without_looking_ahead(rules, text, growth, ending):
    module = parser(f"top: s {{ 0 }}\n{rules}", backtrack=True, lookahead=1)
    module.AttemptJudge.verdict = lambda *_: None
    module.is_sentence = lambda *_: True  # so that a wrong text is searched to the end
    before, middle, after = text.split(" ")
    small, large = (before * n + middle + after * n for n in (20, 40))
    assert accepts(module, small) and not accepts(module, small + "?")
    steps = [steps_taken(module, each + ending) for each in (small, large)]
    assert 0 < steps[1] < growth * steps[0]


def test_a_long_run_of_options_is_no_nesting():
    options = " ".join(f'"k{n};"?' for n in range(330))
    rules = f's: x "1" | y "2"\nx: "(" x ")" | o\ny: "(" y ")" | o\no: {options} "z"'
    assert accepts(parser(rules, backtrack=True), "(z)2")


def test_an_error_before_any_guess_needs_no_search():
    module = parser(
        's: e "!" | e "?" | "(" s ")" ";"\ne: "(" e ")" | NUM', backtrack=True
    )
    del module.search
    assert accepts(module, "((1)?);") and not accepts(module, "((1)?)!")

"""Parsers of random grammars with `%contextual`, `%soft`, `%greedy` and brackets."""

import itertools
import os
import random
from collections import Counter

import pytest

import descant
from tests.directive_oracle import Accepted, Judge, Rejected
from tests.helpers import failure, parser
from tests.random_cases import case_text, random_case, random_texts

GRAMMARS = int(os.environ.get("DESCANT_RANDOM_GRAMMARS", "25"))
ILL_FORMED = {"unproductive-rule", "cycle", "nullable-loop"}
SHAPES = ["free", "places", "callers", "rivals", "dangling", "brackets"]
# The share of GRAMMARS that each set of directives gets.
SHARES = {
    "contextual": 1,
    "contextual backtrack": 1.5,
    "soft": 0.5,
    "soft backtrack": 0.5,
    "greedy": 0.5,
    "greedy backtrack": 0.5,
    "contextual soft": 0.25,
    "contextual soft backtrack": 0.5,
    "contextual greedy": 0.25,
    "contextual greedy backtrack": 0.25,
    "soft greedy": 0.25,
    "soft greedy backtrack": 0.25,
    "contextual soft greedy": 0.25,
    "contextual soft greedy backtrack": 0.25,
}


def plain(value, module):
    if isinstance(value, module.Token):
        return ("token", value.kind, value.text, value.span)
    if isinstance(value, list | tuple):
        return type(value)(plain(item, module) for item in value)
    if hasattr(value, "children"):
        return (value.rule, plain(value.children, module))
    if hasattr(value, "span"):
        fields = [getattr(value, name) for name in value.__match_args__]
        return (type(value).__name__, plain(fields, module))
    return value


def outcome(module, text):
    actions = []

    def action(tag, *values):
        actions.append(tag)
        return ("action", tag, *values)

    try:
        value = module.parse(text, context=action)
    except module.ParseError as error:
        return Rejected(error.offset, error.expected)
    return Accepted([(plain(value, module), actions)])


def compare(rng, case, module, sentences, longest):
    """How many texts were accepted, rejected, and left open by the oracle."""
    judge = Judge(case)
    counts = Counter()
    for text in random_texts(rng, judge.lenient, sentences, longest):
        meaning = judge.meaning(text)
        found = outcome(module, text)
        if isinstance(meaning, Accepted) and isinstance(found, Accepted):
            if meaning.results is not None:
                assert found.results[0] in meaning.results, text
        elif meaning is not None:
            assert found == meaning, text
        counts[type(meaning)] += 1
    return counts


def check_grammars(seed, directives, shapes, number, sentences=12, longest=10):
    rng = random.Random(seed)
    backtrack = "backtrack" in directives
    allowed = ILL_FORMED if backtrack else ILL_FORMED | {"conflict"}
    shapes = itertools.cycle(shapes)
    counts = Counter()
    compared = 0
    while compared < number:
        case = random_case(rng, next(shapes), directives)
        if case.greedy and case.is_left_recursive:
            continue  # the oracle takes a rule that calls itself first to have ended
        text = case_text(case)
        lookahead = rng.randint(1, 3)
        try:
            module = descant.load(text=text, backtrack=backtrack, lookahead=lookahead)
            counts += compare(rng, case, module, sentences, longest)
            compared += 1
        except descant.GrammarError as refusal:
            codes = {d.code for d in refusal.diagnostics if d.severity == "error"}
            assert codes <= allowed, f"{text}\n{refusal}"
        except Exception:
            print(f"--lookahead {lookahead}\n{text}")
            raise
    assert counts[Accepted] and counts[Rejected]
    assert counts[Accepted] + counts[Rejected] > counts.total() / 2


@pytest.mark.parametrize("directives", SHARES)
def test_directives_mean_what_the_manual_says(directives):
    names = directives.split()
    # Without backtracking, nearly all grammars of the other shapes have conflicts.
    shapes = SHAPES
    if "backtrack" not in names:
        shapes = ["free", "places", "callers", "dangling"]
    check_grammars(directives, names, shapes, GRAMMARS * SHARES[directives])


@pytest.mark.parametrize("directives", ["backtrack", "contextual backtrack"])
def test_choices_that_differ_past_brackets(directives):
    names = directives.split()
    shapes = ["brackets", "brackets", "rivals"]
    check_grammars("brackets", names, shapes, GRAMMARS * 0.6, longest=14)


@pytest.mark.xfail(reason="the error ignores %greedy for the keyword read as a name")
def test_the_error_after_a_greedy_rule_took_a_soft_keyword():
    module = parser('%greedy x\n%soft "in"\ns: x NAME "!"\nx: "(" ("in" "?")?')
    error = failure(module, "( in !")
    assert (error.offset, error.expected) == (5, ("?",))

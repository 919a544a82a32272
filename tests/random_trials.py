"""Tries the parsers of random cases on random texts, against the directive oracle."""

import itertools
import os
import random
from collections import Counter

import descant
from tests.directive_oracle import Accepted, Judge, Rejected
from tests.random_cases import case_text, random_case, random_texts

GRAMMARS = int(os.environ.get("DESCANT_RANDOM_GRAMMARS", "25"))
ILL_FORMED = {"unproductive-rule", "cycle", "nullable-loop"}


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

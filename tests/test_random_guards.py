"""Generated parsers of random grammars with guards, against the oracle."""

import os
import random
from collections import Counter

import pytest

import descant
from tests import guard_oracle, oracle
from tests.test_random_grammars import ILL_FORMED, STYLES, plain

LONGEST = 4
GRAMMARS = int(os.environ.get("DESCANT_RANDOM_GRAMMARS", "6"))


class Log:
    """The context: it notes the actions, and what each guard has seen."""

    def __init__(self, module, text):
        self.module = module
        self.text = text
        self.actions = []
        self.guards = []

    def __call__(self, tag, *values):
        self.actions.append(tag)
        return ("action", tag, *values)

    def guard(self, name, previous, token, *labels):
        index = token.start
        assert token.text == self.text[index : index + 1]
        assert (previous and previous.text) == (self.text[index - 1] if index else None)
        values = [plain(label, self.module) for label in labels]
        self.guards.append((name, index, len(self.actions), values))
        return guard_oracle.holds(name, self.text, index)


def compare(grammar, module, tally):
    start = next(iter(grammar))
    language = oracle.Language(grammar, LONGEST)
    has_machine = not oracle.is_left_recursive(grammar, language)
    for text in oracle.texts(LONGEST):
        log = Log(module, text)
        value = error = None
        try:
            value = plain(module.parse(text, context=log), module)
        except module.ParseError as raised:
            error = raised
        compare_with_derivations(grammar, language, start, value, error, log, tally)
        if has_machine:
            compare_with_machine(grammar, start, error, log, tally)


def compare_with_derivations(grammar, language, start, value, error, log, tally):
    """What is accepted has a derivation whose guards hold, and they saw just its actions.

    What has one is refused only because a guard held on another way.
    """
    text = log.text
    trees, complete = oracle.derivations(grammar, language, start, text, 60)
    meanings = []
    for tree in trees:
        guards = guard_oracle.guards_on(grammar, tree)
        if all(guard_oracle.holds(name, text, at) for name, at, _, _ in guards):
            order = []
            meanings.append((oracle.evaluate(grammar, tree, order), order, guards))
    if error:
        held = {
            (n, at) for n, at, _, _ in log.guards if guard_oracle.holds(n, text, at)
        }
        for _, _, guards in meanings:
            assert held - {(name, at) for name, at, _, _ in guards}, text
    elif complete:
        tally["accepted"] += 1
        assert any(
            (meaning, order) == (value, log.actions)
            and all(guard in log.guards for guard in guards)
            for meaning, order, guards in meanings
        ), text


def compare_with_machine(grammar, start, error, log, tally):
    text = log.text
    ran = {(name, at) for name, at, _, _ in log.guards}
    machine = guard_oracle.Machine(grammar, text, ran)
    failure = machine.run(start)
    if machine.is_contested:
        return
    assert bool(failure) == bool(error), text
    if failure:
        offset, stacks = failure
        asked = {name for name, at in ran if at == offset}
        failed = {name for name in asked if not guard_oracle.holds(name, text, offset)}
        found = (text + guard_oracle.END)[offset]
        expected = machine.expected(stacks, found, failed)
        assert (error.offset, error.expected) == (offset, expected), text
        tally["refused by a guard"] += bool(failed)


@pytest.mark.parametrize("backtrack", [False, True])
@pytest.mark.parametrize("style", ["bnf", "shaped", "actions", "mixed"])
def test_parsers_with_guards_agree_with_the_oracle(style, backtrack):
    rng = random.Random(f"guards {style} {backtrack}")
    tally = Counter()
    while tally["grammars"] < GRAMMARS:
        grammar = guard_oracle.with_guards(
            oracle.random_grammar(rng, **STYLES[style]), rng
        )
        text = guard_oracle.grammar_text(grammar)
        lookahead = rng.randint(1, 3)
        if "&{" not in text:
            continue
        try:
            module = descant.load(text=text, backtrack=backtrack, lookahead=lookahead)
            compare(grammar, module, tally)
            tally["grammars"] += 1
        except descant.GrammarError as refusal:
            codes = {d.code for d in refusal.diagnostics if d.severity == "error"}
            allowed = ILL_FORMED | {"unsafe-guard"}
            assert codes <= (
                allowed if backtrack else allowed | {"conflict"}
            ), f"{text}\n{refusal}"
        except Exception:
            print(f"--lookahead {lookahead}\n{text}")
            raise
    assert tally["accepted"] and tally["refused by a guard"]

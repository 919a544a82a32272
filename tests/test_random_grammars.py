"""Generated parsers of random grammars, against the oracle."""

import os
import random
from functools import partial

import pytest

import descant
from tests import oracle
from tests.random_cases import RESULTS, Shapes, without_unreachable

LONGEST = 5
GRAMMARS = int(os.environ.get("DESCANT_RANDOM_GRAMMARS", "25"))
ILL_FORMED = {"unproductive-rule", "cycle", "nullable-loop"}
EVERYTHING = ("node", "node", "alias", "class", "action")
STYLES = {
    "bnf": {"ebnf": 0},
    "ebnf": {},
    "shaped": {"shaping": True},
    "typed": {"results": ("node", "class"), "shaping": True},
    "actions": {"results": ("action",), "ebnf": 0.1},
    "mixed": {"results": EVERYTHING, "shaping": True},
}


def plain(value, module):
    if isinstance(value, module.Token):
        return ("token", value.text, value.span)
    if isinstance(value, list | tuple):
        return type(value)(plain(item, module) for item in value)
    if hasattr(value, "children"):
        return (value.rule, plain(value.children, module), value.span)
    if hasattr(value, "span"):
        fields = [getattr(value, name) for name in value.__match_args__]
        return (type(value).__name__, plain(fields, module), value.span)
    return value


def compare(grammar, module):
    language = oracle.Language(grammar, LONGEST + 1)
    ordered = not oracle.is_left_recursive(grammar, language)
    for number, start in enumerate(grammar):
        function = getattr(module, f"parse_{start}")
        for text in oracle.texts(LONGEST - 2 * bool(number)):
            log = []

            def action(tag, *values, log=log):
                log.append(tag)
                return ("action", tag, *values)

            try:
                value = module.parse(text, function, context=action)
            except module.ParseError as error:
                assert text not in language.sentences[start], (start, text)
                found = error.offset, error.expected
                assert found == language.error(start, text), (start, text)
                continue
            except ValueError as error:
                assert number and "%start" in str(error)
                break
            assert text in language.sentences[start], (start, text)
            trees, complete = oracle.derivations(
                grammar, language, start, text, 1 if ordered else 40
            )
            meanings = []
            for tree in trees:
                order = []
                meanings.append((oracle.evaluate(grammar, tree, order), order))
            if ordered or complete:
                assert (plain(value, module), log) in meanings, (start, text)


@pytest.mark.parametrize("backtrack", [False, True])
@pytest.mark.parametrize("style", STYLES)
def test_parsers_agree_with_the_oracle(style, backtrack, request):
    if style != "ebnf":  # one style is enough to exercise the reports
        request.getfixturevalue("terse_conflicts")
    rng = random.Random(f"{style} {backtrack}")
    make = partial(oracle.random_grammar, rng, **STYLES[style])
    check_grammars(rng, make, GRAMMARS, backtrack)


@pytest.mark.parametrize(
    ("shape", "backtrack"),
    [("trailing", False), ("trailing", True), ("operators", True), ("spliced", True)],
)
@pytest.mark.usefixtures("terse_conflicts")
def test_shapes_that_have_a_rewrite_of_their_own(shape, backtrack):
    rng = random.Random(f"{shape} {backtrack}")

    def make():
        shapes = Shapes(rng, oracle.TOKENS, rng.choice(RESULTS))
        return without_unreachable(getattr(shapes, shape)() | shapes.inner)

    check_grammars(rng, make, GRAMMARS * 0.3, backtrack)


def check_grammars(rng, make, number, backtrack):
    compared = 0
    while compared < number:
        grammar = make()
        text = oracle.grammar_text(grammar)
        lookahead = rng.randint(1, 3)
        try:
            module = descant.load(text=text, backtrack=backtrack, lookahead=lookahead)
            compare(grammar, module)
            compared += 1
        except descant.GrammarError as refusal:
            codes = {d.code for d in refusal.diagnostics if d.severity == "error"}
            allowed = ILL_FORMED if backtrack else ILL_FORMED | {"conflict"}
            assert codes <= allowed, f"{text}\n{refusal}"
        except Exception:
            print(f"--lookahead {lookahead}\n{text}")
            raise

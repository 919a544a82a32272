"""`--api antlr` beside ANTLR's own Python target. These skip without Java and ANTLR.

DESCANT_ANTLR_GRAMMARS can name other grammars of the corpus, with commas between them.
"""

import json
import os
import sys

import pytest

import descant
from tests import antlr_peer
from tests.layers.test_antlr import GRAMMARS

CORPUS_GRAMMARS = os.environ.get(
    "DESCANT_ANTLR_GRAMMARS",
    "acme,arithmetic,calculator,cookie,csv,ctl,dot,ebnf,esolang-cool,gff3,http,json5,"
    "lambda,lucene,pl0,promql,propcalc,rpn,sieve,tinybasic,toml,turtle,url,xml",
).split(",")

# For each grammar of test_antlr.py: a rule, and texts in which ANTLR finds no error.
TEXTS = {
    "statements": [
        (
            "prog",
            "a = 1 + 2 * -b ^ c ^ d!;\n# a comment\nprint a, (b), 0x1; put 1;; ##",
        ),
        ("prog", "take ; + a 1 b"),
        ("prog", "take a a ."),
        ("prog", "x = from: a b c +; y = ;"),
        ("stat", "a = 1; b = 2;"),
        ("e", "1 + 2 3"),
        ("type_", ""),
        ("list_", "a, b, c"),
    ],
    "modes": [("s", 'a b< c  d>"<d" e'), ("s", "")],
}


@pytest.fixture(autouse=True)
def antlr():
    antlr_peer.needs_antlr()
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(20_000)
    yield
    sys.setrecursionlimit(limit)


def both_modules(files, main, cache, tmp_path):
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")
    ours = descant.load(tmp_path / main, api="antlr")
    names = antlr_peer.class_names(ours)
    return ours, antlr_peer.antlr_module(files, names, cache), names


def compare(ours, theirs, names, texts):
    assert antlr_peer.declarations(ours, names) == antlr_peer.declarations(
        theirs, names
    )
    for start, text in texts:
        expected = antlr_peer.observations(theirs, names, start, text)
        seen = antlr_peer.observations(ours, names, start, text)
        for mine, other in zip(seen, expected, strict=True):
            assert mine == other, text[:200]


@pytest.mark.parametrize("name", TEXTS)
def test_small_grammars(name, cache, tmp_path):
    compare(*both_modules(GRAMMARS[name], "G.g4", cache, tmp_path), TEXTS[name])


@pytest.mark.parametrize("name", CORPUS_GRAMMARS)
def test_a_listener_sees_the_same(name, corpus, cache, tmp_path):
    folder = corpus / "antlr" / name
    case = json.loads((folder / "case.json").read_text("utf-8"))
    files = {file: (folder / file).read_text("utf-8") for file in case["grammar"]}
    ours, theirs, names = both_modules(files, case["grammar"][0], cache, tmp_path)
    start = case["start"]
    if not hasattr(getattr(theirs, names[1]), start):
        start += "_"
    examples = [folder / "examples" / example for example in case["examples"]]
    texts = [(start, path.read_bytes().decode("utf-8")) for path in examples]
    compare(ours, theirs, names, texts)


@pytest.mark.parametrize(
    "text", ["a = 1", "a = 1 2;", "a 1;", "a = 1;\n  b = $ 2;", "a = (1;", "print 1, 2"]
)
def test_the_first_error_is_at_the_same_place(text, cache, tmp_path):
    ours, theirs, names = both_modules(GRAMMARS["statements"], "G.g4", cache, tmp_path)
    places = []
    for module in ours, theirs:
        errors = []
        antlr_peer.parser_for(module, names, text, errors).prog()
        places.append(errors[0][:2])
    assert places[0] == places[1]

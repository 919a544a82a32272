"""A quick sample of other people's grammars, through benchmarks/corpus.py."""

import hashlib
import json

import pytest

from benchmarks.corpus import run_case, try_case

SAMPLE = [
    "antlr/arithmetic",  # precedence by order
    "antlr/csv",  # negated sets
    "antlr/dot",  # any case, and lazy loops
    "antlr/elixir",  # ambiguous operators
    "antlr/xml",  # two files, modes and `more`
    "lark/cel",
    "lark/commentjson",
    "lark/pep508",
]


@pytest.mark.parametrize("name", SAMPLE)
def test_reference_trees(name, corpus):
    assert try_case(corpus / name, convert=False).problem == ""


@pytest.mark.parametrize("name", ["antlr/xml", "lark/commentjson"])
def test_reference_trees_after_convert(name, corpus):
    assert try_case(corpus / name, convert=True).problem == ""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "examples").mkdir()
    (tmp_path / "examples/one").write_text("a")
    digest = hashlib.sha256(b'["s",["t","a"]]').hexdigest()
    case = {"grammar": ["G.g4"], "start": "s", "examples": {"one": digest}}
    (tmp_path / "case.json").write_text(json.dumps(case))
    return tmp_path


@pytest.mark.parametrize(
    ("rules", "problem"),
    [
        ("s: t EOF; t: 'a';", ""),
        ("s: 'a';", "another tree for one"),
        ("s: 'b';", "rejects one"),
        ("s: t;", "refused"),
    ],
)
def test_the_runner_tells_each_kind_of_failure(rules, problem, folder):
    (folder / "G.g4").write_text("grammar G; " + rules)
    assert try_case(folder, convert=False).problem.partition(":")[0] == problem


def test_the_runner_survives_a_crash_and_a_slow_grammar(folder):
    assert run_case(folder).problem.startswith("crashed")
    assert run_case(folder, limit=0.001).problem.startswith("not done")

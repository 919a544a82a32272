import json
from pathlib import Path

import pytest

import descant
from descant.cli import main

GRAMMARS = Path(__file__).parents[2] / "grammars"
MANY = "s: (" + " | ".join(f'"k{n};"' for n in range(60)) + ")*"
BLOCKS = r"""
file: statement+
statement: NAME NEWLINE | "if" NAME ":" NEWLINE INDENT statement+ DEDENT
NAME: /[a-z]+/
NEWLINE: /\r?\n/
%indent NEWLINE INDENT DEDENT
%skip " "
"""
MODES = """
string: QUOTE (TEXT | OPEN (NAME | string) CLOSE)* END
QUOTE: '"' %push text
NAME: /[a-z]+/
CLOSE: "}" %pop
TEXT: /[^"{]+/ %in text
OPEN: "{" %in text %push main
END: '"' %in text %pop
%skip " "
"""


@pytest.fixture
def sample(tmp_path, capsys):
    def run(grammar, *flags):
        if isinstance(grammar, str):
            (tmp_path / "g.descant").write_text(grammar)
            grammar = tmp_path / "g.descant"
        status = main(["sample", str(grammar), "--json", *flags])
        out, err = capsys.readouterr()
        return status, [json.loads(line) for line in out.splitlines()], err

    return run


@pytest.mark.parametrize(
    "grammar",
    [
        BLOCKS,
        MODES,
        's: line line\nline: "x" (";" | EOF)',
        's: s "<" s %nonassoc | "-" s | "1"',
        's: "i" s ("e" s)? | "x"\n%greedy',
        's: "a" s "a" | "b" s "b" | ε\n%backtrack',
        's: (NAME | "if" "!")+\nNAME: /[if]+/\n%skip /#.*/ "\\n"',
        's: "<" A ">" | "(" B ")"\nA: /[a-z]+/\nB: /[a-z]+/\n%contextual',
    ],
)
def test_samples_are_valid_and_cover_all(sample, grammar):
    status, texts, err = sample(grammar, "-n", "30")
    assert (status, len(texts), err) == (0, 30, "")
    parser = descant.load(text=grammar)
    for text in texts:
        parser.parse(text)


def test_json_samples_are_json(sample):
    _, texts, err = sample(GRAMMARS / "json.descant", "-n", "100")
    assert len(set(texts)) == 100 and not err
    kinds = {type(json.loads(text)) for text in texts}
    assert kinds >= {dict, list, str, int, float, bool, type(None)}


@pytest.mark.parametrize("flags", [(), ("-n", "3")])
def test_every_alternative_shows(sample, flags):
    _, texts, err = sample(MANY, *flags)
    assert set("".join(texts).split(";")) == {"", *(f"k{n}" for n in range(60))}
    assert not err


def test_the_seed_fixes_the_output(sample):
    runs = [sample(BLOCKS, f"--seed={seed}")[1] for seed in (1, 1, -1)]
    assert runs[0] == runs[1] != runs[2]


def test_a_small_language_repeats_only_on_request(sample):
    assert sorted(sample('s: "a" | "b"')[1]) == ["a", "b"]
    assert len(sample('s: "a" | "b"', "-n", "50")[1]) == 50


def test_what_is_not_covered_is_named(sample):
    status, texts, err = sample('s: "a" | "a" | "b"\n%backtrack')
    assert (status, sorted(texts)) == (0, ["a", "b"])
    assert "g.descant:1:10: in s" in err
    assert "leave out -n" in sample('s: "a" | "b"', "-n", "1")[2]


def test_no_sentence_is_a_finding(sample):
    status, texts, err = sample("s: NAME NAME\nNAME: /[a-z]+/")
    assert (status, texts) == (1, [])
    assert "found no sentence" in err


def test_actions_are_not_run(sample):
    assert sample('s: "a" { 1 // 0 }')[:2] == (0, ["a"])

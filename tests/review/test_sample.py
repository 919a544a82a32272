import ast
import json
import random
import re
from pathlib import Path

import pytest

import descant
from descant.cli import main
from tests import oracle
from tests.random_cases import without_unreachable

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


def is_block_program(text):
    """Python's own parser judges the indentation."""
    if not re.fullmatch(r"( *(if +[a-z]+ *:|[a-z]+)? *(\r?\n|\Z))+", text):
        return False
    # No name may be one of Python's keywords.
    program = re.sub(r"\b(?!if\b)[a-z]+", "name", text)
    return bool(ast.parse(program).body)


def is_interpolated_string(text):
    """Replaces each innermost `{…}` by plain text."""
    count = 1
    while count:
        text, count = re.subn(r'\{ *(?:[a-z]+|"[^"{]*") *\}', "-", text)
    return re.fullmatch(r' *"[^"{]*" *', text)


def has_an_if_for_each_else(text):
    if not re.fullmatch(r"i*x(ei*x)*", text):
        return False
    prefixes = [text[:end] for end in range(len(text))]
    return all(prefix.count("e") <= prefix.count("i") for prefix in prefixes)


def is_even_palindrome(text):
    return re.fullmatch("([ab]{2})*", text) and text == text[::-1]


def is_names_and_ifs(text):
    words = re.findall(r"[if]+|.", re.sub("#.*", "", text))
    kinds = "".join("K" if word == "if" else word[0] for word in words)
    return re.fullmatch("([if]|K!)+", kinds)


# A grammar, a judge of its sentences, and patterns that show each choice being taken.
LANGUAGES = [
    (BLOCKS, is_block_program, [r"(?m)^ *[a-z]+ *\r?$", r":\s*\n +[a-z]"]),
    (MODES, is_interpolated_string, [r"\{ *[a-z]", r'\{ *"', r'^ *"[^"{]']),
    (
        's: line line\nline: "x" (";" | EOF)',
        re.compile("x;x;?").fullmatch,
        ["x$", ";$"],
    ),
    (
        's: s "<" s %nonassoc | "-" s | "1"',
        # The operand of "-" binds more loosely than "<", so it may hold another.
        re.compile("-*1(<-+1)*(<1)?").fullmatch,
        ["<", "-"],
    ),
    (
        's: "i" s ("e" s)? | "x"\n%greedy',
        has_an_if_for_each_else,
        ["e", "^i+x$"],
    ),
    ('s: "a" s "a" | "b" s "b" | ε\n%backtrack', is_even_palindrome, ["a", "b"]),
    (
        's: (NAME | "if" "!")+\nNAME: /[if]+/\n%skip /#.*/ "\\n"',
        is_names_and_ifs,
        ["!", r"\b(?!if\b)[if]+"],
    ),
    (
        's: "<" A ">" | "(" B ")"\nA: /[a-z]+/\nB: /[a-z]+/\n%contextual',
        re.compile(r"<[a-z]+>|\([a-z]+\)").fullmatch,
        ["<", r"\("],
    ),
]


@pytest.mark.parametrize("grammar, is_sentence, choices", LANGUAGES)
def test_samples_are_valid_and_cover_all(sample, grammar, is_sentence, choices):
    status, texts, err = sample(grammar, "-n", "30")
    assert (status, len(texts), err) == (0, 30, "")
    assert [text for text in texts if not is_sentence(text)] == []
    for choice in choices:
        assert any(re.search(choice, text) for text in texts), choice


def alternatives_in(tree):
    """The (rule, number) of each alternative in one of the oracle's derivations."""
    if tree[0] == "rule":
        _, name, number, parts, *_ = tree
        return {(name, number)}.union(*map(alternatives_in, parts))
    if tree[0] in ("seq", "list", "separated"):
        return set().union(*map(alternatives_in, tree[1]))
    return set()


def test_samples_of_random_grammars_satisfy_the_oracle(sample):
    rng = random.Random(0)
    compared = 0
    while compared < 8:
        rules = without_unreachable(oracle.random_grammar(rng))
        text = oracle.grammar_text(rules)
        try:
            descant.load(text=text)
        except descant.GrammarError:
            continue
        # With no conflict, each alternative is in the one derivation of some sentence.
        status, sentences, _ = sample(text)
        assert status == 0, text
        covered = set()
        for sentence in sentences:
            language = oracle.Language(rules, len(sentence), within=sentence)
            assert sentence in language.sentences["r0"], (text, sentence)
            (tree,), _ = oracle.derivations(rules, language, "r0", sentence, 1)
            covered |= alternatives_in(tree)
        assert len(covered) == sum(len(r.alternatives) for r in rules.values()), text
        compared += len(covered) > 1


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

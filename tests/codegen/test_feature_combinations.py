"""Support files are chosen feature by feature, so any mix must make a sound module."""

import random
import subprocess
import sys
from typing import NamedTuple

import descant
from tests.helpers import imported

MIXES = 5


class Feature(NamedTuple):
    """Definitions, an alternative of `item`, and a text that the alternative reads."""

    definitions: str
    alternative: str = ""
    text: str = ""


FEATURES = {
    "recovery": Feature("%recover"),
    "contextual": Feature("%contextual"),
    "visitor": Feature("%visitor", 'left="*" (right+=NAME)*', "* x y"),
    "lossless": Feature("%lossless"),
    "prefix": Feature("%prefix"),
    "filter": Feature(
        "%filter copied\n%python {\n"
        "def copied(tokens: Iterator[Token], context: Any) -> Iterator[Token]:\n"
        "    return (make_token(each.kind, each.text, each) for each in tokens)\n}"
    ),
    "descriptions": Feature('%describe item "an item"\n%describe NAME "a name"'),
    "soft": Feature('%soft "let"', '"let" NAME "="', "let let ="),
    "any case": Feature("", '"end"i', "END"),
    "lookahead": Feature('near: "+" | "+" "+" "!"', '"@" near "@"', "@ + + ! @"),
    "backtracking": Feature(
        '%backtrack twins\ntwins: "a" twins "a" | "a"', '"$" twins "$"', "$ a a a $"
    ),
    "greedy": Feature(
        '%greedy branch\nbranch: "if" branch ("else" branch)? | "."',
        '"?" branch',
        "? if if . else .",
    ),
    "classes": Feature('pair: "<" a=NAME b=NAME? ">" -> Pair', "pair", "< x >"),
    "actions": Feature(
        'word: "%" n=NAME { n.text if n.text != "bad" else reject(n, "bad") }',
        "word",
        "% x",
    ),
    "deferred actions": Feature(
        'dots: e=empty d=dots ":" { [e, d] } | "^" { 1 }\nempty: ε { 0 }',
        "dots",
        "^ : :",
    ),
    "right recursion": Feature(
        'ping: "ping" pong | "stop"\npong: "pong" ping | "halt"',
        "ping",
        "ping pong stop",
    ),
    "indentation": Feature(
        '%indent NL IN OUT "(" ")"\nNL: /\\n/',
        '"(" ")" NL IN item NL OUT',
        "(\n)\n  x\n",
    ),
    "modes": Feature(
        "OPEN: '\"' %push string\nTEXT: /[^\"]+/ %in string\nCLOSE: '\"' %in string %pop",
        "OPEN TEXT CLOSE",
        '"a b"',
    ),
    "pieces": Feature(
        'TICK: "`" %more %push raw\nBODY: /[^`]+/ %in raw %more\nRAW: "`" %in raw %pop',
        "RAW",
        "`a b`",
    ),
    "aliases": Feature("UPPER: /[A-D]+_/ %as NAME", "", "AB_"),
    "comments": Feature(
        '%comments NOTE\nNOTE: "{" (NOTE | /[a-z]/)* "}"', "", "{a{b}} x"
    ),
    "competitors": Feature(
        "HEX: /[0-9][0-9a-f]*h/\nREAL: /[0-9]+(?:e[0-9]+)?[h-k]*/ %priority 1",
        "HEX | REAL",
        "12e3",
    ),
    "groups": Feature("FENCE: /([~|])[a-z]*\\1/", "FENCE", "~ab~"),
    "unicode": Feature("TAG: /#[\\p{L}\\p{N}]+/", "TAG", "#größe"),
    "strings": Feature("STRING: /'[^'\\n]*'/", "STRING", "'a b'"),
}


def combinations():
    """None of the features, all of them with and without recovery, and seeded mixes."""
    chance = random.Random(1)
    yield []
    yield list(FEATURES)
    others = [name for name in FEATURES if name != "recovery"]
    yield list(others)
    for _ in range(MIXES):
        chance.shuffle(others)
        cut = chance.randrange(4, len(others) - 4)
        yield ["recovery", *others[:cut]]
        yield others[cut:]


def grammar_and_text(names):
    if {"recovery", "contextual"}.issubset(names):
        names = [name for name in names if name != "filter"]  # the three are refused
    features = [FEATURES[name] for name in names]
    items = ["NAME", *(each.alternative for each in features if each.alternative)]
    end = " NL" if "indentation" in names else ""
    lines = [f's: (item ";")*{end}', "item: " + " | ".join(items)]
    lines += ["%skip / +/", "NAME: /[a-zA-Z]+/"]
    lines += [each.definitions for each in features]
    texts = ["x", *(each.text for each in features if each.text)]
    return "\n".join(lines) + "\n", "".join(f"{text}; " for text in texts)


def run(*command, cwd):
    done = subprocess.run(
        [sys.executable, "-m", *command], cwd=cwd, capture_output=True, check=False
    )
    assert done.returncode == 0, done.stdout.decode()


def test_every_mix_runs_and_passes_the_linters(tmp_path):
    for number, names in enumerate(combinations()):
        grammar, text = grammar_and_text(names)
        path = tmp_path / f"mix_{number}.py"
        path.write_text(descant.generate(text=grammar), "utf-8")
        module = imported(path)
        assert ("class Agenda" in path.read_text("utf-8")) == (
            "deferred actions" in names
        )
        items = text.count(";")
        assert len(module.parse(text).children) >= 2 * items, names
        if "visitor" in names:
            tree = module.parse(text)
            assert module.Transformer().transform(tree) == tree, names
        if "lossless" in names:
            assert "".join(token.text for token in module.tokens(text)) == text, names
        if "prefix" in names:
            assert module.prefix(text + "\n\0")[1] >= len(text.rstrip()), names
        if "recovery" in names:
            tree, errors = module.recover("x x; " + text)
            assert len(errors) == 1 and len(tree.children) > 2 * items, names
    rules = (
        "--isolated",
        "--target-version",
        "py310",
        "--extend-select",
        "I,B,UP,E4,E7,F",
    )
    run("ruff", "check", "--no-cache", *rules, ".", cwd=tmp_path)
    run("mypy", "--strict", "--python-version", "3.10", ".", cwd=tmp_path)

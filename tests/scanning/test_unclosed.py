"""Nested comments and openers without a closer: the right tokens, for linear work."""

import random
import re
from functools import cache

import pytest

from tests.helpers import parser, source

RULES = 's: (NAME | "/" | "*" | "." | "(" | ")" | COMMENT)*'
NESTED = 'COMMENT: "/*" (COMMENT | /./s)*? "*/"\n'
TWO_CALLS = 'COMMENT: "/*" ("(" COMMENT ")" | COMMENT | /[^)]/)*? "*/"\n'


def comment_end(text, start, two_calls):
    """Where the first way to match ends, by listing the ways in their order."""

    @cache
    def comment(at):
        return inside(at + 2) if text.startswith("/*", at) else ()

    @cache
    def inside(at):
        ends = [at + 2] if text.startswith("*/", at) else []
        places = list(comment(at))
        if two_calls and text.startswith("(", at):
            places += [e + 1 for e in comment(at + 1) if text.startswith(")", e)]
        if at < len(text) and not (two_calls and text[at] == ")"):
            places.append(at + 1)
        for place in places:
            ends += inside(place)
        return tuple(dict.fromkeys(ends))

    return next(iter(comment(start)), start + 1)


@pytest.mark.parametrize("token", [NESTED, TWO_CALLS])
def test_nested_comments_end_where_the_first_way_does(token):
    module = parser(token + RULES)
    rng = random.Random(token)
    for _ in range(400):
        text = "".join(rng.choices(["/*", "/*", "*/", "*/", *"/*.()"], k=14))
        ends = [0]
        while ends[-1] < len(text):
            ends.append(comment_end(text, ends[-1], token is TWO_CALLS))
        assert [t.span[1] for t in module.parse(text).children] == ends[1:], text


@pytest.mark.parametrize("line", ["/* src/*.c */ a\n", "/* a\n", "/* /* /* */ a\n"])
def test_the_work_on_nested_comments_is_linear(line, monkeypatch):
    module = parser(NESTED + RULES)
    steps = []
    run = module.TokenMatcher.run
    monkeypatch.setattr(module.TokenMatcher, "run", lambda *a: steps.append(run(*a)))
    counts = []
    for lines in 30, 300:
        module.parse(line * lines)
        counts.append(len(steps))
        steps.clear()
    assert counts[1] < 11 * counts[0]


@pytest.mark.parametrize(
    ("regex", "directives"),
    [
        (r"\/\*[\s\S]*?\*\/", ""),
        (r"\/\*[^*]*\*+(?:[^\/*][^*]*\*+)*\/", "%skip COMMENT /\\s+/\n%recover"),
        (r"\(\*[\s\S]*?\*\)", "%contextual"),
        (r"\/\*[\s\S]*?\*\/", "%dynamic '.'"),
    ],
)
def test_a_token_is_not_tried_past_its_last_closer(regex, directives, monkeypatch):
    rules = RULES.replace(" | COMMENT", "") if "%skip" in directives else RULES
    module = parser(f"{directives}\nCOMMENT: /{regex}/\n{rules}")
    ((marker, opener, closer),) = module.CLOSERS
    closed = f"a {opener} b {opener} c {closer}"
    text = closed * 2 + f" {opener} d" * 300
    patterns = []
    compile_regex = re.compile
    monkeypatch.setattr(re, "compile", lambda p: patterns.append(p) or compile_regex(p))
    found = [token.text for token in module.parse(text).children]
    head = ["a"] if "%skip" in directives else ["a", closed[2:]]
    assert found == head * 2 + [*opener, "d"] * 300
    assert sum("(?!)" in p and marker not in p for p in patterns) > 50


def test_a_module_has_that_code_only_if_its_scanner_can_pass_an_opener():
    assert "CLOSERS" not in source("%skip /\\/\\*[\\s\\S]*?\\*\\//\ns: NAME")
    assert "CLOSERS" not in source('S: /"[^"]*"/\ns: S | \'"\'')

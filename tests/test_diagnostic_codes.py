"""The codes in the source, the rows of docs/diagnostics.md and the fixtures agree."""

import ast
import re
from pathlib import Path
from typing import NamedTuple

import pytest

from descant.cli import main

ROOT = Path(__file__).parents[1]


class Fixture(NamedTuple):
    """A grammar that gives its code. Text is written as UTF-8."""

    grammar: str | bytes
    suffix: str = ".descant"
    flags: tuple[str, ...] = ()
    imported: str = ""  # the text of base.g4, where the finding then is


def doubling(name, levels):
    """Definitions that are twice as large at each level."""
    return "".join(f"{name}{n}: {name}{n + 1} {name}{n + 1}\n" for n in range(levels))


def antlr(rules):
    return Fixture(f"grammar g;\n{rules}\n", ".g4")


ERRORS = {
    "encoding": Fixture(b's: "caf\xe9"'),
    "odd-character": Fixture("s: “a”"),
    "syntax": Fixture('s: ("a"'),
    "bad-escape": Fixture(r's: "\d"'),
    "unknown-directive": Fixture('%nonsense\ns: "a"'),
    "bad-option": Fixture('s: "a"', flags=("--option", "colour=red")),
    "looks-compact": Fixture("S -> cAd\nA -> ab | a", ".bnf"),
    "too-many-errors": Fixture("some words\n" * 60),
    "too-large": Fixture('start: "a"~999999999', ".lark"),
    "too-deep": Fixture("s: " + "(" * 60 + '"a"' + ")*" * 60),
    "bad-import": Fixture("%import .nowhere.A\nstart: A", ".lark"),
    "bad-template": Fixture("start: t\nt{x}: x", ".lark"),
    "no-rules": Fixture('A: "a"'),
    "undefined-name": Fixture("s: t"),
    "duplicate-rule": Fixture('s: "a"\ns: "b"'),
    "duplicate-token": Fixture('s: A\nA: "a"\nA: "b"'),
    "bad-token": Fixture('s: A\nA: "a" s'),
    "left-recursive-token": Fixture('s: A\nA: A "a" | "b"'),
    "empty-literal": Fixture('s: "a" ""'),
    "stray-terminal": Fixture('%describe "b" "a bee"\ns: "a"'),
    "unproductive-rule": Fixture('s: "a" s'),
    "cycle": Fixture('a: b | "x"\nb: a'),
    "nullable-loop": Fixture('s: ("a"?)*'),
    "recursion-behind-eof": Fixture('s: EOF s "a" | "b"'),
    "label-in-loop": Fixture('s: (x="a")*'),
    "duplicate-label": Fixture('s: x="a" x="b"'),
    "keyword-label": Fixture('s: from="a" { from }'),
    "bad-name": Fixture('s: "a" -> None'),
    "bad-python": Fixture('s: "a" { 1 + }'),
    "unknown-name": Fixture('s: "a" { nowhere }'),
    "filter-unsupported": Fixture(
        '%contextual\n%recover\n%filter f\n%python { from x import f }\ns: "a"'
    ),
    "unsafe-guard": Fixture('s: &{ context } s "a" | "b"'),
    "guard-unsupported": Fixture('%prefix\ns: &{ context } "a"'),
    "misplaced-mark": Fixture('e: e "+" e %left | "n" %left'),
    "unsupported-mix": Fixture('%dynamic\n%recover\ns: "a"'),
    "missing-mark": Fixture('e: e "*" e %left | e "+" e | "n"'),
    "conflicting-marks": Fixture(
        'e: e "+" e %left | e "-" e %same %right | "n"',
    ),
    "bad-regex": Fixture("s: /[z-a]/"),
    "empty-token": Fixture("s: A\nA: /(?=x)/"),
    "impossible-token": Fixture("s: A\nA: /[^\\s\\S]/"),
    "token-too-large": Fixture("s: A0\n" + doubling("A", 30) + 'A30: "a"'),
    "undefined-mode": Fixture('s: A\nA: "a" %push nowhere'),
    "bad-soft-keyword": Fixture('%soft "+"\ns: "+"'),
    "bad-indent": Fixture('%indent NL IN OUT\nNL: ";"\ns: "a" NL IN "a" OUT'),
    "conflict": Fixture('s: "a" | "a"'),
    "operator-recursion": Fixture('e: a | e "+" e %left | "n"\na: a "." | e "!"'),
    "name-clash": Fixture('s: "a"\n%python {\nparse = 1\n}'),
    "too-complex": Fixture('t: n0 t "!" | "x"\n' + doubling("n", 40) + "n40: ε"),
    "embedded-code": antlr("s: 'a' { f(); };"),
    "missing-grammar": antlr("import Absent; s: 'a';"),
    "bad-set": antlr("s: A; A: [z-a];"),
    "prose-value": Fixture("a = <anything>", ".abnf"),
    "bad-difference": Fixture("a ::= b - 'x'\nb ::= '(' b? ')'", ".ebnf"),
    "bad-command": antlr("s: A; A: 'a' -> hide;"),
}
WARNINGS = {
    "optional-guard": Fixture('s: &{ context }? "a"'),
    "repeated-guard": Fixture('s: &{ context } "a" "b" | &{ context } "a" "c"'),
    "looks-empty": Fixture("S -> a S | eps", ".bnf"),
    "looks-ebnf": Fixture("S -> a { , a }", ".bnf"),
    "looks-terminal": Fixture("S -> ( T )\nT -> a", ".bnf", ("--option", "ebnf=true")),
    "looks-typeset": Fixture("S -> a ∗ b", ".bnf"),
    "looks-glued": Fixture("P1 -> xP2\nP2 -> y", ".bnf"),
    "looks-range": Fixture("S -> 0 | ... | 9", ".bnf"),
    "line-tail": Fixture("S -> a b // a comment", ".bnf"),
    "skipped-token": Fixture('%skip A\ns: "b" | A\nA: "a"'),
    "unreachable-rule": Fixture('s: "a"\nt: "b"'),
    "doubtful-set": Fixture("s: /[[:alpha:]]/"),
    "short-branch": Fixture("s: /<|<=/"),
    "exponential-regex": Fixture("s: /(a+)+b/"),
    "token-never-wins": Fixture("s: A | B\nA: /[ab]/\nB: /[a]/"),
    "unreachable-mode": Fixture('s: A | B\nA: "a"\nB: "b" %in other'),
    "skipped-line-end": Fixture(
        '%indent NL IN OUT\n%skip /\\s+/\nNL: /\\n/\ns: "a" NL IN "a" OUT'
    ),
    "idle-directive": Fixture('%greedy s\ns: "a"'),
    "ignored-code": Fixture(
        '%import "base.g4"\n%override s: "a"',
        imported="grammar base; @lexer::members { int n; } s: {ok()}? 'a';",
    ),
    "which-parser": Fixture('start: "if" | /[a-z]+/', ".lark"),
    "lark-differs": Fixture('start: x "b" "c"\nx: "a" "b"?', ".lark"),
    "eof-tie": antlr("s: A | C; A: '<'; C: '<' C? ('>' | EOF);"),
    "ignored-vocabulary": Fixture(
        "grammar g; options { tokenVocab = V; } s: A; A: 'a';",
        ".g4",
        ("--api", "antlr"),
    ),
    "white-space": Fixture("a ::= B\n@terminals\nB ::= 'b'", ".ebnf"),
    "implicit-token": antlr("s: 'a' | B;"),
    "non-greedy-order": antlr("s: C; C: '<>' | '<' . (C | .)*? '>';"),
}
FIXTURES = ERRORS | WARNINGS


def codes_in_source():
    """The strings in the first argument of each `error`, `warning` or `Diagnostic`."""
    codes = set()
    for path in (ROOT / "generator").rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_bytes())):
            if not isinstance(call, ast.Call) or not call.args:
                continue
            if getattr(call.func, "id", None) in ("error", "warning", "Diagnostic"):
                for part in ast.walk(call.args[0]):
                    if isinstance(part, ast.Constant) and isinstance(part.value, str):
                        codes.add(part.value)
    return codes


def documented_rows():
    page = (ROOT / "docs/diagnostics.md").read_text(encoding="utf-8")
    return re.findall(r"^\| `([^`]+)` \| (.*) \|$", page, re.MULTILINE)


def test_every_code_has_a_fixture():
    assert codes_in_source() == set(FIXTURES)


def test_every_code_has_one_row():
    assert sorted(code for code, _ in documented_rows()) == sorted(FIXTURES)


def test_the_rows_say_which_codes_are_warnings():
    rows = documented_rows()
    assert {code for code, text in rows if text.startswith("Warning")} == set(WARNINGS)


@pytest.mark.parametrize("code", FIXTURES)
def test_the_fixture_gives_its_code(code, tmp_path, capsys):
    grammar, suffix, flags, imported = FIXTURES[code]
    path = tmp_path / f"g{suffix}"
    path.write_bytes(grammar if isinstance(grammar, bytes) else grammar.encode())
    (tmp_path / "base.g4").write_text(imported)
    status = main(["generate", str(path), *flags])
    at_fault = tmp_path / "base.g4" if imported else path
    heading = (
        rf"(?m)^{re.escape(str(at_fault))}:\d+:\d+: (error|warning)\[([a-z-]+)\]: \S"
    )
    found = re.findall(heading, capsys.readouterr().err)
    if code in WARNINGS:
        assert ("warning", code) in found and status == 0
    else:
        assert ("error", code) in found and status == 1

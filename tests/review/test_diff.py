import json
import subprocess
from pathlib import Path

import pytest

import descant
from descant import pipeline
from descant.cli import main
from descant.options import Options
from descant.review.changes import changes
from descant.review.comparing import compare

TOKENS = '\nNAME: /[a-z]+/\n%skip " "\n'
LONG = '"<" ' * 12


@pytest.fixture(autouse=True)
def short_search(monkeypatch):
    """The directed search has to find these, with little help from bulk or luck."""
    monkeypatch.setattr("descant.review.comparing._SHORTEST", 30)
    monkeypatch.setattr("descant.review.comparing._AT_RANDOM", 10)
    monkeypatch.setattr("descant.review.candidates._ENUMERATION_STEPS", 300)


def analyse(text):
    return pipeline.analyse(pipeline.read(None, Options(), text + TOKENS), Options())


def accepts(module, text):
    try:
        return module.parse(text)
    except module.ParseError:
        return None


@pytest.mark.parametrize(
    "old, new, expected",
    [
        ('s: "1" | "2" "3" | "4"', 's: "1" | "4"', [("old", "2 3")]),
        ('s: "[" "1"* "]"', 's: "[" "1"+ "]"', [("old", "[ ]")]),
        ('s: s "-" s %left | "1"', 's: s "-" s %right | "1"', [("tree", "1 - 1 - 1")]),
        ('s: s "-" "1" | "1"', 's: "1" "-" s | "1"', [("tree", "1 - 1")]),
        ('s: s "<" s %left | "1"', 's: s "<" s %nonassoc | "1"', [("old", "1 < 1 < 1")]),
        ('s: ("1" | "2" | "3")', 's: ("1" | "4")', [("old", "2"), ("old", "3"), ("new", "4")]),
        ('s: NAME | "if" "!"', 's: NAME | "do" "!"',
         [("old", "do"), ("old", "if !"), ("new", "if"), ("new", "do !")]),
        ('s: NAME | "if" "!"\n%soft "if"', 's: NAME | "if" "!"', [("old", "if")]),
        ("s: N\nN: D+\nD: /[0-9]/", "s: N\nN: D+\nD: /[0-68-9]/", [("old", "7")]),
        ("s: /[0-9]{1,9}/", "s: /[0-9]{1,8}/", [("old", "111111111")]),
        (r's: /"[^"]*"/', r's: /"[^"\u2028]*"/', [("old", '"\u2028"')]),
        ('s: "1"', 's: "1"\n%skip /#.*/', [("new", "1#")]),
        ('s: x="1" y="2" -> P', 's: y="1" x="2" -> P', [("tree", "1 2")]),
        (f's: {LONG}"1"? | NAME*', f's: {LONG}"1" | NAME*', [("old", " ".join("<" * 12))]),
        ('s: "1" "1"*', 's: "1"+', []),
    ],
)  # fmt: skip
def test_sentences(old, new, expected):
    (search,) = compare(analyse(old), analyse(new), Options()).searches
    assert [(d.verdict.value, d.text) for d in search.differences] == expected
    parsers = [descant.load(text=text + TOKENS) for text in (old, new)]
    for verdict, text in expected:
        accepted = [accepts(parser, text) is not None for parser in parsers]
        assert accepted == [verdict != "new", verdict != "old"]


def test_definitions():
    old = 's: x=NAME -> A | "1" gone -> B\ngone: N\nN: /[2-9]/'
    new = 's: x=NAME y=N? -> A | "1" -> C\nN: /[2-8]/\n%contextual'
    found = changes(analyse(old), analyse(new))
    assert [(c.subject, c.name, c.verb) for c in found] == [
        ("rule", "s", "changed"),
        ("rule", "gone", "removed"),
        ("token", "N", "changed"),
        ("class", "A", "changed"),
        ("class", "C", "added"),
        ("class", "B", "removed"),
        ("directive", "%contextual", "added"),
    ]
    assert found[3].lines == ("+ y: Token | None",)


@pytest.fixture
def diff(tmp_path, monkeypatch, capsys):
    def run(old, new, *flags):
        Path("old.descant").write_text(old)
        Path("new.descant").write_text(new)
        return (
            main(["diff", "old.descant", "new.descant", *flags]),
            capsys.readouterr().out,
        )

    monkeypatch.chdir(tmp_path)
    return run


def test_layout_is_no_difference_and_no_proof(diff):
    status, out = diff('s: "(" s* ")"', "# Nesting.\ns:\n    | '(' s* ')'\n")
    assert status == 0
    assert "No sentence found" in out and "up to a length of" in out
    assert "equivalent" not in out


def test_markdown_holds_any_text(diff):
    status, out = diff('s: "a"', 's: "a" | "```"', "--markdown")
    assert status == 1
    assert (
        f"### Only the new grammar accepts\n\n````diff\n{json.dumps('```')}\n````\n"
        in out
    )


def test_the_grammars_python_is_not_run(diff):
    old = '%python {\nopen("ran", "w")\n}\ns[int]: "a" { 1 // 0 }'
    status, out = diff(old, old + ' | "b" { 2 }')
    assert status == 1 and '"b"' in out.partition("accepts")[2]
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    "name, files, edited, edit",
    [
        ("g.bnf", {"g.bnf": "S -> a | b"}, "g.bnf", "S -> a"),
        (
            "g.lark",
            {"g.lark": "start: x\n%import .part.x", "part.lark": 'x: "a" | "b"'},
            "part.lark",
            'x: "a"',
        ),
    ],
)
def test_a_git_revision(name, files, edited, edit, tmp_path, monkeypatch, capsys):
    (tmp_path / "sub").mkdir()
    monkeypatch.chdir(tmp_path / "sub")
    for file, text in files.items():
        Path(file).write_text(text)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Add"]):
        subprocess.run(["git", *identity, *command], cwd=tmp_path, check=True)
    Path(edited).write_text(edit)
    for prefix in ("HEAD:sub/", "HEAD:", "HEAD:./", ":sub/"):
        assert main(["diff", prefix + name, name]) == 1
        assert 'Only the old grammar accepts:\n  "b"\n' in capsys.readouterr().out
    assert main(["diff", f"nowhere:{name}", name]) == 2
    assert f"nowhere:{name}: no such file" in capsys.readouterr().err

import io
import json
import sys

import pytest

TYPED = """\
N: /[0-9]/
call: name=N "(" args=arg ** "," ")" bang="!"? -> Call
arg: N
"""


def test_a_tree_is_drawn(run):
    assert run("parse", "right_sum.bnf", "--text", "int + int").out == """\
E
├─ T
│  └─ "int"
├─ "+"
└─ E
   └─ T
      └─ "int"
"""


def test_fields_are_named_in_a_drawing(run):
    assert run("parse", TYPED, "--text", "1(2)").out == """\
Call
├─ name: N "1"
├─ args: list
│  └─ arg
│     └─ N "2"
└─ bang: None
"""


@pytest.mark.parametrize(
    ("grammar", "text", "expected"),
    [
        ("brackets.bnf", "()", ["S", "(", ["S"], ")", ["S"]]),
        (TYPED, "1(2,3)", ["Call", "1", [["arg", "2"], ["arg", "3"]], None]),
        (TYPED, "1()!", ["Call", "1", [], "!"]),
        ('s: "a" { None }', "a", None),
        (
            's: t="a" { {t: (0, 1.5), 2: {}, None: []} }',
            "a",
            {"a": [0, 1.5], "2": {}, "null": []},
        ),
        ('s: "a" { [1e999, 2j, True] }', "a", ["inf", "2j", True]),
        ('s: "a" { (lambda x: x.append(x) or x)([1]) }', "a", [1, "..."]),
        ('s: "a" { [[0]] * 2 }', "a", [[0], [0]]),
    ],
)
def test_json(run, grammar, text, expected):
    assert json.loads(run("parse", grammar, "--json", "--text", text).out) == expected


def test_a_plain_value_is_written_as_python_does(run):
    assert run("parse", 's: "a" { {"k": [1]} }', "--text", "a").out == "{'k': [1]}\n"


def test_dot_escapes_its_labels(run):
    out = run("parse", "T: /.+/\ns: T", "--dot", "--text", '"\\&lt;').out
    assert out.splitlines()[2:] == [
        '  n0 [label="s"];',
        r"""  n1 [label="T '\"\\\\&amp;lt;'", shape=box];""",
        "  n0 -> n1;",
        "}",
    ]


def test_a_tree_may_be_of_any_depth(run):
    grammar, text = 's: s "a" | ε', "a" * 3000
    expected = '["s", ' * 3000 + '["s"]' + ', "a"]' * 3000 + "\n"
    assert run("parse", grammar, "--text", text, "--json").out == expected
    assert run("parse", grammar, "--text", text, "--dot").out.count("->") == 6000
    lines = run("parse", grammar, "--text", text).out.splitlines()
    assert len(lines) == 6001 and max(map(len, lines)) < 200


def test_the_input_comes_from_anywhere(run, tmp_path, monkeypatch):
    grammar, file = r's: "-" "\xe9"', tmp_path / "input"
    file.write_bytes("-é".encode("cp1252"))
    expected = (0, '["s", "-", "é"]\n', "")
    assert "--encoding" in run("parse", grammar, "--json", file).err
    assert run("parse", grammar, "--json", "--encoding", "cp1252", file) == expected
    assert run("parse", grammar, "--text", "-é", "--json") == expected
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("-é".encode())))
    assert run("parse", grammar, "--json") == expected
    assert run("parse", grammar, file, "--text", "").status == 2
    assert run("parse", grammar, tmp_path / "absent").status == 2


@pytest.mark.parametrize(
    ("grammar", "message"),
    [
        ('s: "b"', '<input>:1:1: expected "b", found "a"'),
        ('s: "a" { 1 / 0 }', "Python raised ZeroDivisionError: division by zero\n  in"),
        ('s: "a"\n%python {\nint("x")\n}', "in %python: int("),
    ],
)
def test_a_failure_has_a_message(run, grammar, message):
    status, out, err = run("parse", grammar, "--text", "a")
    assert (status, out) == (1, "")
    assert message in err and "Traceback" not in err


def test_recovery_prints_every_error_and_the_tree(run):
    grammar = '%skip " "\ns: line*\nline: "a" "=" "b" ";"'
    status, out, err = run("parse", grammar, "--recover", "--text", "a b; a=b; a=b=;")
    assert status == 1 and ":1:3: " in err and ":1:14: " in err
    assert out.count("line") == 3 and 'missing "="' in out and "<skipped>" in out
    assert run("parse", grammar, "--recover", "--text", "a=b;")[::2] == (0, "")

import pytest

from descant.checks import check_grammar
from descant.readers import read_grammar

HELPERS = """
%python {
    import os.path, math as m
    from re import sub
    A, (B, *C) = 1, (2, 3)
    class Box: hidden = 1
    def helper():
        global late
        local = late = 1
}
"""


def check(text):
    return check_grammar(read_grammar(text=text))


@pytest.mark.parametrize(
    "action",
    [
        "x, context, len, Token, Node, ParseError, parse, parse_s, locate, reject, Made",
        "os, m, sub, A, B, C, Box, helper, late",
        "[y + z for y in x for z in y if z]",
        "lambda a, *b, c=x, **d: (a, b, c, d)",
        "(y := x) and y",
        "x # why\n + x\n",
        "type(x)",
        "x[(*x, 1)]",
        r"""f"{x!r:#>{x}} {{ {x['#']} {x != 1} \N{BULLET}\n{ {1: 2}[1] }" """,
        "f'''{f\"{x}\"}\n'''",
    ],
)
def test_sound_actions(action):
    assert check(f's: x="a" {{ {action} }} | type="b" -> Made{HELPERS}') == []


@pytest.mark.parametrize(
    ("action", "code", "place", "words"),
    [
        ("# why\n", "bad-python", "2:2", "no expression"),
        ("x +* 1", "bad-python", "2:5", "invalid syntax"),
        ("['é',\n      'é', $]", "bad-python", "3:12", "invalid syntax"),
        ("x) + (x", "bad-python", "2:3", "unmatched"),
        ("return x", "bad-python", "2:2", "one expression"),
        ("'é', (yield)", "bad-python", "2:8", "yield"),
        ("await x", "bad-python", "2:2", "await"),
        (r"'\d'", "bad-python", None, "invalid escape"),
        ("x is 1", "bad-python", "2:2", "literal"),
        ("'\0'", "bad-python", "2:3", "null"),
        ('f"{x["a"]}"', "bad-python", "2:7", "3.10"),
        (r"""f"{'\n'.join(x)}" """, "bad-python", "2:5", "3.10"),
        ("f'''{x # why\n}'''", "bad-python", "2:9", "3.10"),
        ('f"{x!r }"', "bad-python", "2:6", "3.10"),
        ('f"{x:{x:{x}}}"', "bad-python", "2:10", "3.10"),
        ('f"{x\n}"', "bad-python", "2:3", "never closed"),
        ("x[*x]", "bad-python", None, ""),
        ("(" * 500 + ")" * 500, "bad-python", "2:42", "nest"),
        ("x" + "+x" * 200, "too-deep", "2:2", "nests"),
        ("x" + "+x" * 20_000, "too-deep", "2:2", "nests"),
        ("-" * 20_000 + "x", "too-deep", "2:2", "nests"),
        ("[x, from]", "keyword-label", "2:6", "label 'from' is a Python keyword"),
        ("None", "keyword-label", "2:2", "None_"),
        ("'é' + valeu + valeu", "unknown-name", "2:8", "did you mean 'value'?"),
        ("helpr(x)", "unknown-name", "2:2", "did you mean 'helper'?"),
        ("other", "unknown-name", "2:2", "another alternative"),
        ("id", "unknown-name", "2:2", "warning"),
        ("local", "unknown-name", "2:2", "not defined"),
        ("hidden", "unknown-name", "2:2", "not defined"),
        ("[y for y in y]", "unknown-name", "2:14", "not defined"),
        ("(lambda y: y), y", "unknown-name", "2:17", "not defined"),
        ("ExceptionGroup", "unknown-name", "2:2", "not defined"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_bad_actions(action, code, place, words):
    head = 's: other="b" id="c" | x="a" value="b" from="c" None="d"'
    (found,) = check(f"{head} {{\n {action} }}{HELPERS}")
    assert found.code == code
    assert place in (None, f"{found.line}:{found.column}")
    assert words in str(found)


@pytest.mark.parametrize(
    ("block", "line"),
    [
        ("a = 1\n    b = = 2", 3),
        ("a = 1\n      b = 2", 3),
        ("return 1", 2),
        ("from __future__ import division", 2),
        ("try: pass\n    except* OSError: pass", None),
        ("type A = int", 2),
        ("def f[T](): pass", 2),
        ("def f(*a: *b): pass", 2),
        ("assert (1, 'always')", 2),
    ],
)
def test_a_bad_block_is_the_only_finding(block, line):
    (found,) = check(f'%python {{\n    {block}\n}}\ns: "a" {{ unknown }}')
    assert found.code == "bad-python"
    assert line in (None, found.line)


def test_bad_type():
    (found,) = check('s[list[int] int]: "a"')
    assert (found.code, found.line) == ("bad-python", 1)
    assert "the type of 's'" in found.message


def test_a_star_import_may_define_anything():
    assert check('%python { from math import * }\ns: "a" { tau }') == []


def test_nothing_is_run(tmp_path):
    path = tmp_path / "ran"
    code = f"open({str(path)!r}, 'w')"
    assert check(f'%python {{ {code} }}\ns[{code}]: "a" {{ {code} }}') == []
    assert not path.exists()

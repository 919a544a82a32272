"""The committed Python parser against `ast.parse`."""

import ast
import re
import sys
import sysconfig
import warnings
from pathlib import Path
from random import Random

import pytest

from generated.python_parser import Node, ParseError, parse, parse_eval

VALID = [
    "",
    "# no final newline",
    "if a:\r\n\tb\r\n\r\n  # comment\r\nelif c: d; e;\r\nelse:\r\n\tf",
    "\fa = 1 + \\\n  2\n\f\nb = (1,\n2)",
    "größe = ℘ + a·b + 变量",
    "a = 1if b else 0x1for c",
    "a = 0_0, 1_0.0_1e-1_0j, .5, 5., 09.5, 09j, 0b1, 0O7, 1..real",
    "a = f'{b!r:>{c}}' R'\\'' u\"\\\n\" '''\n''b''', rb'' B\"\"",
    "a = b.c = d[0], (e, [*f]) = *g, h",
    "a: int; (b): int = 1; c.d[0] //= yield",
    "del a, (b.c, [d[0]]), ()",
    "from ... import (a as b, c,); from .a.b import *; import a.b as c, d",
    "global a, b; nonlocal c; assert a, b; raise a from b; return *a, b",
    "@a.b(c)\n@(d := e)\nasync def f(a, b: c = 1, /, d=2, *e: *f, g, h=3, **i,) -> j: pass",
    "def f(a, /): pass\ndef g(*, a): pass\nclass A(B, c=D): pass",
    "lambda: 0; lambda a, b=1, /, c=2, *, d, **e: lambda *f: 0",
    "async def f():\n async with a as b, c: await d ** -e\n async for f, *g in h: pass",
    "with (a as b, c as (d, e),): pass\nwith (a, b) as c: pass\nwith (a).b, (yield): pass",
    "try: a\nexcept B as c: d\nexcept: e\nelse: f\nfinally: g",
    "try: a\nexcept* B as c: d\nexcept* (E, F): g",
    "while a := b: break\nelse: pass\nfor (a).b, in *c, d: continue",
    "f(a, *b, c := 1, d=2, *e, **f, g=3,); f(a for b in c if d if e for f in g)",
    "a[b:c, ::d, :, *e, f := 1,]",
    "{}, {a}, {*a, b}, {a: b, **c}, {a: b async for a in c}, {a := 1 for a in b}, [], ()",
    "not a < b is not c not in d and e or f if ~g | h ^ i & j << k @ l else ...",
    "match = case = match(case)[match].case; match[a]: b = c; match -a; match *a, b",
    "match (a):\n case -1 | 1 + 2j | 'b' 'c' | None as d if e: pass\n case _: pass",
    "match a, *b:\n case [c, *_] | (d.e,) | (f) | (): pass\n case g, *h,: pass",
    "match match:\n case {1: a, b.c: d, **e} | F(g, h=case) | I(): match = 1",
]
INVALID = [
    "a b",
    "a = ",
    "a = (1",
    "a = (1]",
    " a",
    "if a:\nb",
    "if a:\n  b\n c",
    "if a:\n\tb\n        c",
    "if a = b: c",
    "else: a",
    "print 'a'",
    "a = 'b\nc'",
    "a = '''b'",
    "a = 'b' b'c'",
    "a = 012",
    "a = 1__0",
    "a = €",
    "a = 1 \\ + 2",
    "a = 1\0",
    "class = 1",
    "1 = a",
    "a = f() = b",
    "a + b += 1",
    "a, b += 1",
    "a, b: int",
    "[a, None] = b",
    "for f() in a: pass",
    "with a as 1: pass",
    "del *a",
    "del (a, *b)",
    "a := 1",
    "(a.b := 1)",
    "(*a)",
    "a == not b",
    "await -a",
    "a if b",
    "f(a=1, b)",
    "f(**a, *b)",
    "f(a.b=1)",
    "f(a for a in b, c)",
    "[*a for a in b]",
    "{a: b, c}",
    "def f(a=1, b): pass",
    "def f(a=1, /, b): pass",
    "def f(/, a): pass",
    "def f(*): pass",
    "def f(*, **a): pass",
    "def f(**a, b): pass",
    "lambda a=1, b: 0",
    "from a import b,",
    "try: a",
    "try: a\nexcept B: c\nexcept* D: e",
    "match a:\n b",
    "match a:\n case b + c: pass",
    "match a:\n case B(c=1, d): pass",
]
SINCE_3_11 = re.compile(r"except\*|\*e: \*f|\*e, f :=")


def python_accepts(text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            ast.parse(text, feature_version=min((3, 11), sys.version_info[:2]))
        except (SyntaxError, ValueError):
            return False
    return True


def accepts(text):
    try:
        parse(text)
    except ParseError:
        return False
    return True


def shape(tree):
    if isinstance(tree, Node):
        return f"{tree.rule}({' '.join(map(shape, tree.children))})"
    return tree.text


@pytest.mark.parametrize("text", VALID)
def test_valid(text):
    assert parse(text).rule == "file"
    if sys.version_info >= (3, 11) or not SINCE_3_11.search(text):
        assert python_accepts(text)


@pytest.mark.parametrize("text", INVALID)
def test_invalid(text):
    assert not python_accepts(text)
    assert not accepts(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a - b - c * d", "sum(sum(a - b) - term(c * d))"),
        ("-a ** -b", "factor(- power(a ** factor(- b)))"),
        ("not a < b < c", "inversion(not comparison(a < b < c))"),
        ("a or b and c", "disjunction(a or conjunction(b and c))"),
        ("a.b(c)[d]", "subscript(call(attribute(a . b) ( arguments(c) )) [ d ])"),
    ],
)
def test_trees(text, expected):
    assert shape(parse(text, parse_eval).children[0]) == expected


@pytest.mark.parametrize(
    "text",
    [
        "f(" + "a, " * 3000 + "b=1, " * 3000 + ")",
        "a = " * 3000 + "b",
        "a if b else " * 3000 + "c",
        "if a: b\n" + "elif a: b\n" * 3000,
        "a" + " + b.c()" * 3000,
    ],
    ids=["arguments", "targets", "conditionals", "elif", "sum"],
)
def test_length_has_no_limit(text):
    assert parse(text).span == (0, len(text))


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="the peer must be 3.11")
def test_damaged_statements():
    """Strings and patterns stay whole, since the grammar leaves some of their checks."""
    rng = Random(0)
    texts = [text for text in VALID if text and not re.search(r"['\\]|\n case", text)]
    split = re.compile(r"\w+|\s+|.").findall
    words = split(" ".join(texts))
    accepted = 0
    for _ in range(1500):
        parts = split(rng.choice(texts))
        at = rng.randrange(len(parts))
        parts[at : at + rng.randrange(3)] = rng.choices(words, k=rng.randrange(3))
        text = "".join(parts)
        assert accepts(text) == python_accepts(text), text
        accepted += accepts(text)
    assert 250 < accepted < 1250


def test_a_sample_of_the_standard_library():
    root = Path(sysconfig.get_path("stdlib"))
    paths = sorted([*root.glob("*.py"), *root.glob("[!s]*/*.py")])
    parsed = 0
    for path in Random(0).sample(paths, 40):
        text = path.read_bytes().decode(errors="replace")
        if python_accepts(text):
            parse(text, filename=str(path))
            parsed += 1
    assert parsed >= 30

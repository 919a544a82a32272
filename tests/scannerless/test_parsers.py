"""What scannerless modules do, and what they are made of."""

import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import descant
from descant.cli import main
from generated import versions_parser
from tests.helpers import accepts, failure, function, shape

VERSIONS = str(Path(__file__).parents[2] / "grammars/versions.abnf")


def abnf(text, **options):
    return descant.load(text=text, format="abnf", **options)


def code(text, **options):
    return descant.generate(text=text, format="abnf", **options)


def test_the_committed_example():
    tree = versions_parser.parse("<2.0.0-rc.0a or (^3.1 not 3)")
    stages = [
        n.children[0].rule for n in tree.walk() if getattr(n, "rule", "") == "stage"
    ]
    assert stages == ["word", "word"]
    assert pickle.loads(pickle.dumps(tree)) == tree
    assert not accepts(versions_parser, "1.2.3-01")


def test_an_error_lists_characters():
    error = failure(abnf('a = "x" LF 1*DIGIT ["."]'), "x\n12é")
    assert (error.line, error.column, error.found) == (2, 3, "é")
    assert error.expected == (".", "0-9", "EOF")
    assert 'expected ".", "0" to "9" or end of input, found "é"' in str(error)


def test_a_wrong_guess_is_made_good():
    module = abnf('s = a "x" / b "y"\na = "(" [a] ")"\nb = "(" [b] ")"')
    tree = module.parse("(" * 60 + ")" * 60 + "y")
    assert (tree.children[0].rule, tree.span) == ("b", (0, 121))


def test_no_depth_or_length_meets_the_recursion_limit():
    module = abnf('list = item ["," list]\nitem = "x" / "(" list ")"')
    size = sys.getrecursionlimit() + 100
    assert accepts(module, "x," * size + "x")
    assert accepts(module, "(" * size + "x" + ")" * size)
    assert failure(module, "(" * size + "x]").offset == size + 1


@pytest.mark.parametrize(
    ("rules", "text", "tree"),
    [
        ('e = e "-" n / n\nn = 1*DIGIT', "1-2-3", "e(e(e(n(1)) - n(2)) - n(3))"),
        ('a = b "x" / "y"\nb = a "z"', "yzx", "a(b(a(y) z) x)"),
        ('a = o a "x" / "y"\no = ["-"]', "yx", "a(o() a(y) x)"),
    ],
)
def test_left_recursion_keeps_the_tree(rules, text, tree):
    assert shape(abnf(rules).parse(text)) == tree


@pytest.mark.parametrize(
    "rules",
    ['a = *(1*"x") "y"', 'a = *("x" / "xx") "y"', 'a = *"x" *"x" *"x" *"x" *"x" "y"'],
)
def test_a_regex_that_would_blow_up_is_not_used(rules):
    """As one regex, each of these would take hours to reject the text."""
    assert "p.leaf(" not in function(code(rules), "parse_a")
    assert not accepts(abnf(rules), "x" * 2000)


def test_large_counts_stay_small():
    source = code('a = 1*4000b 1*255DIGIT\nb = "x" / "yz"')
    assert "for _ in range(3999):" in function(source, "parse_a")
    assert "{1,255}" in function(source, "parse_a")


def test_a_grammar_that_never_guesses_has_no_search():
    assert "Automaton" not in code('a = 1*DIGIT "." b\nb = 1*ALPHA')


NESTED = (
    'u = s ":" a ["?" q]\na = [n "@"] h\ns = n\nh = *ALPHA\nq = *DIGIT\nn = 1*ALPHA'
)


@pytest.mark.parametrize(
    ("keep", "tree"),
    [("h,q", "u(x:y@ h() ? q(1))"), ("a,h,s", "u(s(x) : a(y@ h()) ?1)")],
)
def test_keep_makes_one_regex(keep, tree):
    rules = NESTED.replace("u = s", "u = v\nv = s")
    assert "return p.capture" in function(
        code(rules, options={"keep": keep}), "parse_u"
    )
    found = abnf(rules, options={"keep": keep}, visitor=True).parse("x:y@?1")
    assert shape(found) == tree
    (host,) = (node for node in found.walk() if getattr(node, "rule", "") == "h")
    assert (host.text, host.column) == ("", 5)


def test_native_notation():
    module = descant.load(text=r"""
%scannerless
%inline pair
s: pair ~ 2.. | DIGITS -> "number"
pair: key "=" _value ";"?
key: /[a-z]|[a-z][a-z]/
_value: DIGITS
DIGITS: /[0-9]/ ~ 1..2
""")
    assert shape(module.parse("ab=1;c=23")) == "s(key(ab) =1; key(c) =23)"
    assert shape(module.parse("12")) == "number(12)"


def test_counts_beside_a_scanner():
    module = descant.load(text="%skip / /\ns: N ~ 2..3\nN: /[0-9]/ ~ 2")
    texts = ["11", "11 22", "112233", "11 22 33 44", "11 2"]
    assert [text for text in texts if accepts(module, text)] == ["11 22", "112233"]


@pytest.mark.parametrize(
    "rest",
    [
        's: x="a"',
        's: "a" { 1 }',
        "s: /a*?/",
        r"s: /\ba/",
        '%skip " "\ns: "a"',
        '%recover\ns: "a"',
    ],
)
def test_what_it_excludes(rest):
    with pytest.raises(descant.GrammarError) as caught:
        descant.load(text=f"%scannerless\n{rest}")
    assert [d.code for d in caught.value.diagnostics] == ["unsupported-mix"]


def test_commands(tmp_path, capsys):
    def run(*arguments):
        status = main(list(map(str, arguments)))
        return status, capsys.readouterr().out

    assert "versions.abnf:22:1: stage" in run("check", VERSIONS)[1]
    assert "stage -> number" in run("explain", VERSIONS, "--rule", "stage")[1]
    samples = run("sample", VERSIONS)[1].splitlines()
    assert samples and all(accepts(versions_parser, text) for text in samples)
    native = descant.load(text=run("convert", VERSIONS)[1])
    for text in samples:
        assert repr(native.parse(text)) == repr(versions_parser.parse(text))
    old, new = tmp_path / "old.ebnf", tmp_path / "new.abnf"
    old.write_text("n ::= [0-9] [0-9]? [0-9]?")
    new.write_text("n = 1*2DIGIT")
    status, report = run("diff", old, new)
    assert status == 1 and 'Only the old grammar accepts:\n  "111"' in report


def test_modules_pass_linters(tmp_path):
    variants = {
        "plain": code('a = 1*DIGIT "." b\nb = 1*ALPHA / %x80-10FFFF "x"'),
        "kept": code(NESTED + "\nw = *u", options={"keep": "h,q"}, visitor=True),
        "recursive": code('a = o a "x" / *(o / b)\no = ["-"]\nb = a "z" / 2*4o'),
    }
    paths = [tmp_path / f"{name}.py" for name in variants]
    for path, source in zip(paths, variants.values(), strict=True):
        path.write_text(source, encoding="utf-8")
    ruff = ["ruff", "check", "--isolated", "--extend-select", "I,B,UP,E4,E7,F"]
    for tool in (ruff, ["mypy", "--strict"]):
        command = [sys.executable, "-m", *tool, *paths]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
        assert done.returncode == 0, done.stdout.decode()


@pytest.mark.parametrize("length", [70, 450, 3000])
def test_a_literal_of_any_length(length):
    word = ("x1y2z" * length)[:length]
    module = descant.load(text=f'a = "{word}"', format="abnf")
    assert module.parse(word.upper()).span == (0, length)
    assert not accepts(module, word[:-1] + "!")

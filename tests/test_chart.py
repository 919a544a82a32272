"""`%dynamic` and `%ambiguous`, in native notation."""

import subprocess
import sys

import pytest

import descant
from descant.cli import main
from descant.grammar.notation import show_grammar
from descant.readers import read_grammar
from tests.helpers import accepts, failure, parser, refusal, shape, with_prelude

ANGLES = """
%backtrack
%dynamic ">"
?s: "if" NAME s ("else" s)? -> "if" | e
?e: NAME | NAME ~"<" type ~">" ~"(" ~")" -> "call"
    | e ">>" e %left
    | e ("<" | ">") e %left
    | e ">=" e %left
    | e "=" e %right
?type: NAME | NAME ~"<" type ~">" -> "of"
"""
SUMS = """
%ambiguous
?e: e "+" e | e "*" e | NUM
"""


@pytest.fixture(scope="module", params=["", "%contextual"])
def angles(request):
    return parser(request.param + ANGLES)


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("make<box<int>>()", "call(make of(box int))"),
        ("f<a<b<c>>>() >> d", "e(call(f of(a of(b c))) >> d)"),
        ("a < b < c >> d", "e(e(a < b) < e(c >> d))"),
        ("f<a<b>>()>>g<c<d>>()", "e(call(f of(a b)) >> call(g of(c d)))"),
        ("a >= b", "e(a >= b)"),
        ("if a if b c else d", "if(if a if(if b c else d))"),
    ],
)
def test_closing_angles(angles, text, tree):
    assert shape(angles.parse(text)) == tree


def test_other_tokens_compete_as_usual(angles):
    assert not accepts(angles, "ifa b")
    assert not accepts(angles, "if")


def test_an_error_is_at_the_furthest_place_of_any_split(angles):
    error = failure(angles, "make<box<int>>( =")
    assert (error.column, error.expected, error.found) == (17, (")",), "=")
    assert failure(angles, "a >>").expected == ("NAME",)


def test_the_usual_split_is_preferred():
    module = parser('%dynamic "-"\n%backtrack\ns: "-" "-" NAME | "--" NAME')
    assert shape(module.parse("--a")) == "s(-- a)"


def test_with_every_token_dynamic():
    module = parser('%dynamic\ns: "in" NAME SPACE NAME\nSPACE: " "\n%skip SPACE')
    assert shape(module.parse(" index in")) == "s(in dex   in)"


def test_the_scores_of_tokens_choose_the_split():
    rules = '%dynamic\ns: (A | AA)+\nA: "a" %priority {}\nAA: "aa" %priority 3'
    assert shape(parser(rules.format(1)).parse("aaaa")) == "s(aa aa)"
    assert shape(parser(rules.format(2)).parse("aaaa")) == "s(a a a a)"


def test_order_and_priority_choose_the_tree():
    assert shape(parser(SUMS).parse("1*2+3+4")) == "e(e(e(1 * 2) + 3) + 4)"
    module = parser("%ambiguous\ns: a | b\na: NAME\nb: c\nc: NAME %priority 1")
    assert shape(module.parse("x")) == "s(b(c(x)))"


def test_actions_run_once_and_for_the_chosen_parse():
    module = parser(
        '%ambiguous\ne: a=e "-" b=e { context.append(a - b) or a - b }\n'
        "    | n=NUM { int(n.text) }"
    )
    log = []
    assert (module.parse("9-3-2", context=log), log) == (4, [6, 4])


@pytest.mark.parametrize(
    "rules", ['s: s "," NUM | NUM', 's: NUM "," s | NUM', 's: t | NUM\nt: s "," NUM']
)
def test_long_lists_take_linear_work(rules):
    module = parser("%ambiguous\n%dynamic\n" + rules)
    made = []

    class Counted(module.Forest):
        def __init__(self, *derivations):
            super().__init__(*derivations)
            made.append(1)

    module.Forest = Counted
    tree = module.parse(", ".join(["1"] * 2000))
    assert sum(isinstance(part, module.Token) for part in tree.walk()) == 3999
    assert len(made) < 2000 * 8


def test_exponentially_many_splits():
    module = parser('%dynamic\ns: ("a" | "aa" | "aaa")* "b"')
    assert accepts(module, "a" * 300 + "b")
    assert failure(module, "a" * 300 + "c").offset == 300


def test_indentation_with_ambiguous():
    module = descant.load(
        text='%ambiguous\n%indent NL IN OUT\n%skip " "\nNL: /\\n/\n'
        "s: s s | /[a-z]/ ~NL (~IN s ~OUT)?"
    )
    assert shape(module.parse("a\n b\nc\n")) == "s(s(a s(b)) s(c))"
    assert "matches no enclosing block" in str(failure(module, "a\n  b\n c\n"))


@pytest.mark.parametrize(
    "rules",
    [
        '%dynamic\n%soft "a"\ns: "a" NAME',
        '%dynamic "a"\ns: "a" B\nB: "b" %push main',
        '%ambiguous\ns: s "+" s %left | NUM',
        "%ambiguous\ns: NUM EOF",
    ],
)
def test_what_they_exclude(rules):
    assert refusal(rules).code == "unsupported-mix"


def test_a_priority_needs_ambiguous():
    assert refusal("s: NUM %priority 2").code == "misplaced-mark"


@pytest.mark.parametrize("rules", [ANGLES, SUMS + '    | "x" %priority -2\n%dynamic'])
def test_the_notation_reads_back(rules):
    grammar = read_grammar(text=with_prelude(rules))
    assert read_grammar(text=show_grammar(grammar)) == grammar


@pytest.mark.parametrize(
    "command",
    [
        ["check"],
        ["explain"],
        ["sample"],
        ["parse", "--text", "1+2*3"],
        ["parse", "--trace", "leftmost", "--text", "1+2*3"],
    ],
    ids=" ".join,
)
def test_commands(command, tmp_path):
    path = tmp_path / "g.descant"
    path.write_text(with_prelude(SUMS + "%dynamic"))
    assert main([command[0], str(path), *command[1:]]) == 0


def test_commands_that_fail(tmp_path, capsys):
    path = tmp_path / "g.descant"
    path.write_text(with_prelude(SUMS))
    assert main(["parse", str(path), "--trace", "table", "--text", "1+"]) == 1
    assert "expected NUM" in capsys.readouterr().err
    assert main(["parse", str(path), "--profile", "--text", "1"]) == 2


def test_modules_pass_the_linters(tmp_path):
    grammars = ["%contextual" + ANGLES, SUMS, SUMS + '    | "x" %priority 2\n%dynamic']
    for number, rules in enumerate(grammars):
        code = descant.generate(text=with_prelude(rules))
        (tmp_path / f"m{number}.py").write_text(code)
    for tool in (["ruff", "check", "--isolated"], ["mypy", "--strict"]):
        subprocess.run([sys.executable, "-m", *tool, "."], cwd=tmp_path, check=True)

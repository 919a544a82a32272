import itertools
import re
from pathlib import Path

import pytest

import descant
from tests.helpers import accepts, failure, function, parser, refusal, shape, source

TEXTBOOK = Path(__file__).parent.parent / "textbook"
NESTED = (
    's: "(" s ")" "a" | "(" t ")" "b" | "x"\nt: "(" s ")" "c" | "(" t ")" "d" | "x"'
)


@pytest.mark.parametrize("path", sorted(TEXTBOOK.glob("*.bnf")), ids=lambda p: p.stem)
def test_textbook_grammars_generate(path):
    hard = path.stem in ("dangling_else", "palindromes", "overlapping_predict")
    assert "def parse(" in descant.generate(path, backtrack=hard)


def test_the_smallest_lookahead_is_used():
    rules = 's: x "a" "b" "c"\nx: ("a" "b" "d")? ("a" "e")?'
    assert "peek(2)" in function(source(rules), "parse_x")
    assert "peek(3)" not in source(rules, lookahead=5)
    assert "--lookahead 3" in refusal(rules, lookahead=2).remedies[0]


def test_palindromes():
    module = descant.load(TEXTBOOK / "palindromes.bnf", backtrack=True)
    for length in range(9):
        for digits in itertools.product("01", repeat=length):
            wanted = length % 2 == 0 and digits == digits[::-1]
            assert accepts(module, " ".join(digits)) == wanted


def test_dangling_else():
    path = TEXTBOOK / "dangling_else.bnf"
    with pytest.raises(descant.GrammarError) as caught:
        descant.load(path)
    inner = "S(i C(b) t S(i C(b) t S(a) e S(a)))"
    outer = "S(i C(b) t S(i C(b) t S(a)) e S(a))"
    for part in ("i b t i b t a e a", inner, outer, "FIRST/FOLLOW", "%greedy S"):
        assert part in str(caught.value)
    assert shape(descant.load(path, greedy=True).parse("i b t i b t a e a")) == inner


def test_a_report_names_both_choices_and_an_input():
    found = refusal("s: NUM t\nt: a | b\n" + 'a: "(" a ")" | "x"\nb: "(" b ")" | "y"')
    assert (found.code, found.line, found.column) == ("conflict", 2, 4)
    assert "FIRST/FIRST conflict in rule t" in found.message
    assert "<grammar>:2:8" in str(found) and re.search(r"\d • \( \( \(", str(found))
    assert "ambiguous" not in str(found) and "fix 2" in str(found)


def test_unmarked_operators_are_an_ambiguity():
    found = refusal('e: e "+" e | NUM')
    assert "ambiguous" in str(found) and "%left" in found.remedies[0]


@pytest.mark.parametrize("action", ["", " { 0 }"])
def test_nested_choices_take_polynomial_time(action):
    module = parser(NESTED + action, backtrack=True)
    assert accepts(module, "(" * 100 + "x" + ")d" * 99 + ")b")
    assert failure(module, "(" * 100 + "x" + ")d" * 99 + ")a").offset == 300


def test_backtracking_covers_only_the_rules_it_names():
    assert refusal("%backtrack s\n" + NESTED).line == 3


def test_no_action_runs_for_an_abandoned_attempt():
    rules = 's: a* "x" | b* "y"\na: NUM { context("a") }\nb: NUM { context("b") }'
    log = []
    parser(rules, backtrack=True).parse("1 2 3 4 5 y", context=log.append)
    assert log == ["b"] * 5


@pytest.mark.parametrize("directive", ["%backtrack", "%backtrack\n%contextual"])
def test_depth_is_an_error_under_backtracking(directive):
    error = failure(parser(f"{directive}\n{NESTED}"), "(" * 100_000)
    assert "nested" in str(error)


def test_a_rule_that_is_not_exact_as_a_start():
    rules = 's: x "b"\nx: "b"?'
    module = parser(rules)
    with pytest.raises(ValueError, match="%start"):
        module.parse("b", module.parse_x)
    module = parser(rules, start=["s", "x"], backtrack=True)
    assert shape(module.parse("b", module.parse_x)) == "x(b)"
    assert shape(module.parse("b")) == "s(x() b)"


def test_eof_consumes_nothing():
    module = parser('s: line+\nline: NAME (";" | EOF) EOF?', backtrack=True)
    assert shape(module.parse("a; b")) == "s(line(a ;) line(b))"
    assert failure(module, "a b").expected == (";", "EOF")


def test_a_lazy_repetition_stops_as_soon_as_it_can():
    module = parser('s: t+\nt: "<" (NAME | ">" | "<")*? ">"', backtrack=True)
    assert shape(module.parse("<a> b> <c>")) == "s(t(< a > b >) t(< c >))"


def test_contextual_scanning():
    module = parser(
        '%contextual\ns: "let" NAME ":" type "=" e\ntype: NAME ("<" type ">")?\n'
        'e: t (">>" t)*\nt: NAME ("as" type)?'
    )
    tree = module.parse("let let: a<b<c>> = as as a<b<c>>>>let")
    texts = [part.text for part in tree.walk() if isinstance(part, module.Token)]
    assert texts[-4:] == [">", ">", ">>", "let"] and texts.count(">") == 4


@pytest.mark.parametrize("extra", ["", "%contextual\n"])
def test_soft_keywords(extra):
    module = parser(
        f'{extra}%soft "match"\ns: e | m\nm: "match" e ":"?\ne: NAME | e "(" e ")" | "(" e ")"'
    )
    assert shape(module.parse("match (a)")) == "s(m(match e(( e(a) ))))"
    assert shape(module.parse("match match")) == "s(m(match e(match)))"
    assert module.parse("match").children[0].children[0].kind == "NAME"
    assert failure(module, "( ?").expected == ("(", "NAME")

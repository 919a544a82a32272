import pytest

from tests.helpers import function, parser, refusal, shape, source

BLOCK = '\nb: "(" b* ")"'


@pytest.mark.parametrize(
    ("rules", "text", "tree"),
    [
        ('s: b "x" | b "y"', "()y", "s(b(( )) y)"),
        ('s: b* "x" | ~b* "y"', "()()y", "s(y)"),
        ('s: b* "x" | b+ "y"', "()()y", "s(b(( )) b(( )) y)"),
        ('s: (b ":")? b', "()", "s(b(( )))"),
        ('s: (b ",")* b "."', "(),().", "s(b(( )) , b(( )) .)"),
        ('s: p | q\np: r "x"\nq: b "y" | "z"\nr: b', "()x", "s(p(r(b(( ))) x))"),
        ('s: p | q\np: ("a" | "c") b "x"\nq: "a" b "y"', "a()y", "s(q(a b(( )) y))"),
    ],
)
def test_an_unbounded_prefix_is_read_once(rules, text, tree):
    assert shape(parser(rules + BLOCK, lookahead=1).parse(text)) == tree
    assert "viable" not in source(rules + BLOCK)


def test_lookahead_is_preferred_to_copying_a_rule():
    code = source('s: a | b\na: "x" "y"\nb: "x" "z"')
    assert "parse_a(p)" in function(code, "parse_s")


def test_an_action_is_not_moved_past_another():
    rules = (
        's: p b "x" | q b "y"\np: "a" { context("p") }\nq: "a" { context("q") }\n'
        'b: "(" b* ")" { context("b") }'
    )
    assert refusal(rules).code == "conflict"
    log = []
    parser(rules, backtrack=True).parse("a () y", context=log.append)
    assert log == ["q", "b"]


def test_a_prefix_with_two_readings_keeps_the_written_order():
    module = parser('s: p "a" "b" | p "b"\np: "a" "a"?', backtrack=True)
    assert shape(module.parse("a a b")) == "s(p(a) a b)"


@pytest.mark.parametrize("result", ["", "-> S"])
def test_alternatives_that_keep_a_shared_list_alike_build_it_once(result):
    code = source(f's: bs=b* "x" {result} | bs=b* "y" {result}' + BLOCK)
    assert function(code, "parse_s").count("= []") == 1


def test_branches_keep_the_values_that_they_hand_to_one_helper():
    # Nothing backtracks in rules that aren't reached, so their factoring isn't undone.
    code = source('z: "z"\nu: t s\ns: t "a"\nt: s | (| u?)')
    assert 'Node("s", ' in function(code, "parse_u")

"""Left recursion of any kind stays small, and lists of any length stay off the stack."""

import pytest

from tests.helpers import accepts, parser, refusal, shape, source

LISTS = [
    'l: NUM "," l | NUM',
    'l: NUM ("," l)?',
    'l: NUM rest\nrest: "," l | ε',
    'l: NUM "," l | NAME "," l | NUM',
    'l: more | NUM\nmore: NUM "," l',
    'l: NUM a\na: "," b | ε\nb: c\nc: d\nd: l',
    '?l: NUM ("," l)?',
    's: _l\n_l: NUM "," _l | NUM',
    's: _l\n_l: _l "," NUM | NUM',
    'l: head=NUM "," tail=l -> Pair | last=NUM -> Last',
    'l: NUM "," n=l { n + 1 } | NAME "," n=l { n + 2 } | NUM { 1 }',
    'l: a | NUM\na: l "," NUM',
    '%contextual\nl: NUM "," l | NUM',
    '%backtrack\nl: NUM "," l | NUM | NUM "," NUM',
]


@pytest.mark.parametrize("rules", LISTS)
def test_a_long_list(rules):
    module = parser(rules)
    text = ",".join("1" * 5000)
    value = module.parse(text)
    if not isinstance(value, int):
        assert value.span == (0, len(text))
        value = sum(getattr(part, "text", "") == "1" for part in value.walk())
    assert value == 5000
    assert not accepts(module, text + ",")


def test_a_spliced_list_is_named_by_its_first_alternative():
    module = parser('_l: NUM "," _l -> "more" | NUM')
    assert shape(module.parse("1")) == "_l(1)"
    assert shape(module.parse("1, 2")) == "more(1 , 2)"


def chain(count):
    lines = [f'r{n}: r{n + 1} "a{n}" | r{n + 1} "b{n}"' for n in range(count)]
    return "\n".join([*lines, f'r{count}: r0 "c" | "d"'])


def clique(count):
    return "\n".join(
        f"r{n}: " + " | ".join([*(f'r{m} "t{m}_{n}"' for m in range(count)), f'"x{n}"'])
        for n in range(count)
    )


@pytest.mark.parametrize(("family", "size", "power"), [(chain, 6, 2), (clique, 3, 3)])
def test_indirect_left_recursion_is_polynomial(family, size, power):
    small, large = (source(family(n)).count("\n") for n in (size, 2 * size))
    assert large < small * 2**power


def test_rules_that_all_start_with_one_another():
    module = parser(clique(4))
    assert (
        shape(module.parse("x1 t1_3 t3_3 t3_0")) == "r0(r3(r3(r1(x1) t1_3) t3_3) t3_0)"
    )
    assert accepts(module, "x0" + " t0_1 t1_2 t2_3 t3_0" * 2000)


def test_left_recursion_takes_as_much_as_it_can():
    module = parser('s: l "a"*\nl: "a" | l "a"', backtrack=True)
    assert shape(module.parse("a a a")) == "s(l(l(l(a) a) a))"


def test_empty_rules_that_double_at_each_level_are_refused():
    lines = [f"n{n}: n{n + 1} n{n + 1}" for n in range(40)]
    rules = "\n".join(['t: n0 t "!" | "x"', *lines, "n40: ε"])
    assert refusal(rules).code == "too-complex"


@pytest.mark.parametrize("cycle", ["t", "u"])
def test_an_action_that_hides_left_recursion_runs_in_its_turn(cycle):
    module = parser(
        f'%backtrack\nt: m=m t={cycle} n=NUM {{ context(n.text) or [m, t] }} | "x" {{ context("x") }}\n'
        'm: "~" { context("~") } | ε { context("ε") or 0 }\n?u: t ","?'
    )
    log = []
    value = module.parse("~ x 1 2 3", context=log.append)
    assert (log, value) == (["~", "ε", "ε", "x", "1", "2", "3"], [None, [0, [0, None]]])


def test_a_nullable_member_in_a_group_before_another():
    module = parser('a: (a | a) b | ε\nb: a "x"', backtrack=True)
    assert shape(module.parse("x")) == "a(a() b(a() x))"


CHAIN = """
ping: "ping" rest=pong { rest + 1 } | "stop" { next(iter(())) } | "end" { 0 }
pong: "pong" rest=ping { rest } | "pang" n=NUM rest=ping { rest + int(n.text) }
"""


def test_a_chain_through_several_rules_has_any_length():
    assert parser(CHAIN).parse("ping pong ping pang 2 " * 5000 + "end") == 20_000


def test_an_exception_passes_through_a_chain_unchanged():
    with pytest.raises(StopIteration):
        parser(CHAIN).parse("ping pong stop")


@pytest.mark.parametrize(
    ("rules", "text"),
    [
        ('?l: NUM ~l | NUM ++ ","', "1 2 3"),
        ('?l: NUM ~"," ~l | NUM ~";" ~l | NUM', "1, 2; 3"),
        ('?l: NUM ~m | NUM\n?m: ~"," l', "1, 2, 3"),
    ],
)
def test_a_dropped_recursive_call_is_not_the_value_of_its_rule(rules, text):
    assert shape(parser(rules).parse(text)) == "1"

import pytest

from tests.helpers import accepts, function, parser, refusal, shape, source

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


ENTRY = '\nentry: NAME "=" NAME | "(" entry ")"'
STEPS = '\nstep: value ";" | "let" NAME\nvalue: NAME | "(" s ")"'


@pytest.mark.parametrize(
    ("rules", "text", "tree"),
    [
        ('s: "{" (entry ",")* entry? "}"' + ENTRY, "{}", "s({ })"),
        ('s: "{" (entry ",")* entry? "}"' + ENTRY, "{a=b,}", "s({ entry(a = b) , })"),
        ('s: (b ~",")* b?' + BLOCK, "(),()", "s(b(( )) b(( )))"),
        ('s: (b "," ";"?)+ b? "."' + BLOCK, "(),;().", "s(b(( )) , ; b(( )) .)"),
        ('s: (b ",")* "*"? b?' + BLOCK, "(),*()", "s(b(( )) , * b(( )))"),
        ('s: b ++ (","+) ","*' + BLOCK, "(),,(),,", "s(b(( )) , , b(( )) , ,)"),
        ("s: step* value?" + STEPS, "a; b", "s(step(value(a) ;) value(b))"),
        ("s: step* value" + STEPS, "let a b", "s(step(let a) value(b))"),
    ],
)
def test_a_last_round_without_the_separator(rules, text, tree):
    assert shape(parser(rules, lookahead=1).parse(text)) == tree


def test_a_trailing_separator_is_a_plain_loop():
    code = source('s: "{" (entry ",")* entry? "}"' + ENTRY)
    assert function(code, "parse_s").splitlines()[3:8] == [
        "    while p.kind in FIRST_ENTRY:",
        "        children.append(parse_entry(p))",
        '        if p.kind != ",":',
        "            break",
        "        children.append(p.take())",
    ]


def test_a_last_round_keeps_labels_actions_and_errors():
    module = parser(
        "s: steps+=step* last=value? { (steps, last) }\n"
        'step: v=value ";" { context("step") or [v] }\n'
        'value: n=NUM { context(n.text) or n.text } | "(" v=value ")" { v }'
    )
    log = []
    assert module.parse("1; (2); 3", context=log.append) == ([["1"], ["2"]], "3")
    assert log == ["1", "step", "2", "step", "3"]
    assert module.parse("1;", context=log.append) == ([["1"]], None)
    with pytest.raises(module.ParseError) as caught:
        module.parse("1; 2 3", context=log.append)
    assert (caught.value.offset, caught.value.expected) == (5, (";", "EOF"))


def test_a_loop_that_leaves_several_items_for_what_follows():
    module = parser('s: a=x* b=x c=x -> S\n?x: NUM | ~"(" x ~")"')
    value = module.parse("1 (2) 3 4 (5) 6")
    assert [t.text for t in (*value.a, value.b, value.c)] == list("123456")


def test_a_greedy_rule_takes_the_separator_of_its_last_round():
    module = parser('%greedy l\ns: l ","? "!"\nl: (b ",")* b?' + BLOCK)
    assert shape(module.parse("(),!")) == "s(l(b(( )) ,) !)"


def test_a_last_round_under_dynamic_scanning():
    options = " ".join(f'"{n}"?' for n in range(8))
    module = parser(f'%dynamic\ns: (b {options} "," {options})* (b {options})?' + BLOCK)
    assert shape(module.parse("()1,2()3")) == "s(b(( )) 1 , 2 b(( )) 3)"
    assert not accepts(module, "()()")

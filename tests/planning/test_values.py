"""Labels, actions, default trees and typed classes."""

import pytest

from tests.helpers import failure, function, parser, shape, source


def texts(value):
    if isinstance(value, list | tuple):
        return type(value)(map(texts, value))
    return getattr(value, "text", value)


@pytest.mark.parametrize(
    ("items", "text", "value"),
    [
        ("x=NUM?", "", None),
        ("x=NUM*", "1 2", ["1", "2"]),
        ('x=NUM ++ ","', "1,2", ["1", "2"]),
        ('x=NUM ** ","', "", []),
        ('x+=NUM (x+="," x+=NUM)*', "1,2", ["1", ",", "2"]),
        ("x+=NUM* x+=NAME?", "1 2", ["1", "2"]),
        ("x=(NAME NUM)", "a 1", ("a", "1")),
        ("x=(NAME NUM?)*", "a b 1", [("a", None), ("b", "1")]),
        ('x=(~"=" NUM)?', "= 1", "1"),
        ('x=(NUM+) ++ ","', "1 2, 3", [["1", "2"], ["3"]]),
        ('("a" x=NUM | "b")', "b", None),
        ('("a" x=NUM | "b" x=NUM+)', "b 1", ["1"]),
        ("(NAME x=NUM*)?", "", None),
        ("y=(NAME x=NUM)", "a 1", "1"),
    ],
)
def test_labels(items, text, value):
    assert texts(parser(f"s: {items} {{ x }}").parse(text)) == value
    assert texts(parser(f"s: {items} -> S").parse(text).x) == value


@pytest.mark.parametrize(
    ("action", "value"),
    [
        ("[n for n in n.text]", ["1", "2"]),
        ("(lambda p: p + n.text)('#')", "#12"),
        ("(p := n.text) + p", "1212"),
        ("f'{n.text}{context}'", "12!"),
        ("n.text, context  # both\n", ("12", "!")),
        ('"""é\n  b""" + n.text', "é\n  b12"),
    ],
)
def test_actions_mean_what_they_say(action, value):
    module = parser(f's: v=t ";" {{ v }}\nt: n=NUM {{ {action} }}')
    assert module.parse("12;", context="!") == value


def test_a_label_hides_nothing_from_another_alternative():
    module = parser('s: "a" int=NUM { int.text } | "b" n=NUM { int(n.text) }')
    assert [module.parse("a 1"), module.parse("b 1")] == ["1", 1]


def test_a_token_read_only_for_its_text_is_never_built():
    assert "expect_text" in function(source("s: n=NUM { int(n.text) }"), "parse_s")


def test_default_trees():
    module = parser(
        '%drop ";"\ns: _xs ";" y=_xs e -> "top"\n_xs: NAME ++ ","\n?e: NUM ("+" NUM)?'
    )
    tree = module.parse(" a,b; c 1")
    assert shape(tree) == "top(a , b _xs(c) 1)" and tree.span == (1, 9)
    assert shape(module.parse("a", module.parse__xs)) == "_xs(a)"
    assert tree.pretty() == "top\n  'a'\n  ','\n  'b'\n  _xs\n    'c'\n  '1'"
    assert tree == module.parse("a,b;c\n1") != module.parse("a,b;c 2")


def test_repr_reads_back():
    module = parser('s: x=t y=(NUM NAME*)? z=("." NUM)* -> S\nt: NAME u\nu: ε')
    for text in ("a", "a 1", "a 1 b c .2 .3"):
        tree = module.parse(text)
        assert eval(repr(tree), vars(module)) == tree


def test_one_class_serves_several_alternatives():
    rules = 's: "a" x=NUM ys=NUM* -> Item | "b" z=NAME -> Item'
    module = parser(rules)
    match module.parse(" b c "):
        case module.Item(None, [], module.Token("NAME", text), span=span):
            assert (text, span) == ("c", (1, 4))
        case other:
            pytest.fail(repr(other))
    fields = "    x: Token | None\n    ys: list[Token]\n    z: Token | None\n"
    assert fields in source(rules)


def test_an_action_can_reject():
    module = parser('s: NAME n=NUM { int(n.text) or reject(n, "zero is no use") }')
    error = failure(module, "a\n 00")
    assert str(error) == "<input>:2:2: zero is no use\n 00\n ^"
    assert (error.found, error.expected) == ("00", ())


def test_an_only_child_is_in_a_list_like_any_other():
    module = parser("s: t\nt: xs=NUM* { xs }")
    tree = module.parse("1")
    assert tree.children == [[module.Token("NUM", "1")]]
    tree = module.Node("s", [tree])
    tree.children.append(0)
    assert tree.children[1] == 0


@pytest.mark.parametrize("size", [1, 2, 3, 4])
@pytest.mark.parametrize("extra", ["", "%contextual", "%comments C\nC: /#/"])
def test_a_node_of_any_size_keeps_its_children_and_its_span(size, extra):
    module = parser(f"s: t\nt: NAME |{' NUM' * size}\n{extra}")
    text = " 1" * size
    tokens = [module.Token("NUM", "1")] * size
    assert module.parse(text).span == (1, 2 * size)
    node = module.parse(text).children[0]
    assert node.children is node.children
    assert (node.children, node.span, node.children) == (tokens, (1, 2 * size), tokens)
    node = module.parse(text).children[0]
    node.children = [module.Token("NUM", "22")]
    assert (len(node.children), node.span) == (1, (0, 2))


@pytest.mark.parametrize(
    "rule",
    [
        'e: a=e "+" b=e %left { lambda: a() + b() } | n=NUM { lambda: int(n.text) }',
        'e: a=e "+" n=NUM { lambda: a() + int(n.text) } | NUM { lambda: 1 }',
        'e: n=NUM "+" a=e { lambda: a() + int(n.text) } | NUM { lambda: 3 }',
    ],
)
def test_a_closure_keeps_the_values_of_its_own_turn(rule):
    assert parser(rule).parse("1 + 2 + 3")() == 6


def test_an_action_neither_sees_nor_sets_the_parsers_variables():
    module = parser(
        "%python {\nfrom __future__ import annotations\nlevel = 7\n}\n"
        'e: e "+" e %left { level } | NUM { (p := 1) + p }'
    )
    assert [module.parse("1"), module.parse("1 + 2 + 3")] == [2, 7]


def test_an_empty_node_lies_inside_its_parent():
    tree = parser('s: "." t "."\nt: sign NUM unit\nsign: "-"?\nunit: NAME?').parse(
        ". 1 ."
    )
    inner = tree.children[1]
    assert [part.span for part in (inner, *inner.children)] == [
        (2, 3),
        (2, 2),
        (2, 3),
        (3, 3),
    ]

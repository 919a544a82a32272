"""Chains of operators, long sequences and spliced lists: any length, and the right tree."""

import pytest

import descant
from tests.helpers import failure, parser, shape

LENGTH = 1500
TABLE = '?e: e "!" | e "^" e %right | "-" e | "~" e | e "+" e %left | "not" e'
TABLE += ' | e "?" e ":" e %right | e "=" e %right | e "+=" e %same | NUM'
COMPARISON = '?e: "-" e | e "<" e %nonassoc | "not" e | e "=" e %right | NUM'


def depth(tree):
    """Along the last children."""
    count = 0
    while getattr(tree, "children", None):
        tree, count = tree.children[-1], count + 1
    return count


@pytest.mark.parametrize(
    ("rules", "link", "nodes"),
    [
        (TABLE, "1 ^ ", 1),
        (TABLE, "- ", 1),
        (TABLE, "not - ~ ", 3),
        (TABLE, "1! ^ - ", 2),
        (TABLE, "1 ? 2 : ", 1),
        (TABLE, "1 + 2 = 3 += ", 2),
        ("%contextual\n" + TABLE, "1 ^ - ", 2),
        (COMPARISON, "not ", 1),
        ("%contextual\n" + COMPARISON, "-1 = ", 1),
        ('%greedy\n?e: e "|" e | NUM', "1 | ", 1),
        ("%greedy\n?s: s s | NUM", "1 ", 1),
        ('%greedy\n%contextual\n?e: e "|" e | e "!" | "-" e | NUM', "1! | - ", 2),
        ('%backtrack\n?e: NUM ("," e)*', "1, ", 1),
        ('%backtrack\n?e: sum | neg | NUM\nsum: e "+" e\nneg: "-" e', "1 + - ", 2),
        ('?e: a | b | c | NUM\na: "-" e\nb: "+" e\nc: "!" e', "- + ! ", 3),
    ],
)
def test_a_chain_of_operators(rules, link, nodes):
    module = parser(rules)
    text = link * LENGTH + "1"
    assert depth(module.parse(text)) == nodes * LENGTH
    assert failure(module, text + " ;").offset == len(text) + 1


@pytest.mark.parametrize(
    ("rules", "link", "tree"),
    [
        ('?e: e "|" e | D', "1|", "e(1 e(1 2))"),
        ("?e: e e | D", "1", "e(1 e(1 2))"),
        ('?e: total | D\ntotal: e "+" e', "1+", "total(1 total(1 2))"),
        ('?e: a | m | D\na: e "+" e\nm: e "*" e', "1*", "m(1 m(1 2))"),
        ('?e: a | n | D\na: e "+" e\nn: "-" e', "-", "n(n(2))"),
    ],
)
def test_a_chain_in_a_lark_grammar(rules, link, tree):
    module = descant.load(text=f"?start: e\n{rules}\nD: /[0-9]/\n", format="lark")
    assert shape(module.parse(link * 2 + "2")) == tree
    assert depth(module.parse(link * LENGTH + "2")) == LENGTH


def test_an_operator_in_its_own_rule_may_still_be_the_start():
    module = parser('%backtrack\n?e: a | m | NUM\na: e "+" e\nm: e "*" e')
    assert shape(module.parse("1*2+3")) == "m(1 * a(2 + 3))"
    assert shape(module.parse("1*2+3", module.parse_a)) == "a(m(1 * 2) + 3)"


def test_waiting_operators_keep_their_spans_and_their_turn():
    module = parser(
        'e: a=e "^" b=e %right { context("^") or (a, b) } | "-" a=e -> Minus\n'
        '  | a=e "+" b=e %left -> Sum | n=NUM { context(n.text) or n.text }'
    )
    log = []
    value = module.parse("-1^2^3+4", context=log.append)
    assert log == ["1", "2", "3", "^", "^", "4"]
    assert (value.span, value.a.span) == ((0, 8), (0, 6))
    assert value.a.a == ("1", ("2", "3"))


def test_an_error_among_many_options():
    options = " ".join(f'"k{n}"?' for n in range(1200))
    assert failure(parser(f's: {options} "!"'), "k1198 k1").expected == ("!", "k1199")


def test_an_error_among_many_calls_that_can_be_empty():
    module = parser("%backtrack\ns: " + "x " * 1200 + '"!"\nx: "a"?')
    assert failure(module, "a a ?").expected == ("!", "a")


@pytest.mark.parametrize(
    "rules",
    [
        's: _a\n_a: n=NUM _b\n_b: "," _a | ε',
        's: _a\n_a: n=NUM "," _a | NAME "," NAME _a | n=NUM',
        's: _a\n_a: n=NUM "," _a -> "more" | n=NUM',
        's: _a\n_a: _b | n=NUM\n_b: n=NUM "," _a',
        's: _a\n_a: n=NUM _b?\n_b: "," _c\n_c: _a | "!" { 0 }',
        's: _a\n_a: _b | _c | _d | n=NUM\n_b: n=NUM "," _a\n_c: "(" s ")" _a\n_d: "." _a',
        's: _a\n_a: _b n=NUM | n=NUM\n_b: _a ","',
        's: _a\n_a: _b n=NUM | _c "x" | n=NUM\n_b: _a "," | _c "y"\n_c: _a ";" | _b "z"',
    ],
)
@pytest.mark.parametrize("visitor", [False, True])
def test_a_spliced_list_copies_no_child_again_and_again(rules, visitor, monkeypatch):
    module = parser(rules, visitor=visitor)
    lists = {}
    initialise = module.Node.__init__

    def counting(node, rule, children, *args, **keywords):
        lists[id(children)] = children
        initialise(node, rule, children, *args, **keywords)

    monkeypatch.setattr(module.Node, "__init__", counting)
    text = ",".join(map(str, range(LENGTH)))
    tree = module.parse(text)
    assert "".join(child.text for child in tree.children) == text
    assert sum(map(len, lists.values())) < 20 * LENGTH
    if visitor:
        assert tree.find_all("n") == tree.children[::2]

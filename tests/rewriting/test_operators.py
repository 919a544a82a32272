import itertools
import random

import pytest

from tests.helpers import accepts, failure, function, parser, refusal, shape, source

TABLE = """
?e:
    | e "(" e ** "," ")"
    | e "[" e "]" %same
    | e "!"
    | e "^" e %right
    | "-" e
    | e "*" e %left
    | e "/" e %same
    | e "+" e %left
    | e ("<" | ">") e %nonassoc
    | "not" e
    | e "and" e %left
    | e "?" e ":" e %right
    | ~"(" e ~")"
    | NUM
"""


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("1+2*3", "e(1 + e(2 * 3))"),
        ("1/2*3", "e(e(1 / 2) * 3)"),
        ("1^2^3", "e(1 ^ e(2 ^ 3))"),
        ("-1^2", "e(- e(1 ^ 2))"),
        ("2^-3*4", "e(e(2 ^ e(- 3)) * 4)"),
        ("-1!", "e(- e(1 !))"),
        ("1(2,3+4)[5]", "e(e(1 ( 2 , e(3 + 4) )) [ 5 ])"),
        ("1?2?3:4:5?6:7", "e(1 ? e(2 ? 3 : 4) : e(5 ? 6 : 7))"),
        ("1<2 and 3<4", "e(e(1 < 2) and e(3 < 4))"),
        ("1<not 2<3", "e(1 < e(not e(2 < 3)))"),
        ("(1<2)<3", "e(e(1 < 2) < 3)"),
    ],
)
def test_grouping(text, tree):
    assert shape(parser(TABLE).parse(text)) == tree


def test_nonassoc_fails_at_the_second_operator():
    error = failure(parser(TABLE), "0 and 1 < 2 + 3 > 4")
    assert error.offset == 16
    assert error.expected == ("!", "(", "*", "+", "/", "?", "EOF", "[", "^", "and")


def test_a_table_is_one_function():
    code = source(TABLE)
    rules = code.split("# Rules ==")[1].split("# Tables ==")[0]
    assert rules.count("\ndef ") == 1
    assert "level <= " in function(code, "parse_e")


def test_an_operator_may_be_a_rule_of_its_own():
    module = parser('e: call | e "+" e %left | NUM\ncall: e "(" ")"')
    assert shape(module.parse("1+2()")) == "e(e(1) + e(call(e(2) ( ))))"


def test_recursion_that_is_no_operator():
    rules = 'e: a | e "+" e %left | NUM\na: a "." | e "!"'
    assert refusal(rules).code == "operator-recursion"


def test_an_operator_that_may_also_follow_the_table():
    rules = 's: e "+" "end"\ne: e "*" e %left | e "+" e %left | NUM'
    assert shape(parser(rules).parse("1+2+end")) == "s(e(e(1) + e(2)) + end)"
    rules = rules.replace('"end"', "NUM")
    assert refusal(rules, lookahead=2).code == "conflict"
    module = parser(rules, lookahead=2, backtrack=True)
    assert shape(module.parse("1+2*3+4")) == "s(e(e(1) + e(e(2) * e(3))) + 4)"


def test_unmarked_operators_backtrack_from_the_top():
    module = parser('?e: e "+" e | e "*" e | NUM', backtrack=True)
    assert shape(module.parse("1*2+3+4*5")) == "e(e(e(1 * 2) + 3) + e(4 * 5))"


def shunting_yard(text, table):
    """The tree that yacc would give, or None. `table` maps an operator to (level, kind)."""
    values, waiting = [], []

    def reduce():
        operator = waiting.pop()
        right = values.pop()
        left = "" if table[operator][1] == "prefix" else values.pop() + " "
        values.append(f"e({left}{operator} {right})")

    wants_operand = True
    for char in text:
        level, kind = table.get(char, (0, "operand"))
        if wants_operand != (kind in ("operand", "prefix")):
            return None
        while not wants_operand and waiting and table[waiting[-1]][0] <= level:
            if table[waiting[-1]][0] == level and kind == "nonassoc":
                return None
            if table[waiting[-1]][0] == level and kind == "right":
                break
            reduce()
        if kind == "operand":
            values.append(char)
        elif kind == "postfix":
            values.append(f"e({values.pop()} {char})")
        else:
            waiting.append(char)
        wants_operand = kind not in ("operand", "postfix")
    if wants_operand:
        return None
    while waiting:
        reduce()
    return values[0]


@pytest.mark.parametrize("seed", range(25))
def test_random_tables_group_and_fail_as_yacc_does(seed):
    rng = random.Random(seed)
    kinds = ["left", "right", "nonassoc", "nonassoc", "prefix", "postfix"]
    table = {char: (level, rng.choice(kinds)) for level, char in enumerate("+*<-")}
    table["<"] = 2, rng.choice(kinds[:3])
    forms = {"prefix": '"{}" e', "postfix": 'e "{}"'}
    alternatives = [
        forms.get(kind, 'e "{}" e %' + kind).format(char)
        for char, (_, kind) in table.items()
    ]
    module = parser(f'?e: {" | ".join(alternatives)} | "1"')

    def viable(text):
        return bool(shunting_yard(text, table) or shunting_yard(text + "1", table))

    prefixes = [""]
    for _ in range(8):
        longer = ["".join(pair) for pair in itertools.product(prefixes, "1+*<-")]
        for text in longer:
            if tree := shunting_yard(text, table):
                assert shape(module.parse(text)) == tree, table
            elif viable(text):
                assert not accepts(module, text)
            else:
                error = failure(module, text)
                wanted = {char for char in "1+*<-" if viable(text[:-1] + char)}
                found = set(error.expected) - {"EOF"}
                assert (error.offset, found) == (len(text) - 1, wanted), (text, table)
        prefixes = list(filter(viable, longer))


def test_an_operand_may_stand_in_a_group_or_an_option():
    module = parser(
        '?e: e ("*" e | "/" e) %left | e "+" e %left | e ".." e? %nonassoc | NUM'
    )
    assert shape(module.parse("1*2/3+4..")) == "e(e(e(e(1 * 2) / 3) + 4) ..)"
    assert shape(module.parse("1..2+3")) == "e(1 .. e(2 + 3))"


def test_a_dangling_else_in_a_table():
    module = parser('%greedy e\n?e: e "+" e %left | "if" e "else" e | "if" e | NUM')
    assert (
        shape(module.parse("if if 1+2 else 3+4"))
        == "e(if e(if e(1 + 2) else e(3 + 4)))"
    )

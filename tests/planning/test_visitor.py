"""`%visitor`: the accessors on nodes, `Visitor` and `Transformer`."""

import copy
import pickle
import random
import subprocess
import sys
from dataclasses import replace

import pytest

import descant
from descant import pipeline
from descant.grammar import model
from descant.options import Options
from tests import oracle
from tests.helpers import accepts, parser, refusal, shape, source

PLAIN = """
%visitor
%drop "(" ")"
program: statement*
statement: target=NAME "=" value=sum ";" | "f" "(" args=sum ** "," ")" -> "call"
?sum: left=sum op=("+" | "-") right=atom | atom
?atom: NUM | NAME | group
group: "(" sum ")"
"""
TYPED = """
%visitor
program: statements=statement* -> Program
statement: target=NAME "=" value=sum ";" -> Assign
    | "f" "(" args=sum ** "," ")" from=NUM? -> Call
sum: left=sum op=("+" | "-") right=atom -> Binary | inner=atom { inner }
atom: digits=NUM -> Number | "(" ")" -> Unit
"""


@pytest.fixture(scope="module")
def plain():
    return parser(PLAIN)


@pytest.fixture(scope="module")
def typed():
    return parser(TYPED)


def texts(parts):
    return [part.text for part in parts]


def copies(tree):
    return tree, pickle.loads(pickle.dumps(tree)), copy.deepcopy(tree)


def test_accessors_of_default_nodes(plain):
    for tree in copies(plain.parse("a = 1 +\r\n  ( b );\n f(2, c - 3)")):
        assign, call = tree.find_all("statement")
        assert tree.find("call") is call
        assert assign.find("target") is assign.find("NAME") is assign.children[0]
        value = assign.find("value")
        assert value is assign.find("sum")
        assert texts(map(value.find, ("left", "op", "right"))) == ["1", "+", "( b )"]
        group = value.find("group")
        assert (group.line, group.column, value.text) == (2, 3, "1 +\r\n  ( b )")
        assert texts(call.find_all("args")) == ["2", "c - 3"]
        assert (call.text, call.line, call.column) == ("f(2, c - 3)", 3, 2)
        assert (assign.find("args"), assign.find_all("NUM")) == (None, [])


def test_accessors_of_typed_nodes(typed):
    for tree in copies(typed.parse("a = 1 +\n  ( );\n f(2, 3) 4 f()")):
        assign, call, empty = tree.find_all("statements")
        assert tree.find_all("statement") == tree.statements
        assert tree.find_all("Call") == [call, empty]
        assert assign.find("NAME") is assign.find("target") is assign.target
        unit = assign.value.find("Unit")
        assert (unit.text, unit.line, unit.column) == ("( )", 2, 3)
        assert (
            texts(call.find_all("args")) == texts(call.find_all("Number")) == ["2", "3"]
        )
        assert (call.find("from").text, empty.find("from")) == ("4", None)


def test_a_part_pickles_alone_and_without_the_context():
    module = parser(
        "%visitor\n%filter f\n%python { def f(tokens, context): return tokens }\n"
        's: pair*\npair: a=NAME "=" b=NAME'
    )
    part = module.parse("a = b\n c  = d", context=lambda: None).children[1]
    part = pickle.loads(pickle.dumps(part))
    assert (part.text, part.line, part.find("b").text) == ("c  = d", 2, "d")


def test_a_label_comes_before_a_rule_of_that_name():
    tree = parser('%visitor\ns: word "+" word=word\nword: NAME').parse("a + b")
    assert texts(tree.find_all("word")) == ["b"]


def test_a_field_wins():
    module = parser("%visitor\ns: text=NAME line=NUM find=NUM* -> Entry")
    entry = module.parse("\n a 1 2")
    assert (entry.text.text, entry.line.text, texts(entry.find)) == ("a", "1", ["2"])
    assert (entry.column, texts(entry.find_all("NUM"))) == (2, ["1", "2"])
    assert pickle.loads(pickle.dumps(entry)) == module.Transformer().transform(entry)


def test_nodes_built_by_hand(plain, typed):
    a, b = plain.parse("\na = 1; b = 2;").children
    both = plain.Node("both", [a, b])
    assert (both.text, both.line, both.find("statement")) == ("a = 1; b = 2;", 2, a)
    loose = plain.Node("n", [plain.Token("NAME", "x"), plain.Token("+", "+")])
    assert (loose.text, loose.line, loose.column) == ("x+", 1, 1)
    old = typed.parse("a = 1 + 2;").statements[0].value
    swapped = typed.Binary(old.right, old.op, old.left)
    assert (swapped.text, swapped.column, typed.Unit().text) == ("1 + 2", 5, "")
    for node in (both, swapped):
        with pytest.raises(TypeError, match="unhashable"):
            hash(node)


@pytest.mark.parametrize(
    "items",
    [
        '_items: _items "," _item | _item',
        '_items: _item "," _items | _item',
        '_items: _item ++ ","',
    ],
)
def test_labels_come_through_inlined_rules(items):
    module = parser(f'%visitor\ns: "[" _items "]"\n{items}\n_item: key=NAME value=NUM')
    tree = module.parse("[a 1, b 2, c 3]")
    assert texts(tree.find_all("key")) == ["a", "b", "c"]
    long = module.parse("[" + "a 1, " * 10_000 + "b 2]")
    assert len(long.find_all("value")) == 10_001


def test_labels_of_deferred_actions():
    module = parser(
        '%visitor\ns: first=empty rest=s ":" | NAME\nempty: ε { len(context) }'
    )
    tree = module.parse("a" + " :" * 50, context="abc")
    assert tree.find("first") == tree.find("rest").find("first") == 3


def with_labelled_tokens(grammar):
    """Each token gets a label that tells its text, and no rule gives way to a child."""

    def label(expr):
        if isinstance(expr, model.Literal):
            return model.Label(f"is_{expr.text}", expr, append=True)
        return expr

    rules = []
    for rule in grammar.rules:
        alternatives = (model.transform_items(a, label) for a in rule.alternatives)
        rules.append(replace(rule, alternatives=tuple(alternatives), collapse=False))
    return replace(grammar, rules=tuple(rules))


def test_rewrites_keep_labels_and_texts():
    rng, options = random.Random(5), Options(backtrack=True, visitor=True)
    grammars = nodes = 0
    while grammars < 12:
        text = oracle.grammar_text(oracle.random_grammar(rng, shaping=True))
        try:
            grammar = with_labelled_tokens(pipeline.read(None, options, text))
            module = pipeline.load(pipeline.analyse(grammar, options))
        except descant.GrammarError:
            continue
        grammars += 1
        for sentence in (each for each in oracle.texts(4) if accepts(module, each)):
            for node in module.parse(sentence).walk():
                if isinstance(node, module.Token):
                    continue
                nodes += 1
                assert node.text == sentence[slice(*node.span)], text
                for kind in set(sentence):
                    found = [token.span for token in node.find_all(f"is_{kind}")]
                    assert found == [
                        token.span for token in node.find_all(kind.upper())
                    ], text
    assert nodes > 50


def test_visitor(plain):
    class Names(plain.Visitor):
        def __init__(self):
            self.seen = []

        def visit_call(self, node):
            self.seen.append("call")

        def visit_group(self, node):
            self.seen.append("(")
            super().visit_group(node)
            self.seen.append(")")

        def visit_Token(self, token):
            if token.kind == "NAME":
                self.seen.append(token.text)

    names = Names()
    assert names.visit(plain.parse("a = b + (c - (d)); f(x) e = 1;")) is None
    assert "".join(names.seen) == "ab(c(d))calle"


def test_results_pass_up_through_nodes_without_a_method(typed):
    class Value(typed.Visitor[int]):
        def visit_Binary(self, node):
            return self.visit(node.left) + self.visit(node.right)

        def visit_Number(self, node):
            return int(node.text)

    tree = typed.parse("a = 1; b = 2 + 3;")
    assert Value().visit(tree) == Value().visit(tree.statements) == 5


@pytest.mark.parametrize("method", ["visit", "generic_visit"])
def test_an_override_of_the_dispatch_sees_every_node(typed, method):
    seen = []

    def spy(self, node):
        seen.append(node)
        return getattr(typed.Visitor, method)(self, node)

    tree = typed.parse("a = 1 + 2;")
    type("Spy", (typed.Visitor,), {method: spy})().visit(tree)
    with_tokens = method == "visit"
    assert seen == [
        part for part in tree.walk() if with_tokens or not isinstance(part, typed.Token)
    ]


def test_transformer(plain, typed):
    order = []

    class Fold(typed.Transformer):
        def transform_Number(self, node, children):
            order.append(node.text)
            return int(children[0].text)

        def transform_Binary(self, node, children):
            left, op, right = children
            order.append(node.text)
            return left + right if op.text == "+" else left - right

    tree = typed.parse("f(1 + 2, 3)")
    folded = Fold().transform(tree)
    assert folded == typed.Program([typed.Call([3, 3], None)])
    assert order == ["1", "2", "1 + 2", "3"]
    assert folded.statements[0].text == "f(1 + 2, 3)"
    assert tree == typed.parse("f(1 + 2, 3)")

    class Upper(plain.Transformer):
        def transform_Token(self, token):
            return plain.Token(token.kind, token.text.upper())

    assign = Upper().transform(plain.parse("\n a = b;")).children[0]
    assert (shape(assign), assign.find("value").text) == ("statement(A = B ;)", "B")
    assert (assign.text, assign.line) == ("a = b;", 2)


def test_any_depth(plain, typed):
    depth = 2 * sys.getrecursionlimit()
    for module, rule in [(plain, "sum"), (typed, "Binary")]:
        tree = module.parse("a = 1" + " + 1" * depth + ";")
        seen, columns = [], set()
        methods = {"visit_Token": lambda self, token, seen=seen: seen.append(token)}
        type("Tokens", (module.Visitor,), methods)().visit(tree)
        assert texts(seen).count("+") == depth

        def note(self, node, children, columns=columns):
            columns.add(node.column)

        type("Columns", (module.Transformer,), {f"transform_{rule}": note})().transform(
            tree
        )
        assert columns == {5}
        same = pickle.loads(pickle.dumps(module.Transformer().transform(tree)))
        assert same == tree and same.text == tree.text


def test_the_methods_are_those_of_the_nodes_that_can_be_built():
    module = parser(
        "%visitor\ns: `E'` E_prime Token _a x=_b c\n`E'`: NAME\nE_prime: NAME\n"
        'Token: NAME -> "a b" | NUM\n_a: NAME\n_b: NAME\n?c: NAME'
    )
    names = {"s", "E_prime", "E_prime_2", "Token", "Token_2", "a_b", "_b"}
    for base, stem in [(module.Visitor, "visit_"), (module.Transformer, "transform_")]:
        assert {n.removeprefix(stem) for n in dir(base) if n.startswith(stem)} == names

    class Primed(module.Visitor):
        def visit_E_prime_2(self, node):
            return node.rule

    assert Primed().visit(module.parse("a b 1 c d e")) == "E'"


def test_recovered_trees():
    module = parser(PLAIN, recover=True)
    tree, errors = module.recover("a = 1 $; b = ;")
    assert len(errors) == 2 and module.Transformer().transform(tree) == tree
    assert tree.children[0].find("<skipped>").text == "$"


def test_it_is_opt_in_and_takes_two_names():
    assert not hasattr(parser("s: a=NAME").parse("a"), "find")
    assert parser("s: NAME -> Visitor").Visitor
    assert refusal("s: NAME -> Visitor", visitor=True).code == "name-clash"
    module = parser(
        "%visitor\nvisitor: NAME -> ValueT | NUM -> Accessors\n"
        "%python {\nclass Mine(Visitor):\n    def visit_ValueT(self, node): return 1\n}"
    )
    assert module.Mine().visit(module.parse("a")) == 1


USER = """
from typing import Any

from typing_extensions import override

import plain_parser
from typed_parser import Binary, Number, Transformer, Visitor, parse


class Value(Visitor[int]):
    @override
    def visit_Binary(self, node: Binary) -> int:
        return self.visit(node.left) + self.visit(node.right) + node.line

    @override
    def visit_Numbr(self, node: Number) -> int:  # misspelled
        return int(node.text)

    def visit_Number(self, node: Binary) -> int:  # mistyped
        return 0


class Texts(Transformer[str]):
    def transform_Number(self, node: Number, children: list[Any]) -> str:
        return node.text


class Plain(plain_parser.Visitor):
    def visit_sum(self, node: plain_parser.Node) -> None:
        self.visit(node.find("left"))
        print([child.text for child in node.find_all("op")])


size: int = len(Texts().transform(parse("")))
"""


def test_types(tmp_path):
    fields = "\n%start program entry\nentry: text=NAME find=NUM -> Entry"
    inlined = '\n%start program s\ns: _a\n_a: x=NAME "," _a | y=NUM* "."'
    (tmp_path / "typed_parser.py").write_text(source(TYPED + fields))
    (tmp_path / "plain_parser.py").write_text(source(PLAIN + inlined))
    (tmp_path / "user.py").write_text(USER)
    command = [sys.executable, "-m", "mypy", "--strict", "--python-version=3.10", "."]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    lines = done.stdout.decode().splitlines()
    errors = [line.partition(": error")[0] for line in lines if ": error" in line]
    wrong = [n for n, line in enumerate(USER.splitlines(), 1) if "# mis" in line]
    assert errors == [f"user.py:{number}" for number in wrong], lines


def test_another_tools_classes_win():
    module = descant.load(
        text='start: A\nA: "a"', format="lark", api="lark", visitor=True
    )
    assert hasattr(module.Visitor, "visit_topdown")
    assert not hasattr(module, "visit_children")
    assert module.parse("a").find("A").text == "a"

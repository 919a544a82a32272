"""Code written for Lark's trees, transformers and visitors does the same on both sides."""

import copy
import operator
import pickle
from functools import partial

import pytest

from tests.layers.beside_lark import agreed, both

GRAMMAR = """
start: statement+
statement: NAME "=" sum ";" | "skip" ";" -> skip
?sum: atom | sum "+" atom -> add
?atom: NUMBER -> number | NAME | "(" sum ")" | "[" [sum] "]" -> box
%import common.CNAME -> NAME
%import common.NUMBER
%ignore /\\s/
"""
TEXT = "a = 1 + (2 + b);\nskip; c = [] + [3];"


@pytest.fixture
def sides():
    return both(GRAMMAR)


def parsed(side, text=TEXT):
    return side.Lark_StandAlone(propagate_positions=True).parse(text)


def test_tokens(sides):
    def scenario(side):
        token = parsed(side).children[0].children[0]
        made = side.Token("NAME", "a")
        match token:
            case side.Token(type_, value):
                matched = type_, value
        return [
            *(token == other for other in ("a", made, side.Token("OTHER", "a"), 1)),
            token != side.Token("OTHER", "a"),
            {"a": 1}[token],
            repr(token),
            token.upper(),
            matched,
            made,
            token.update(value="z"),
            token.update("T"),
            side.Token.new_borrow_pos("T", 5, token),
            side.Token(type="T", value="v", line=3),
        ]

    agreed(sides, scenario)


def test_trees(sides):
    def scenario(side):
        tree = parsed(side)
        flat = parsed(side)
        renamed = side.Tree("x", [])
        renamed.set("y", [1])
        return [
            repr(tree),
            tree.pretty(),
            tree.pretty(indent_str="."),
            tree.data.value,
            list(tree.iter_subtrees()),
            list(tree.iter_subtrees_topdown()),
            list(tree.find_data("add")),
            list(tree.find_pred(lambda subtree: len(subtree.children) == 1)),
            list(tree.find_token("NAME")),
            list(tree.scan_values(lambda leaf: leaf is None)),
            [
                flat.expand_kids_by_data("statement"),
                flat.expand_kids_by_data("x"),
                flat,
            ],
            [tree == parsed(side), tree != flat, tree == 1, len({tree, parsed(side)})],
            tree.copy(),
            renamed,
        ]

    agreed(sides, scenario)


@pytest.mark.parametrize(
    "clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_a_copy_keeps_its_positions(clone, sides):
    tree = parsed(sides[0])
    agreed([tree, clone(tree)], lambda each: each)


@pytest.mark.parametrize(
    "base",
    [
        "Transformer",
        "Transformer_NonRecursive",
        "Transformer_InPlace",
        "Transformer_InPlaceRecursive",
    ],
)
@pytest.mark.parametrize("visit_tokens", [True, False])
def test_transformers(base, visit_tokens, sides):
    def scenario(side):
        calls = []

        class Logging(getattr(side, base)):
            def add(self, children):
                calls.append(f"add {children}")
                return children

            def skip(self, children):
                return side.Discard

            def NUMBER(self, token):
                calls.append(token)
                return int(token)

            def __default_token__(self, token):
                return token.upper()

        tree = parsed(side)
        return Logging(visit_tokens).transform(tree), calls, tree

    agreed(sides, scenario)


def test_v_args(sides):
    def scenario(side):
        @side.v_args(inline=True)
        class Inline(side.Transformer):
            number = float
            add = staticmethod(lambda left, right: f"{left}+{right}")
            box = partial(operator.is_, None)

            @side.v_args(meta=True)
            def skip(self, meta, children):
                return meta.line, children

            @side.v_args(meta=True, inline=True)
            def statement(self, meta, name, value):
                return meta.column, self.helper(name, value)

            def helper(self, name, value):
                return f"{name}={value}"

            @classmethod
            def start(cls, *statements):
                return cls.__name__, statements

        class Derived(Inline):
            number = side.v_args(inline=True)(int)

            @side.v_args(tree=True)
            def box(self, tree):
                return f"{tree.data}{tree.children}@{tree.meta.start_pos}"

            @side.v_args(wrapper=lambda f, data, children, meta: f(str(data)))
            def skip(self, name):
                return name

        return Inline().transform(parsed(side)), Derived().transform(parsed(side))

    agreed(sides, scenario)
    with pytest.raises(ValueError, match="tree without"):
        sides[0].v_args(tree=True, inline=True)


def test_chains_and_merged_transformers(sides):
    def scenario(side):
        class Numbers(side.Transformer):
            def number(self, children):
                return int(children[0])

        class Names(side.Transformer[side.Token, str]):
            def __default__(self, data, children, meta):
                return f"{data}{children}"

        merged = side.merge_transformers(lib=Numbers())
        return [
            (Numbers() * side.Transformer() * Names()).transform(parsed(side)),
            merged.transform(side.Tree("a", [side.Tree("lib__number", ["1"])])),
        ]

    agreed(sides, scenario)


def test_an_error_in_a_method_is_wrapped(sides):
    def scenario(side):
        class Failing(side.Transformer):
            def box(self, children):
                raise KeyError("no")

        with pytest.raises(side.VisitError) as caught:
            Failing().transform(parsed(side))
        error = caught.value
        return str(error), str(error.rule), error.obj, repr(error.orig_exc)

    agreed(sides, scenario)


@pytest.mark.parametrize("base", ["Visitor", "Visitor_Recursive"])
@pytest.mark.parametrize("method", ["visit", "visit_topdown"])
def test_visitors(base, method, sides):
    def scenario(side):
        calls = []

        class Logging(getattr(side, base)):
            def add(self, tree):
                calls.append(tree.meta.start_pos)

            def __default__(self, tree):
                calls.append(str(tree.data))

        return getattr(Logging(), method)(parsed(side)), calls

    agreed(sides, scenario)


def test_the_interpreter(sides):
    def scenario(side):
        class Lazy(side.Interpreter):
            def box(self, tree):
                return "unvisited"

            @side.v_args(inline=True)
            def add(self, left, right):
                return self.visit(left), right

            @side.visit_children_decor
            def statement(self, values):
                return values[::-1]

        return Lazy().visit(parsed(side))

    agreed(sides, scenario)


@pytest.mark.parametrize("base", ["Transformer", "Transformer_InPlace", None])
def test_a_transformer_given_to_the_parser(base, sides):
    def scenario(side):
        class Values(getattr(side, base) if base else object):
            def NUMBER(self, token):
                return int(token)

            def box(self, children):
                return repr(children)

            @side.v_args(inline=True)
            def number(self, value):
                return 6 // value

        parser = side.Lark_StandAlone(transformer=Values())
        with pytest.raises(ZeroDivisionError):
            parser.parse("a = 0;")
        return repr(parser.parse(TEXT)).replace("Token('RULE', 'box')", "'box'")

    agreed(sides, scenario)


def test_a_tree_class(sides):
    def scenario(side):
        class Own(side.Tree):
            pass

        tree = side.Lark_StandAlone(tree_class=Own, propagate_positions=True).parse(
            TEXT
        )
        return tree, [type(subtree).__name__ for subtree in tree.iter_subtrees()]

    agreed(sides, scenario)

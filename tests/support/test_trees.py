"""Tokens and nodes, imported as they are."""

import gc
import pickle
import weakref
from dataclasses import dataclass

from descant.templates.support.errors.source import Source
from descant.templates.support.trees.nodes import Node, TypedNode
from descant.templates.support.trees.tokens import Token


@dataclass(slots=True, eq=False, repr=False)
class Pair(TypedNode):
    left: object
    right: object


def test_repr_shows_every_kind_of_part():
    tree = Node("a", [Pair((Token("X", "x"),), [Node("b", [])]), None, ()])
    wanted = "Node('a', [Pair((Token('X', 'x'),), [Node('b', [])]), None, ()])"
    assert repr(tree) == wanted


def test_a_span_comes_from_the_children_that_have_text():
    empty = Node("e", [], (9, 9))
    tree = Node("a", [Node("b", [Token("X", "xy", 3)]), 7, Token("Y", "y", 6), empty])
    assert (tree.span, Node("c", [empty]).span) == ((3, 7), (9, 9))


def test_a_pickled_tree_keeps_its_values_and_spans():
    tree = Node("a", [Pair(Token("X", "x", 2), [1, (2,)], span=(2, 5))])
    copy = pickle.loads(pickle.dumps(tree))
    assert copy == tree != Node("a", [Pair(Token("X", "x"), [1, [2]])])
    assert [part.span for part in copy.walk()] == [(2, 5), (2, 5), (2, 3)]


def test_a_pickled_token_has_its_position_but_not_the_whole_text():
    source = Source("line\n" * 100_000 + "  word")
    pickled = pickle.dumps(Token("W", "word", 500_002, source))
    token = pickle.loads(pickled)
    assert len(pickled) < 500
    assert (token.line, token.column, token.span) == (100_001, 3, (500_002, 500_006))


def test_nothing_keeps_a_text_once_its_tokens_are_gone():
    token = Token("X", "x", 2, Source("a\nx"))
    assert token.line == 2
    source = weakref.ref(token.source)
    del token
    gc.collect()
    assert source() is None

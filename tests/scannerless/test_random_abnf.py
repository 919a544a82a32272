"""Seeded random ABNF grammars against the brute-force oracle."""

import itertools
import os
import random

import pytest

import descant
from descant.grammar.notation import show_grammar
from descant.readers import read_grammar
from tests import abnf_oracle as oracle

GRAMMARS = int(os.environ.get("DESCANT_RANDOM_GRAMMARS", "25"))
SHORT_TEXTS = [
    "".join(letters)
    for length in range(4)
    for letters in itertools.product(oracle.LETTERS, repeat=length)
]


def check_tree(module, tree, text, grammar, with_nodes):
    """Each node is a derivation of its rule, and the leaves join to the text."""
    offset = 0
    for part in tree.walk():
        assert part.span[0] == offset
        if isinstance(part, module.Token):
            assert part.text
            assert text.startswith(part.text, offset)
            offset += len(part.text)
            continue
        symbols = []
        for child in part.children:
            symbols += [(child.rule,)] if isinstance(child, module.Node) else child.text
        assert oracle.matches(grammar, grammar[part.rule], symbols, with_nodes)
        is_token = [isinstance(child, module.Token) for child in part.children]
        assert (True, True) not in itertools.pairwise(is_token)
        leaves = [leaf.text for leaf in part.walk() if isinstance(leaf, module.Token)]
        assert text[slice(*part.span)] == "".join(leaves)
    assert offset == len(text)


def tree_of(module, text, start=None):
    try:
        return module.parse(text, start)
    except module.ParseError:
        return None


@pytest.mark.parametrize("seed", range(GRAMMARS))
def test_verdicts_and_trees(seed):
    rng = random.Random(seed)
    grammar = oracle.random_grammar(rng)
    while not all((lengths := oracle.lengths(grammar)).values()):
        grammar = oracle.random_grammar(rng)  # A rule that matches nothing is refused.
    source = oracle.as_abnf(grammar, rng)
    options = {}
    with_nodes = {name for name in grammar if lengths[name] != {1}}
    if rng.random() < 0.5:
        with_nodes = {"r0", *(name for name in grammar if rng.random() < 0.5)}
        options["keep"] = sorted(with_nodes)
    module = descant.load(text=source, format="abnf", options=options)
    converted = show_grammar(read_grammar(text=source, format="abnf", options=options))
    native = descant.load(text=converted) if seed % 5 == 0 else None

    longer = ("".join(rng.choices("ab", k=rng.randint(4, 7))) for _ in range(25))
    for text in [*SHORT_TEXTS, *longer]:
        for start in dict.fromkeys(["r0", rng.choice(list(grammar))]):
            function = getattr(module, f"parse_{start}")
            tree = tree_of(module, text, function)
            is_sentence = oracle.matches(grammar, ("rule", start), list(text))
            assert (tree is not None) == is_sentence, (source, start, text)
            if tree is not None:
                assert tree.rule == start
                check_tree(module, tree, text, grammar, with_nodes)
            if start != "r0":
                continue
            if native:
                assert repr(tree_of(native, text)) == repr(tree)
            if tree is not None and hasattr(module, "tree_by_search"):
                p = module.Parser(module.Source(text))
                assert module.tree_by_search(p, function) == tree, (source, text)

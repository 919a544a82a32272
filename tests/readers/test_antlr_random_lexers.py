"""Seeded random lexers with non-greedy loops, beside ANTLR's own. This needs Java.

Each lexer is a mode of one grammar, so that ANTLR's tool runs once. Set
DESCANT_RANDOM_LEXERS to try more.
"""

import os
import random
from itertools import product

import descant
from descant.readers import read_grammar
from tests import antlr_peer

COUNT = int(os.environ.get("DESCANT_RANDOM_LEXERS", "40"))
ATOMS = ["'a'", "'b'", "'c'", "'ab'", "'ba'", "[ab]", "~[a]", ".", "."]
SUFFIXES = ["", "", "", "?", "*", "+", "??", "*?", "*?", "+?"]
TEXTS = ["".join(text) for n in range(1, 6) for text in product("abc", repeat=n)]


def alternatives(chance, depth):
    count = chance.choice([1, 2, 2, 3])
    return " | ".join(sequence(chance, depth) for _ in range(count))


def sequence(chance, depth):
    """It always reads something, as ANTLR asks of a loop's body."""
    items = [
        atom(chance, depth) + chance.choice(SUFFIXES)
        for _ in range(chance.randrange(3))
    ]
    items.insert(chance.randint(0, len(items)), atom(chance, depth))
    return " ".join(items)


def atom(chance, depth):
    if depth and chance.random() < 0.2:
        return f"({alternatives(chance, depth - 1)})"
    return chance.choice(ATOMS)


def lexer_rules(number):
    chance = random.Random(number)
    ending = chance.choice(["", "", "", " ('c' | EOF)"])
    first, second = alternatives(chance, 1), alternatives(chance, 0)
    second += chance.choice(["", "", "", " ('b' | EOF)"])
    if chance.random() < 0.2:
        second += f" | 'c' A{number} 'b'"
    rules = f"A{number}: {first}{ending}; B{number}: {second}; C{number}: .;"
    if chance.random() < 0.3:
        uses = f"F{number}{chance.choice(SUFFIXES)} 'c' | 'a' F{number}"
        rules = (
            f"D{number}: {uses}; fragment F{number}: {alternatives(chance, 0)}; {rules}"
        )
    return f"mode M{number}; {rules}"


def tokens(module, mode, text):
    lexer = module.L(module.InputStream(text))
    lexer.mode(mode)
    return [(token.type, token.text) for token in lexer.getAllTokens()]


def test_tokens_are_antlrs_or_there_is_a_warning(cache, tmp_path):
    antlr_peer.needs_antlr()
    lexers = [lexer_rules(number) for number in range(COUNT)]
    grammar = "\n".join(["lexer grammar L; X: 'x';", *lexers])
    (tmp_path / "L.g4").write_text(grammar)
    (tmp_path / "P.g4").write_text(
        "parser grammar P; options { tokenVocab = L; } s: X;"
    )
    theirs = antlr_peer.antlr_module({"L.g4": grammar}, ["L"], cache)
    ours = descant.load(tmp_path / "P.g4", api="antlr")
    warnings = read_grammar(tmp_path / "P.g4").warnings
    warned = {w.line - 1 for w in warnings if w.code in ("non-greedy-order", "eof-tie")}
    assert len(warned) <= COUNT // 10
    wrong = []
    for mode, rules in enumerate(lexers, 1):
        differing = (
            t for t in TEXTS if tokens(ours, mode, t) != tokens(theirs, mode, t)
        )
        if mode not in warned and (text := next(differing, None)):
            wrong.append((rules, text))
    assert wrong == []

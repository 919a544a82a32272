"""In seeded random grammars, token types and positions are Lark's.

Each rule gets literals of its own, so that the shape of a tree is seldom in doubt. Where it
isn't Lark's, descant must have warned.
"""

import os
import random
from itertools import count

import lark

from tests.layers.beside_lark import both, described
from tests.readers.test_lark_warnings import warnings

GRAMMARS = int(os.environ.get("DESCANT_RANDOM_GRAMMARS", "25")) // 3
RULES = 5


class RandomGrammar:
    """A part of a rule is its text, and a function that gives the words of a match."""

    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.numbers = count(100)
        self.rules = {}
        self.lines = ["W: /[a-z]/", r"%ignore /\s/"]
        for index in range(RULES):
            mark = chance.choice(["", "?", "?", "?", "!", "_"])
            name = f"_r{index}" if mark == "_" else f"r{index}"
            self.define(mark.strip("_"), name)
        self.lines.append(f"start: {name}")
        self.sentence = self.rules[name]

    def define(self, mark, name):
        chance = self.chance
        self.forms = [("({})?", 1), ("({})*", 2)]
        # The docs list how positions differ where a placeholder replaces a `?rule`.
        if mark != "?" and not name.startswith("_"):
            self.forms.append(("[{}]", 1))
        alternatives = [self.series(1) for _ in range(chance.randint(1, 3))]
        texts = [text for text, _ in alternatives]
        if not name.startswith("_") and chance.random() < 0.3:
            texts[0] += " -> alias"
        tail, tail_words = self.literal()
        is_recursive = chance.random() < 0.3
        if is_recursive:
            texts.append(f"{name} {tail}")
        self.lines.append(f"{mark}{name}: {' | '.join(texts)}")

        def words():
            found = chance.choice(alternatives)[1]()
            return found + tail_words() * (chance.randrange(3) if is_recursive else 0)

        self.rules[name] = words

    def literal(self):
        text = str(next(self.numbers))
        return f'"{text}"', lambda: [text]

    def series(self, depth):
        parts = [self.item(depth) for _ in range(self.chance.randint(1, 3))]
        text = " ".join(text for text, _ in parts)
        return text, lambda: [word for _, words in parts for word in words()]

    def item(self, depth):
        chance = self.chance
        form = chance.choice(["literal"] * 3 + ["word", "rule", "rule", "group"])
        if form == "word":
            return "W", lambda: ["w"]
        if form == "rule" and self.rules:
            return chance.choice(list(self.rules.items()))
        if form == "group" and depth:
            text, words = self.series(depth - 1)
            opening, first = self.literal()
            spelling, most = chance.choice(self.forms)
            return spelling.format(f"{opening} {text}"), lambda: [
                word
                for _ in range(chance.randint(0, most))
                for word in first() + words()
            ]
        return self.literal()


def compared_texts(grammar):
    """Those of some sentences that Lark can parse."""
    written = "\n".join(grammar.lines)
    try:
        ours, theirs = (
            s.Lark_StandAlone(propagate_positions=True) for s in both(written)
        )
    except lark.GrammarError:
        return
    for _ in range(20):
        text = "".join(
            word + grammar.chance.choice(" \n") for word in grammar.sentence()
        )
        try:
            wanted = theirs.parse(text)
        except lark.UnexpectedInput:
            continue  # lost to a conflict
        except AttributeError:
            continue  # Lark's own fault, where a `?rule` is replaced by an empty tree
        found = ours.parse(text)
        if found.pretty() != wanted.pretty():
            assert warnings(written, "lark-differs", parser="lalr"), written
            continue
        assert described(found) == described(wanted), written
        yield text


def test_types_and_positions():
    texts = [t for seed in range(GRAMMARS) for t in compared_texts(RandomGrammar(seed))]
    assert len(texts) > 10 * GRAMMARS

"""Random small Lark grammars get Lark's verdicts and trees, or else a warning.

DESCANT_SEEDS=0:2000 runs a larger range of seeds.
"""

import os
from collections import Counter
from random import Random

import lark
import pytest

import descant
from descant import pipeline
from descant.options import Options

FIRST_SEED, END_SEED = map(int, os.environ.get("DESCANT_SEEDS", "0:40").split(":"))

# Each pattern, with some texts that it matches.
PATTERNS = {
    '"a"': ["a"],
    '"b"': ["b"],
    '"ab"': ["ab"],
    '"abc"': ["abc"],
    '"ab"i': ["ab", "AB", "aB"],
    '"c"i': ["c", "C"],
    '"+"': ["+"],
    '"++"': ["++"],
    '"+="': ["+="],
    '"="': ["="],
    '"("': ["("],
    '")"': [")"],
    '","': [","],
    "/[a-c]+/": ["a", "ab", "abc", "cb"],
    "/[a-c]+/i": ["b", "Ab", "AB", "c"],
    "/[a-cA-C][a-c0-9]*/": ["ab", "C", "a1"],
    "/[ab]/": ["a", "b"],
    "/a|ab/": ["a"],
    "/a+b?/": ["a", "aab", "ab"],
    "/[0-9]+/": ["1", "12"],
    "/[0-9]/": ["1"],
    r"/\++/": ["+", "++"],
    "/= ?/": ["=", "= "],
}
COMPOUNDS = {
    '"a" | "ab" | "+"': ["a", "ab", "+"],
    '("0".."9")+ ["." "0".."9"]': ["1", "1.2"],
}


class RandomGrammar:
    """A body is a list of alternatives, each a list of (atom, suffix). An atom is a name,
    a pattern, or a body in brackets.
    """

    def __init__(self, seed):
        self.random = random = Random(seed)
        patterns = {**PATTERNS, **COMPOUNDS}
        self.texts, self.lines = {}, []
        for name in random.sample(["A", "B", "C", "_D"], random.randint(1, 4)):
            pattern = random.choice(list(patterns))
            self.lines.append(f"{name}{self.priority()}: {pattern}")
            self.texts[name] = patterns[pattern]
        for pattern in random.sample(list(PATTERNS), random.randint(2, 4)):
            self.texts[pattern] = PATTERNS[pattern]
        self.names = ["start", *random.sample(["x", "y", "_z"], random.randint(0, 3))]
        self.bodies = {
            name: self.body(index, 0) for index, name in enumerate(self.names)
        }
        for name, body in self.bodies.items():
            mark = "" if name == "_z" else random.choice(["", "", "?", "!"])
            rows = list(map(self.show, body))
            if name != "_z" and random.random() < 0.3:
                rows[-1] += " -> named"
            self.lines.append(f"{mark}{name}{self.priority()}: {' | '.join(rows)}")
        self.gap = random.choice(["", " ", " "])
        if self.gap:
            self.lines.append(random.choice(['%ignore " "', "%ignore / +/"]))
        self.options = {
            "keep_all_tokens": random.random() < 0.3,
            "maybe_placeholders": random.random() < 0.5,
        }
        self.text = "\n".join(self.lines) + "\n"

    def priority(self):
        return self.random.choice(["", "", "", "", ".1", ".2", ".-1"])

    def body(self, index, depth):
        """Only an alternative after the first may recurse, so every rule can end."""
        rows = []
        for number in range(self.random.choice([1, 2, 2, 3])):
            rules = self.names if number and not depth else self.names[index + 1 :]
            length = self.random.choice([1, 1, 2, 2, 3])
            rows.append([self.item(index, rules, depth) for _ in range(length)])
        return rows

    def item(self, index, rules, depth):
        draw = self.random.random()
        if draw < 0.1 and not depth:
            return self.body(index, 1), self.random.choice(["", "[]", "*", "+", "?"])
        atom = self.random.choice(rules if draw < 0.45 and rules else list(self.texts))
        return atom, self.random.choice([""] * 12 + ["?", "[]", "*", "+", "~1..2"])

    def show(self, row):
        words = []
        for atom, suffix in row:
            if isinstance(atom, list):
                atom = f"({' | '.join(map(self.show, atom))})"
            words.append(f"[{atom}]" if suffix == "[]" else atom + suffix)
        return " ".join(words)

    def words(self, body, depth):
        row = self.random.choice(body) if depth < 4 else body[0]
        for atom, suffix in row:
            least = 0 if suffix in ("?", "[]", "*") else 1
            most = 2 if suffix in ("*", "+", "~1..2") else 1
            for _ in range(self.random.randint(least, most) if depth < 4 else least):
                if isinstance(atom, list):
                    yield from self.words(atom, depth + 1)
                elif atom in self.bodies:
                    yield from self.words(self.bodies[atom], depth + 1)
                else:
                    yield self.random.choice(self.texts[atom])

    def inputs(self):
        """Short sentences, some with their words run together, or with one changed."""
        found = set()
        for _ in range(40):
            words = list(self.words(self.bodies["start"], 0))
            if words and self.random.random() < 0.25:
                other = self.random.choice(
                    self.random.choice(list(self.texts.values()))
                )
                words[self.random.randrange(len(words))] = self.random.choice(
                    ["", other]
                )
            if len(words) <= 8:
                found.add(self.random.choice([self.gap, self.gap, ""]).join(words))
        return sorted(found, key=lambda text: (len(text), text))


def ours(module, text):
    def plain(tree):
        if hasattr(tree, "children"):
            return [tree.rule, *map(plain, tree.children)]
        return tree and (tree.text, tree.start)

    try:
        return plain(module.parse(text))
    except module.ParseError:
        return "rejected"


def theirs(peer, text):
    def plain(tree):
        if isinstance(tree, lark.Tree):
            return [str(tree.data), *map(plain, tree.children)]
        return tree and (str(tree), tree.start_pos)

    try:
        return plain(peer.parse(text))
    except lark.UnexpectedInput:
        return "rejected"


def outcome(grammar, parser):
    """How the comparison went. A difference without a warning is spelled out."""
    options = {**grammar.options, "parser": parser}
    try:
        peer = lark.Lark(grammar.text, **options)
    except lark.GrammarError:
        return "refused by Lark"
    chosen = Options(format="lark", options=options)
    try:
        analysis = pipeline.analyse(pipeline.read(None, chosen, grammar.text), chosen)
    except descant.GrammarError as refusal:
        codes = {diagnostic.code for diagnostic in refusal.diagnostics}
        return "cyclic" if "cycle" in codes else f"{grammar.text}{refusal}"
    if any(warning.code == "lark-differs" for warning in analysis.warnings):
        return "warned"
    module = pipeline.load(analysis)
    for text in grammar.inputs():
        try:
            wanted = theirs(peer, text)
        except RuntimeError:
            continue  # a fault that Lark's Earley parser reports in itself
        if (found := ours(module, text)) != wanted:
            return f"{grammar.text}{options}\n{text!r}\nLark: {wanted}\nours: {found}"
    return "same"


@pytest.mark.parametrize("parser", ["lalr", "earley"])
def test_verdicts_and_trees(parser):
    seeds = range(FIRST_SEED, END_SEED)
    outcomes = Counter(outcome(RandomGrammar(seed), parser) for seed in seeds)
    known = {
        name: outcomes.pop(name, 0)
        for name in ("same", "warned", "cyclic", "refused by Lark")
    }
    print(parser, known)  # shown by `pytest -s`
    assert not outcomes, (
        "\n\n".join(sorted(outcomes, key=len)[:12]) + f"\n{len(outcomes)} in all"
    )
    assert known["same"] > known["warned"] * 1.5

"""Random grammars whose tokens compete, and texts to try them on."""

from dataclasses import replace

from tests import oracle
from tests.directive_oracle import END, Case, Lexeme


def literal(text):
    return Lexeme(text, (text,))


NAME = Lexeme("NAME", ("x", "if", "in", "index", "ifx", "i"), "[a-z]+")
BRACKETS = {mark: literal(mark) for mark in "()[]"}

# In each family "n" is the name token, if there is one, and "i" and "j" are keywords.
FAMILIES = {
    "plain": {"a": literal("+"), "b": literal(","), "c": literal("!")},
    "keywords": {"n": NAME, "i": literal("if"), "j": literal("in"), "c": literal("!")},
    "words": {
        "n": NAME,
        "i": literal("in"),
        "j": literal("index"),
        "d": Lexeme("DIGIT", ("1", "2"), "[0-9]"),
        "e": literal("dex"),
    },
    "angles": {
        "<": literal("<"),
        ">": literal(">"),
        "s": literal(">>"),
        "g": literal(">="),
        "e": literal("="),
    },
    "twins": {
        "n": NAME,
        "t": replace(NAME, kind="TYPE"),
        "i": literal("if"),
        "c": literal("!"),
    },
    "overlaps": {
        "d": Lexeme("INT", ("1", "12"), "[0-9]+"),
        "f": Lexeme("FLOAT", ("1.", "1.2"), r"[0-9]+\.[0-9]*"),
        "h": Lexeme("HEX", ("1", "1a", "a"), "[0-9a-f]+"),
        "p": literal("."),
        "r": literal(".."),
    },
    "priorities": {
        "n": NAME,
        "u": Lexeme("UNIT", ("i", "x"), "[ix]", priority=1),
        "t": Lexeme("TEXT", ("x!", "if", "!!"), "[a-z!]+", priority=-1),
        "i": literal("if"),
        "c": literal("!"),
    },
}
WITH_KEYWORDS = ["keywords", "keywords", "words", "twins"]
COMPETING = [name for name in FAMILIES if name != "plain"]
RESULTS = [("node",), ("node",), ("action",), ("node", "alias", "class", "action")]


def token(letter):
    return ("token", letter)


def series(items):
    return items[0] if len(items) == 1 else ("seq", tuple(items))


class Shapes:
    """Each method gives rules that lead into those of `inner`, the start first."""

    def __init__(self, rng, letters, results):
        self.rng = rng
        self.letters = letters
        self.results = results
        self.inner = oracle.random_grammar(rng, results, tokens=letters)

    def rule(self, *alternatives):
        built = []
        for items in alternatives:
            result = self.rng.choice(self.results)
            mark = "=" if result in ("class", "action") else ""
            built.append(oracle.Alternative(tuple(items), result, (mark,) * len(items)))
        return oracle.Rule(tuple(built))

    def tokens(self, least, most):
        count = self.rng.randint(least, most)
        return [token(self.rng.choice(self.letters)) for _ in range(count)]

    def filling(self):
        if self.rng.random() < 0.3:
            return [("rule", "r0")]
        return self.tokens(1, 2)

    def open_end(self):
        """Something that may stop or go on."""
        one, pair = self.tokens(1, 1)[0], ("seq", tuple(self.tokens(2, 2)))
        return (self.rng.choice("??*"), self.rng.choice([one, pair]))

    def free(self):
        return {}

    def places(self):
        """What may come depends on the place in one rule."""
        items = [*self.tokens(1, 2), self.open_end(), *self.filling(), self.open_end()]
        return {"top": self.rule([*items, *self.tokens(0, 2)], self.tokens(1, 3))}

    def callers(self):
        """What may follow a rule depends on its caller, or on the caller of that."""
        shared = ("rule", self.rng.choice(["shared", "middle"]))
        return {
            "top": self.rule(
                [token("("), shared, *self.tokens(1, 2)],
                [token("["), ("rule", "middle"), *self.tokens(1, 2)],
                [token(")"), shared, *self.tokens(0, 1)],
            ),
            "middle": self.rule([("rule", "shared")], [token("]"), ("rule", "top")]),
            "shared": self.rule([*self.filling(), self.open_end()]),
        }

    def rivals(self):
        """Two parses stay alive through a nesting, and allow different tokens in it."""
        left, right = ("rule", "left"), ("rule", "right")
        core = self.filling()
        return {
            "top": self.rule([left, *self.tokens(1, 2)], [right, *self.tokens(1, 2)]),
            "left": self.rule([token("("), left, *self.tokens(0, 1), token(")")], core),
            "right": self.rule(
                [token("("), right, *self.tokens(0, 1), token(")")],
                [*core, self.open_end()],
                self.tokens(1, 2),
            ),
        }

    def dangling(self):
        """An `else` that two open rules could take, written in one of three ways."""
        top = ("rule", "top")
        head, tail = [token("("), top], [*self.tokens(1, 2), top]
        last = self.filling()
        ways = [
            {"top": self.rule([*head, ("?", ("seq", tuple(tail)))], last)},
            {"top": self.rule(head, [*head, *tail], last)},
            {
                "top": self.rule([*head, ("rule", "tail")], last),
                "tail": self.rule([], tail),
            },
        ]
        return self.rng.choice(ways)

    def three_tokens(self):
        return [token(letter) for letter in self.rng.sample(self.letters, 3)]

    def trailing(self):
        """A loop whose last round may lack its separator, or may be another rule."""
        pick, item = self.rng.choice, ("rule", "item")
        first, separator, other = self.three_tokens()
        separated = pick(
            [[item, separator]] * 3
            + [[item, ("?", other), separator], [item, separator, ("?", other)]]
            + [[item, ("+", separator)], [item, separator, other], [separator, item]]
        )
        another = pick([[], [], [[other]], [[other, item]], [[item, other]]])
        inline = ("alt", tuple(map(series, [separated, *another])))
        loop = (pick("**+"), pick([inline, ("rule", "step")]))
        last = pick(
            [[("?", item)]] * 3
            + [
                [item],
                [item, item],
                [("?", other), ("?", item)],
                [("?", separator), ("?", other)],
            ]
            + [[("?", ("seq", (item, ("?", other))))], [("alt", (item, other))]]
        )
        items = [*pick([[], [], [item]]), loop, *last, *pick([[], self.tokens(1, 1)])]
        nested = [[other, ("rule", "top"), other]]
        return {
            "top": replace(self.rule(items), collapse=self.rng.random() < 0.2),
            "step": self.rule(separated, *another),
            "item": self.rule(
                pick([[first], [first, first], [("+", first)], [("rule", "r0")]]),
                *pick([[], [], nested]),
            ),
        }

    def operators(self):
        """Operators with no annotations, some of them in rules of their own."""
        pick, top = self.rng.choice, ("rule", "top")
        operand, *marks = self.three_tokens()
        rules, alternatives = {}, [[operand]]
        for number in range(self.rng.randint(1, 3)):
            mark = pick(marks)
            items = pick(
                [[top, mark, top]] * 4
                + [[mark, top], [mark, top], [top, mark], [top, top], [mark, top, mark]]
                + [[top, mark, ("?", top)], [top, mark, top, pick(marks), top]]
            )
            if self.rng.random() < 0.7:
                name = pick(["op", "op", "_op"]) + str(number)
                rules[name], items = self.rule(items), [("rule", name)]
            alternatives.append(items)
        self.rng.shuffle(alternatives)
        if self.rng.random() < 0.2:
            tails = ("alt", (("seq", (marks[0], top)), pick([marks[1], top])))
            first = ("alt", (operand, pick([marks[1], ("seq", (marks[1], top))])))
            alternatives = [[first, ("*", tails)]]
        rules = {"top": self.rule(*alternatives), **rules}
        if self.rng.random() < 0.3:
            return {"outer": self.rule([top, *self.tokens(1, 2)]), **rules}
        return rules

    def spliced(self):
        """Rules that end or start in one another, and are mostly spliced."""
        pick = self.rng.choice
        names = [pick("___n") + f"list{n}" for n in range(self.rng.randint(1, 3))]
        rules, mirrored = {}, self.rng.random() < 0.4
        for name in names:
            *firsts, last = self.three_tokens()
            alternatives = [
                [
                    *pick([[first], [first], [first, last]]),
                    pick([call, call, ("?", call)]),
                ]
                for first in firsts[: self.rng.randint(1, 2)]
                for call in [("rule", pick(names))]
            ]
            if mirrored:
                alternatives = [items[::-1] for items in alternatives]
            rules[name] = self.rule(*alternatives, pick([[], [last]]))
        return rules

    def splits(self):
        """A text divides among rules in many ways, and only its end tells which is right."""
        common = [token(letter) for letter in self.rng.sample(self.letters, 2)]
        parts = [("rule", "left"), ("rule", "right")]

        def part():
            alternatives = [[common[0]]]
            for _ in range(2):
                rest = self.rng.choices([*common, *parts], k=self.rng.randint(1, 2))
                alternatives.append([common[self.rng.random() < 0.2], *rest])
            self.rng.shuffle(alternatives)
            return self.rule(*alternatives)

        def whole():
            items = self.rng.choices(parts, k=self.rng.randint(2, 3))
            return [*items, *self.tokens(1, 2)]

        top = self.rule(whole(), whole(), whole())
        return {"top": top, "left": part(), "right": part()}

    def brackets(self):
        """Choices that differ inside or after brackets, which don't always pair up."""
        pairs = ["()", "()", "()", "[]"]
        if "<" in self.letters:
            pairs += ["<>", "<>"]
        if self.rng.random() < 0.25:
            pairs.append("(]")

        def bracketed(*names):
            opener, closer = self.rng.choice(pairs)
            inside = ("rule", self.rng.choice(names))
            listed = ("++", inside, *self.tokens(1, 1))
            inside = self.rng.choice([inside, inside, ("?", inside), listed])
            return [token(opener), inside, token(closer)]

        stray = []
        if self.rng.random() < 0.25:
            stray.append([token(self.rng.choice("()")), *self.tokens(0, 1)])
        return {
            "top": self.rule([("+", ("rule", "line"))]),
            "line": self.rule(
                [*bracketed("left", "right"), *self.tokens(1, 2)],
                [("rule", "left"), *self.tokens(1, 2)],
                [("rule", "right"), *self.tokens(0, 2)],
            ),
            "left": self.rule(bracketed("left", "left", "line"), self.filling()),
            "right": self.rule(bracketed("right", "left"), self.tokens(1, 2), *stray),
        }


def leaves(expr):
    if expr[0] in ("token", "rule"):
        return {expr}
    parts = expr[1] if expr[0] in ("seq", "alt") else expr[1:]
    return set().union(*map(leaves, parts))


def reachable(rules):
    """The tokens and rules that the first rule leads to."""
    found, pending = set(), [("rule", next(iter(rules)))]
    while pending:
        leaf = pending.pop()
        if leaf not in found and leaf[0] == "rule":
            for alternative in rules[leaf[1]].alternatives:
                pending += leaves(("seq", alternative.items))
        found.add(leaf)
    return found


def without_unreachable(rules):
    used = reachable(rules)
    return {name: rule for name, rule in rules.items() if ("rule", name) in used}


def random_case(rng, shape, directives):
    if "soft" in directives:
        family = FAMILIES[rng.choice(WITH_KEYWORDS)]
    elif "contextual" in directives:
        family = FAMILIES[rng.choice(COMPETING)]
    else:
        family = FAMILIES[rng.choice(["plain", "plain", "keywords", "angles"])]
    shapes = Shapes(rng, list(family), rng.choice(RESULTS))
    rules = without_unreachable(getattr(shapes, shape)() | shapes.inner)
    used = reachable(rules)
    lexemes = {
        letter: lexeme
        for letter, lexeme in (family | BRACKETS).items()
        if lexeme.regex or token(letter) in used
    }
    if "soft" in directives:
        keywords = [letter for letter in "ij" if letter in lexemes]
        for letter in keywords[: rng.randint(1, 2)]:
            lexemes[letter] = replace(lexemes[letter], soft_for="n")
    greedy = []
    if "greedy" in directives:
        greedy = rng.sample(list(rules), rng.randint(1, len(rules)))
    return Case(rules, lexemes, "contextual" in directives, frozenset(greedy))


def case_text(case):
    def spell(letter):
        lexeme = case.lexemes[letter]
        return lexeme.kind if lexeme.regex else f'"{lexeme.kind}"'

    lines = ['%skip " "']
    if case.contextual:
        lines.append("%contextual")
    if case.greedy:
        lines.append("%greedy " + " ".join(sorted(case.greedy)))
    for letter, lexeme in case.lexemes.items():
        if lexeme.soft_for:
            lines.append(f"%soft {spell(letter)}")
        if lexeme.regex:
            mark = f" %priority {lexeme.priority}" if lexeme.priority else ""
            lines += [f"%token {lexeme.kind}", f"{lexeme.kind}: /{lexeme.regex}/{mark}"]
    return "\n".join(lines) + "\n" + oracle.rules_text(case.rules, spell)


def random_words(rng, parses, longest):
    """The spellings of a sentence, or of the start of one if it gets too long."""
    words = []
    least = rng.randint(0, longest * 2 // 3)
    while len(words) < longest:
        letters = [letter for letter in parses.expected if letter != END]
        if not letters or END in parses.expected and len(words) >= least:
            break
        closing = [letter for letter in letters if letter not in "([<"]
        letter = rng.choice(closing if closing and len(words) >= least else letters)
        words.append(rng.choice(parses.case.lexemes[letter].spellings))
        parses = parses.after(letter)
    return words


def random_texts(rng, parses, count, longest=12):
    """Sentences with and without spaces, and each with a mistake."""
    lexemes = parses.case.lexemes.values()
    spellings = ["?", *(word for lexeme in lexemes for word in lexeme.spellings)]
    texts = []
    for _ in range(count):
        words = random_words(rng, parses, longest)
        at = rng.randint(0, len(words))
        other = rng.choice(spellings)
        texts += [" ".join(words), "".join(words)]
        for edited in (
            [*words[:at], other, *words[at + 1 :]],
            [*words[:at], other, *words[at:]],
            [*words[:at], *words[at + 1 :]],
        ):
            texts.append("".join(word + rng.choice(["", " "]) for word in edited))
    return list(dict.fromkeys(texts))

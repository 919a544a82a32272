"""Random grammars, and what they mean, worked out by brute force and without descant.

A grammar is {rule: Rule}. An expression is a tuple: ("token", text), ("rule", name),
("seq", items), ("alt", options), ("?", item), ("*", item), ("+", item) or
("++", item, separator). Every token is one character.
"""

import itertools
from dataclasses import dataclass
from functools import cache

TOKENS = "abc"


@dataclass(frozen=True)
class Alternative:
    """`result` is "node", "alias", "class" or "action"; `marks` has "=", "~" or "" an item."""

    items: tuple
    result: str
    marks: tuple


@dataclass(frozen=True)
class Rule:
    alternatives: tuple
    collapse: bool = False


def random_grammar(rng, results=("node",), ebnf=0.25, shaping=False, tokens=TOKENS):
    names = [f"r{n}" for n in range(rng.randint(1, 4))]
    if shaping:
        names = [f"_{name}" if rng.random() < 0.2 else name for name in names]

    def expression(depth):
        if depth and rng.random() < ebnf:
            form = rng.choice(["?", "?", "*", "+", "++", "alt", "seq"])
            if form in ("alt", "seq"):
                return (form, (expression(depth - 1), expression(depth - 1)))
            if form == "++":
                return (form, expression(depth - 1), ("token", rng.choice(tokens)))
            return (form, expression(depth - 1))
        if rng.random() < 0.35:
            return ("rule", rng.choice(names))
        return ("token", rng.choice(tokens))

    def alternative(name, earlier):
        items = [expression(2) for _ in range(rng.choice([0, 1, 1, 1, 2, 2, 2, 3]))]
        luck = rng.random()
        if luck < 0.15:
            items.insert(0, ("rule", rng.choice([name, *names])))
        elif luck < 0.4 and earlier:
            items[:0] = rng.choice(earlier).items[: rng.randint(1, 2)]
        result = rng.choice(results)
        choices = ["=", "=", ""] if result in ("class", "action") else ["", "", "", "~"]
        if not shaping:
            choices = choices[:1]
        return Alternative(
            tuple(items), result, tuple(rng.choice(choices) for _ in items)
        )

    grammar = {}
    for name in names:
        alternatives = []
        for _ in range(rng.choice([1, 2, 2, 3, 3])):
            alternatives.append(alternative(name, alternatives))
        collapse = shaping and name[0] != "_" and rng.random() < 0.3
        grammar[name] = Rule(tuple(alternatives), collapse)
    return grammar


def quoted(token):
    return f'"{token}"'


def show(expr, spell=quoted):
    match expr:
        case ("token", text):
            return spell(text)
        case ("rule", name):
            return name
        case ("seq", items):
            return "(" + " ".join(show(item, spell) for item in items) + ")"
        case ("alt", options):
            return "(" + " | ".join(show(option, spell) for option in options) + ")"
        case ("++", item, separator):
            return f"(({show(item, spell)}) ++ {show(separator, spell)})"
    return f"({show(expr[1], spell)}){expr[0]}"


def grammar_text(grammar):
    lines = ["%token " + " ".join(TOKENS.upper())]
    lines += [f'{token.upper()}: "{token}"' for token in TOKENS]
    return "\n".join(lines) + "\n" + rules_text(grammar)


def rules_text(grammar, spell=quoted):
    lines = []
    for name, rule in grammar.items():
        lines.append(f"{'?' * rule.collapse}{name}:")
        for number, alternative in enumerate(rule.alternatives):
            marked = list(
                enumerate(zip(alternative.marks, alternative.items, strict=True))
            )
            items = [
                f"{f'x{n}' * (mark == '=')}{mark}{show(i, spell)}"
                for n, (mark, i) in marked
            ]
            labels = "".join(f", x{n}" for n, (mark, _) in marked if mark == "=")
            tag = _tag(name, number)
            result = {
                "node": "",
                "alias": f'-> "{tag}"',
                "class": f"-> {tag}",
                "action": f'{{ context("{tag}"{labels}) }}',
            }[alternative.result]
            lines.append(f"    | {' '.join(items) or 'ε'} {result}")
    return "\n".join(lines) + "\n"


def _tag(name, number):
    return f"{name.strip('_').upper()}n{number}"


def texts(longest):
    for length in range(longest + 1):
        yield from map("".join, itertools.product(TOKENS, repeat=length))


class Language:
    """Each rule's sentences and prefixes of sentences, up to a length.

    Given `within`, only those that are part of that text, which may then be long.
    """

    def __init__(self, grammar, longest, within=None):
        self.longest = longest
        self.within = within
        self.sentences = {name: set() for name in grammar}
        self.prefixes = {name: set() for name in grammar}
        changed = True
        while changed:
            changed = False
            for name, rule in grammar.items():
                options = tuple(("seq", a.items) for a in rule.alternatives)
                found = self.of(("alt", options))
                changed |= found != (self.sentences[name], self.prefixes[name])
                self.sentences[name], self.prefixes[name] = found

    def join(self, fronts, backs):
        if self.within is not None:
            return {f + b for f in fronts for b in backs if f + b in self.within}
        up_to = [[b for b in backs if len(b) <= n] for n in range(self.longest + 1)]
        return {f + back for f in fronts for back in up_to[self.longest - len(f)]}

    def of(self, expr):
        match expr:
            case ("token", text):
                return {text}, {"", text}
            case ("rule", name):
                return self.sentences[name], self.prefixes[name]
            case ("alt", options):
                found = [self.of(option) for option in options]
                return tuple(set().union(*sets) for sets in zip(*found, strict=True))
            case ("seq", items):
                sentences, prefixes = {""}, {""}
                for item in items:
                    whole, partial = self.of(item)
                    prefixes |= self.join(sentences, partial)
                    sentences = self.join(sentences, whole)
                return sentences, prefixes
            case ("?", item):
                return self.of(("alt", (item, ("seq", ()))))
            case ("+", item):
                return self.of(("seq", (item, ("*", item))))
            case ("++", item, separator):
                return self.of(("seq", (item, ("*", ("seq", (separator, item))))))
        whole, partial = self.of(expr[1])
        sentences = newest = {""}
        while newest := self.join(newest, whole) - sentences:
            sentences = sentences | newest
        return sentences, sentences | self.join(sentences, partial)

    def error(self, start, text):
        """The offset and expected kinds, for a text shorter than `longest`."""
        good = max(n for n in range(len(text) + 1) if text[:n] in self.prefixes[start])
        before = text[:good]
        expected = [t.upper() for t in TOKENS if before + t in self.prefixes[start]]
        return good, tuple(
            sorted(expected + ["EOF"] * (before in self.sentences[start]))
        )


def derivations(grammar, language, start, text, most, banned=()):
    """At most so many derivations of the text, and whether those are all.

    Without left recursion, sorting them gives the order
    of a leftmost depth-first search, as each starts with the choices that it made.
    None uses a (rule, begin, end) that is `banned`.
    """

    @cache
    def derive(expr, begin, end):
        return list(
            itertools.islice(sorted(ways(expr, begin, end), key=lambda w: w[0]), most)
        )

    @cache
    def fits(expr):
        return language.of(expr)[0]

    def ways(expr, begin, end):
        if text[begin:end] not in fits(expr):
            return
        match expr:
            case ("token", _):
                yield (), ("token", text[begin], begin)
            case ("rule", name) if (name, begin, end) not in banned:
                for number, alternative in enumerate(grammar[name].alternatives):
                    for choices, (_, parts) in derive(
                        ("seq", alternative.items), begin, end
                    ):
                        yield (number, *choices), (
                            "rule",
                            name,
                            number,
                            parts,
                            begin,
                            end,
                        )
            case ("alt", options):
                for number, option in enumerate(options):
                    for choices, tree in derive(option, begin, end):
                        yield (number, *choices), tree
            case ("seq", ()):
                yield (), ("seq", ())
            case ("seq", (head, *rest)):
                for choices, a, (_, b) in pairs(head, ("seq", tuple(rest)), begin, end):
                    yield choices, ("seq", (a, *b))
            case ("?", item):
                yield from (((0, *c), tree) for c, tree in derive(item, begin, end))
                if begin == end:
                    yield (1,), ("none",)
            case ("*", item) if begin == end:
                yield (1,), ("list", ())
            case ("*" | "+", item):
                for choices, a, (_, b) in pairs(item, ("*", item), begin, end):
                    yield (0,) * (expr[0] == "*") + choices, ("list", (a, *b))
            case ("++", item, separator):
                more = ("*", ("seq", (separator, item)))
                for choices, a, (_, b) in pairs(item, more, begin, end):
                    yield choices, (
                        "separated",
                        (a, *(p for _, pair in b for p in pair)),
                    )

    def pairs(first, second, begin, end):
        for middle in range(begin, end + 1):
            if text[begin:middle] in fits(first) and text[middle:end] in fits(second):
                both = derive(first, begin, middle), derive(second, middle, end)
                for (c, a), (d, b) in itertools.product(*both):
                    yield c + d, a, b

    found = derive(("rule", start), 0, len(text))
    return [tree for _, tree in found], len(found) < most


def evaluate(grammar, tree, log):
    """A derivation's value as plain data; `log` gets the actions, in the order they run."""
    match tree:
        case ("token", text, offset):
            return ("token", text, (offset, offset + 1))
        case ("none",):
            return None
        case ("seq", parts):
            return tuple(evaluate(grammar, part, log) for part in parts)
        case ("list" | "separated" as form, parts):
            return [evaluate(grammar, p, log) for p in parts][
                :: 1 + (form == "separated")
            ]
    _, name, number, parts, begin, end = tree
    alternative, tag = grammar[name].alternatives[number], _tag(name, number)
    marked = list(zip(alternative.marks, parts, strict=True))
    if alternative.result in ("class", "action"):
        values = [(mark, evaluate(grammar, part, log)) for mark, part in marked]
        labelled = [value for mark, value in values if mark == "="]
        if alternative.result == "class":
            return (tag, labelled, (begin, end))
        log.append(tag)
        return ("action", tag, *labelled)
    found = [(mark, _children(grammar, part, log)) for mark, part in marked]
    children = [child for mark, own in found if mark != "~" for child in own]
    if alternative.result == "alias":
        return (tag, children, (begin, end))
    if grammar[name].collapse and len(children) == 1:
        return children[0]
    return (name, children, (begin, end))


def _children(grammar, tree, log):
    if tree[0] in ("seq", "list", "separated"):
        return [child for part in tree[1] for child in _children(grammar, part, log)]
    if tree[0] == "none":
        return []
    value = evaluate(grammar, tree, log)
    if tree[0] == "rule" and tree[1].startswith("_"):
        result = grammar[tree[1]].alternatives[tree[2]].result
        return value[1] if result in ("node", "alias") else [value]
    return [value]


def is_left_recursive(grammar, language):
    def starts(expr):
        if expr[0] in ("token", "rule"):
            return {expr[1]} & grammar.keys()
        found = set()
        for item in expr[1] if expr[0] in ("seq", "alt") else expr[1:]:
            found |= starts(item)
            if expr[0] != "alt" and "" not in language.of(item)[0]:
                break
        return found

    reach = {
        name: starts(("alt", tuple(("seq", a.items) for a in rule.alternatives)))
        for name, rule in grammar.items()
    }
    for _ in grammar:
        reach = {n: own.union(*(reach[m] for m in own)) for n, own in reach.items()}
    return any(name in own for name, own in reach.items())

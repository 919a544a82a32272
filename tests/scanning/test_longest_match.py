"""Random sets of tokens, scanned by the generated code and by brute force."""

import os
import random
import re

import pytest

import descant
from tests.scanning import standin

ROUNDS = int(os.environ.get("DESCANT_SCANNER_ROUNDS", "25"))
LETTERS = "abA-"
SETS = ["[ab]", "[abA]", "[^a]", r"\w", ".", "[b-]"]
TESTS = ["(?!a)", "(?=[b-])", r"\b", "(?<!b)"]


def word(rng):
    return "".join(rng.choices(LETTERS, [4, 3, 1, 1], k=rng.randint(1, 3)))


def tree(rng, depth, in_regex=False, calls=()):
    """A pattern that never matches the empty string."""

    def part():
        return tree(rng, depth - 1, in_regex, calls)

    roll = rng.random()
    if depth <= 0 or roll < 0.15:
        if rng.random() < 0.5:
            return ("set", rng.choice(SETS))
        return ("text", word(rng))
    if roll < 0.25 and not in_regex:
        return ("regex", tree(rng, depth - 1, True))
    if roll < 0.45:
        return ("or", [part() for _ in range(rng.randint(2, 3))])
    if roll < 0.55:
        return ("+", part(), rng.random() < 0.2)
    items = [part(), (rng.choice("?*"), part(), rng.random() < 0.2)]
    if rng.random() < 0.6:
        items.insert(rng.randint(0, 2), part())
    if rng.random() < 0.1:
        items.append(("set", rng.choice(TESTS)))
    if calls and rng.random() < 0.7:
        items = [("text", word(rng)), ("?", ("call", calls[0]), False), *items]
    return ("all", items)


def spell(node, in_regex=False):
    match node:
        case ("text", text):
            return text if in_regex else f'"{text}"'
        case ("any case", text):
            return f'"{text}"i'
        case ("set", source):
            return source if in_regex else f"/{source}/"
        case ("call", name):
            return name
        case ("regex", inner):
            return f"/{spell(inner, True)}/"
        case ("or" | "all" as how, items):
            glue = "|" if how == "or" else "" if in_regex else " "
            return "(" + glue.join(spell(item, in_regex) for item in items) + ")"
        case (sign, item, lazy):
            return f"({spell(item, in_regex)}){sign}{'?' * lazy}"


def best_end(node, text, start, definitions):
    """Tries every path: the longest at an operator, the first inside a regex or a lazy loop."""

    def pick(ordered, attempts):
        ends = (attempt() for attempt in attempts)
        return next((end for end in ends if end > 0), 0) if ordered else max(ends)

    def go(node, at, then, ordered):
        match node:
            case ("text", word):
                return then(at + len(word)) if text.startswith(word, at) else 0
            case ("any case", word):
                same = text.lower().startswith(word.lower(), at)
                return then(at + len(word)) if same else 0
            case ("set", source):
                found = re.compile(source).match(text, at)
                return then(found.end()) if found else 0
            case ("call", name):
                return go(definitions[name], at, then, False)
            case ("regex", inner):
                return go(inner, at, then, True)
            case ("or", items):
                return pick(
                    ordered, [lambda i=i: go(i, at, then, ordered) for i in items]
                )
            case ("all", []):
                return then(at)
            case ("all", [head, *rest]):
                return go(
                    head, at, lambda p: go(("all", rest), p, then, ordered), ordered
                )
            case ("+", item, lazy):
                again = ("*", item, lazy)
                return go(
                    item, at, lambda p: go(again, p, then, ordered), ordered or lazy
                )
            case (sign, item, lazy):
                onward = then if sign == "?" else lambda p: go(node, p, then, ordered)
                tries = [
                    lambda: go(item, at, onward, ordered or lazy),
                    lambda: then(at),
                ]
                return pick(ordered or lazy, tries[::-1] if lazy else tries)

    if node[0] == "regex":
        found = re.compile(spell(node[1], True)).match(text, start)
        return found.end() if found else 0
    return go(node, start, lambda end: end if end > start else 0, False)


def is_literal(node):
    return node[0] in ("text", "any case")


def brute_force(definitions, priorities, skipped, allowed, text):
    def splits_word(node, at, end):
        stop = at + len(re.match(r"\w*", text[at:])[0])
        return is_literal(node) and any(
            best_end(other, text[at:stop], 0, definitions) > end - at
            for name, other in definitions.items()
            if name not in skipped
        )

    found, at = [], 0
    while at < len(text):
        matches = [
            (priorities[name], end, is_literal(node), -index, name)
            for index, (name, node) in enumerate(definitions.items())
            if allowed is None or name in allowed or name in skipped
            if (end := best_end(node, text, at, definitions))
            if allowed is None or not splits_word(node, at, end)
        ]
        if not matches:
            return found, text[at]
        _, end, _, _, name = max(matches)
        found += [(name, text[at:end])] * (name not in skipped)
        at = end
    return found, None


def random_tokens(rng):
    definitions = {}
    for name in ["P", "Q", "R", "S", "T"][: rng.randint(1, 5)]:
        roll = rng.random()
        if roll < 0.35:
            definitions[name] = (rng.choice(["text", "text", "any case"]), word(rng))
        elif roll < 0.5:
            definitions[name] = ("+", ("set", rng.choice(SETS)), False)
        elif roll < 0.57:
            optional = [(rng.choice("?*"), tree(rng, 1), False) for _ in range(2)]
            definitions[name] = ("all", optional)
        elif roll < 0.7:
            definitions[name] = ("regex", tree(rng, 2, True))
        else:
            definitions[name] = tree(
                rng, rng.randint(1, 3), calls=[name] * (roll > 0.95)
            )
    return definitions


@pytest.mark.parametrize("contextual", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_scanner_agrees_with_brute_force(seed, contextual):
    for number in range(ROUNDS):
        rng = random.Random(f"{seed} {contextual} {number}")
        definitions = random_tokens(rng)
        priorities = {name: int(rng.random() < 0.1) for name in definitions}
        skipped = [name for name in list(definitions)[1:] if rng.random() < 0.2]
        if contextual:
            definitions.update(dict.fromkeys(skipped, ("+", ("text", "-"), False)))
        kept = [name for name in definitions if name not in skipped]
        lines = [
            f"{n}: {spell(d)} %priority {priorities[n]}" for n, d in definitions.items()
        ]
        lines += [f"%skip {name}" for name in skipped] + ["%contextual"] * contextual
        grammar = "\n".join([*lines, "s: " + " ".join(kept)])
        module = standin.load(grammar, lookahead=rng.random() < 0.3)
        for _ in range(40):
            text = "".join(word(rng) for _ in range(rng.randint(0, 4)))
            allowed = (
                rng.sample(kept, rng.randint(1, len(kept))) if contextual else None
            )
            wanted, stray = brute_force(definitions, priorities, skipped, allowed, text)
            found = standin.tokens(module, text, allowed)
            if stray:
                kind, offender = found.pop()
                assert kind not in (allowed or kept), (grammar, text)
                assert offender[0] == stray, (grammar, text)
            assert found == wanted, (grammar, text, allowed)


def antlr_patterns(rules):
    text = "grammar G; s: T EOF;\n" + rules
    module = descant.load(text=text, format="antlr")
    return module, module.PATTERNS["T"]


def test_a_fragment_that_starts_several_options_is_matched_once():
    module, pattern = antlr_patterns("T: N 'px' | N 'em' | N; fragment N: [0-9]+;")
    assert pattern.count("[0-9]") == 1
    for text in ("1", "12px", "3em"):
        assert module.parse(text).children[0].text == text


def test_a_determinised_pattern_has_a_shared_end_once():
    module, pattern = antlr_patterns("T: '-'? ('a' | 'aa')+ 'zebra';")
    assert pattern.count("zebra") == 1
    for text in ("-azebra", "aaazebra"):
        assert module.parse(text).children[0].text == text

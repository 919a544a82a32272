"""Random grammars with guards that depend only on tokens, and what they mean.

To `oracle`, a guard is a use of an empty rule such as `_g3`. Its verdict is a fixed, random
function of the previous and the next token.
"""

import random
import re
from dataclasses import replace
from functools import cache

from tests import oracle

END = "$"
AFTER = "<after>"  # a token that no text has, to see whether a stack can be empty
EMPTY_RULE = oracle.Rule((oracle.Alternative((), "node", ()),))


def is_guard(name):
    return name.startswith("_g")


@cache
def verdict(guard, previous, token):
    return random.Random(f"{guard} {previous} {token}").random() < 0.6


def holds(guard, text, index):
    return verdict(guard, text[index - 1] if index else "", (text + END)[index])


def with_guards(grammar, rng):
    """Guards at the start of alternatives and options, and a few elsewhere."""
    guards = {}

    def guard():
        name = f"_g{rng.randrange(10**6)}"
        guards[name] = EMPTY_RULE
        return ("rule", name)

    def sometimes(expr):
        expr = inside(expr)
        return ("seq", (guard(), expr)) if rng.random() < 0.3 else expr

    def inside(expr):
        if expr[0] in ("token", "rule"):
            return expr
        if expr[0] in ("seq", "alt"):
            return (expr[0], tuple(map(sometimes, expr[1])))
        return (expr[0], *map(sometimes, expr[1:]))

    def alternative(old):
        marked = []
        for mark, item in zip(old.marks, old.items, strict=True):
            if mark != "=":
                item = inside(item)
            if not mark and "_" not in oracle.show(item) and rng.random() < 0.5:
                mark = "="
            marked.append((mark, item))
        if rng.random() < 0.2:
            marked.insert(rng.randint(0, len(marked)), ("", guard()))
        if rng.random() < 0.3:
            marked.insert(0, ("", guard()))
        marks, items = zip(*marked, strict=True) if marked else ((), ())
        return replace(old, items=items, marks=marks)

    rules = {
        name: replace(rule, alternatives=tuple(map(alternative, rule.alternatives)))
        for name, rule in grammar.items()
    }
    return rules | guards


def labels_before(grammar):
    """For each guard among an alternative's own items, the numbers of the labelled ones."""
    return {
        item[1]: [n for n, mark in enumerate(alternative.marks[:index]) if mark == "="]
        for rule in grammar.values()
        for alternative in rule.alternatives
        for index, item in enumerate(alternative.items)
        if item[0] == "rule" and is_guard(item[1])
    }


def grammar_text(grammar):
    labels = labels_before(grammar)

    def spell(match):
        own = "".join(f", x{n}" for n in labels.get(match[0], ()))
        return f'&{{ context.guard("{match[0]}", previous, token{own}) }}'

    rules = {name: rule for name, rule in grammar.items() if not is_guard(name)}
    return re.sub(r"_g\d+", spell, oracle.grammar_text(rules))


def guards_on(grammar, tree):
    """A derivation's guards: name, offset, the number of earlier actions, and label values."""
    labels = labels_before(grammar)
    found = []
    actions = 0

    def visit(tree, siblings):
        nonlocal actions
        if tree[0] in ("seq", "list", "separated"):
            for part in tree[1]:
                visit(part, ())
        elif tree[0] == "rule":
            _, name, number, parts, begin, _ = tree
            if is_guard(name):
                own = [siblings[n] for n in labels.get(name, ())]
                values = [oracle.evaluate(grammar, part, []) for part in own]
                found.append((name, begin, actions, values))
            for part in parts:
                visit(part, parts)
            actions += grammar[name].alternatives[number].result == "action"

    visit(tree, ())
    return found


def uses(expr, rest=()):
    """Each rule or guard in the expression, with the stack that comes after it."""
    match expr:
        case ("rule", name):
            yield name, rest
        case ("seq", items):
            for index, item in enumerate(items, 1):
                yield from uses(item, items[index:] + rest)
        case ("alt", options):
            for option in options:
                yield from uses(option, rest)
        case ("?", item):
            yield from uses(item, rest)
        case ("*" | "+", item):
            yield from uses(item, (("*", item), *rest))
        case ("++", item, separator):
            yield from uses(item, (("*", ("seq", (separator, item))), *rest))
            yield from uses(separator, (expr, *rest))


class Machine:
    """Reads a text by the documented rule, for a grammar without left recursion.

    A stack is a tuple of the expressions still to be read. All stacks that fit are followed
    at once, but an option that starts with guards that hold bars the later ones.
    `is_contested` says that a guard was met while other ways were open too: then lookahead
    and left factoring have a say, and the machine's answer isn't the only right one.
    `asked` has the name and index of each guard that the parser ran.
    """

    def __init__(self, grammar, text, asked):
        self.grammar = grammar
        self.text = text
        self.asked = asked
        self.is_contested = False

    def run(self, start):
        """None if the text is accepted; else the offset of the error and the stacks there."""
        stacks = {(("rule", start), ("token", END))}
        for index, token in enumerate(self.text + END):
            ways = [way for s in stacks for way in self.ways(s, token, index)]
            passed = {rest for rest, guards in ways if self.hold(guards, index)}
            if any(guards for _, guards in ways) and (len(stacks) > 1 or len(ways) > 1):
                self.is_contested = True
            if not passed:
                return index, stacks
            stacks = passed
        return None

    def hold(self, guards, index):
        return all(holds(guard, self.text, index) for guard in guards)

    def ways(self, stack, token, index=None):
        """Each way to read the token: the stack after it, and the guards passed.

        Given the `index`, guards make their choices.
        """
        top, rest = stack[0], stack[1:]
        match top:
            case ("token", text):
                return [(rest, ())] if text == token else []
            case ("rule", name) if is_guard(name):
                return [(s, (name, *g)) for s, g in self.ways(rest, token, index)]
            case ("end", depth):
                return [(s, (depth, *g)) for s, g in self.ways(rest, token, index)]
            case ("rule", name):
                options = [a.items for a in self.grammar[name].alternatives]
            case ("seq", items):
                options = [items]
            case ("alt", items):
                options = [(item,) for item in items]
            case ("?", item):
                options = [(item,), ()]
            case ("*", item):
                options = [(item, top), ()]
            case ("+", item):
                options = [(item, ("*", item))]
            case ("++", item, separator):
                options = [(item, ("*", ("seq", (separator, item))))]
        if index is None or len(options) == 1:
            return [w for o in options for w in self.ways(o + rest, token, index)]
        return self.choose(options, rest, token, index)

    def choose(self, options, rest, token, index):
        found = []
        for number, option in enumerate(options):
            # The guards that the option itself starts with are those before the mark.
            marked = self.ways((*option, ("end", "mark"), *rest), token)
            own = [g[: g.index("mark")] if "mark" in g else g for _, g in marked]
            later = [
                w for o in options[number + 1 :] for w in self.ways(o + rest, token)
            ]
            if later and self.depends_on_other_uses(option, token, index, bool(own)):
                self.is_contested = True
            if not own or not all(own) or not later:
                found += self.ways(option + rest, token, index)
                continue
            if {g for way in own for g in way} & {g for _, way in later for g in way}:
                self.is_contested = True
            if any(self.hold(guards, index) for guards in own):
                return found + self.ways(option + rest, token, index)
        return found

    def depends_on_other_uses(self, option, token, index, fits):
        """Whether an empty option's guard was asked though it doesn't fit, or the reverse.

        Where the token follows only some uses of its rule, lookahead settles that.
        """
        as_empty = self.ways((*option, ("token", AFTER)), AFTER)
        firsts = {guards[0] for _, guards in as_empty if guards}
        if fits == any((guard, index) in self.asked for guard in firsts):
            return False
        return any(self.follows(guard, token) == {True, False} for guard in firsts)

    def follows(self, guard, token):
        """Whether the token can follow the guard: an answer for each chain of callers."""
        callers = {name: [] for name in self.grammar}
        for caller, rule in self.grammar.items():
            for alternative in rule.alternatives:
                for name, rest in uses(("seq", alternative.items)):
                    callers[name].append((caller, (*rest, ("token", AFTER))))
        start = next(iter(self.grammar))
        answers = set()
        names = [guard]
        for name in names:
            if name == start or not callers[name]:
                answers.add(token == END)
            for caller, rest in callers[name]:
                if self.ways(rest, token):
                    answers.add(True)
                elif not self.ways(rest, AFTER):
                    answers.add(False)
                elif caller not in names:
                    names.append(caller)
        return answers

    def expected(self, stacks, found, failed):
        """The other tokens that some stack can read without passing a failed guard."""
        tokens = [
            token
            for token in oracle.TOKENS + END
            if token != found
            and any(
                failed.isdisjoint(g) for s in stacks for _, g in self.ways(s, token)
            )
        ]
        return tuple(sorted("EOF" if t == END else t.upper() for t in tokens))

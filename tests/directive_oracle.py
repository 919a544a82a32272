"""What a text means under `%contextual`, `%soft` and `%greedy`, without descant.

The rules are those of tests/oracle.py, where a token is one letter. Here a `Lexeme` gives
each letter a pattern. Every live parse is carried past every token, as Earley items, and
the scanner tries each token on its own.

The manual says that a greedy rule goes on where it "could either end or go on". That
surely holds where both are branches of one choice, and surely doesn't where no parse of
the rule could go on. Between the two it depends on how the rule is factored, so `meaning`
works out both readings, and only answers where they agree.
"""

import itertools
import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tests import oracle

END = "$"
WHOLE = "<whole text>"
MOST_TREES = 20


@dataclass(frozen=True)
class Lexeme:
    """A literal, or else a regex. `soft_for` is the letter of a soft keyword's name."""

    kind: str
    spellings: tuple[str, ...]
    regex: str = ""
    priority: int = 0
    soft_for: str = ""

    def length_at(self, text, offset):
        pattern = re.compile(self.regex or re.escape(self.spellings[0]))
        match = pattern.match(text, offset)
        return len(match[0]) if match else 0


@dataclass
class Case:
    """A grammar with its tokens and directives. The first rule is the start."""

    rules: dict[str, oracle.Rule]
    lexemes: dict[str, Lexeme]
    contextual: bool = False
    greedy: frozenset[str] = frozenset()

    @cached_property
    def start(self):
        return next(iter(self.rules))

    @cached_property
    def openings(self):
        return oracle.Language(self.rules, 1)

    @cached_property
    def is_left_recursive(self):
        return oracle.is_left_recursive(self.rules, self.openings)

    def first(self, items):
        return self.openings.of(("seq", items))[1]

    def can_be_empty(self, items):
        return "" in self.openings.of(("seq", items))[0]

    def readings(self, letter):
        """What a scanned token may stand for, the keyword first."""
        return letter if letter == END else letter + self.lexemes[letter].soft_for

    def uses(self, expr, at_end):
        """Each rule in the expression, and whether its caller can end with it."""
        match expr:
            case ("rule", name):
                yield name, at_end
            case ("seq", items):
                for index, item in enumerate(items, 1):
                    yield from self.uses(
                        item, at_end and self.can_be_empty(items[index:])
                    )
            case ("alt", options):
                for option in options:
                    yield from self.uses(option, at_end)
            case ("?" | "*" | "+" | "++", item, *_):
                yield from self.uses(item, at_end)

    @cached_property
    def covered(self):
        """The greedy rules, and those that other rules use only at the end of these."""
        callers = {name: [] for name in self.rules}
        for caller, rule in self.rules.items():
            for alternative in rule.alternatives:
                for name, at_end in self.uses(("seq", alternative.items), True):
                    if name != caller:
                        callers[name].append((caller, at_end))
        covered = set(self.greedy)
        for _ in self.rules:
            for name, uses in callers.items():
                if uses and all(at_end and by in covered for by, at_end in uses):
                    covered.add(name)
        return covered


class Item(NamedTuple):
    """A rule that began at token `origin`, with `rest` still to match.

    It has `declined` the next token if it passed over a branch that starts with it.
    """

    rule: str
    origin: int
    rest: tuple
    declined: bool = False


class Column(NamedTuple):
    """The items before one token, and the (rule, origin) pairs that may not end there."""

    items: frozenset[Item]
    banned: frozenset[tuple[str, int]]


def branches(expr):
    """The ways to go on at an expression that is no token or rule."""
    match expr:
        case ("seq", items):
            return [items]
        case ("alt", options):
            return [(option,) for option in options]
        case ("?", item):
            return [(item,), ()]
        case ("*", item):
            return [(item, expr), ()]
        case ("+", item):
            return [(item, ("*", item))]
        case ("++", item, separator):
            return [(item, ("*", ("seq", (separator, item))))]


class Parses:
    """All live parses after some tokens.

    If `strict`, a greedy rule never ends where any parse of it could go on, with any
    reading of the next token. If not, it may end unless it has declined the token.
    """

    def __init__(self, case, strict, columns=(), items=None):
        self.case = case
        self.strict = strict
        self.columns = columns
        self.items = items
        if items is None:
            self.items = {Item(WHOLE, 0, (("rule", case.start), ("token", END)))}
        self.known_columns = {}
        self.successors = {}

    def choose(self, item, options, upcoming):
        if item.rule not in self.case.covered or len(options) == 1:
            return [item._replace(rest=option + item.rest) for option in options]
        offered = any(upcoming & self.case.first(option) for option in options)
        chosen = []
        for option in options:
            rest = option + item.rest
            declined = offered and not upcoming & self.case.first(rest)
            chosen.append(Item(item.rule, item.origin, rest, item.declined or declined))
        return chosen

    def callers(self, rule, origin, items):
        if origin < len(self.columns):
            items = self.columns[origin].items
        return [item for item in items if item.rest[:1] == (("rule", rule),)]

    def closure(self, upcoming, banned):
        here = len(self.columns)
        items, pending = set(), list(self.items)
        ended = set()
        while pending:
            item = pending.pop()
            if item in items:
                continue
            items.add(item)
            if not item.rest:
                if item.declined or (item.rule, item.origin) in banned:
                    continue
                ended.add((item.rule, item.origin))
                for caller in self.callers(item.rule, item.origin, items):
                    declined = caller.declined and item.origin == here
                    pending.append(
                        caller._replace(rest=caller.rest[1:], declined=declined)
                    )
                continue
            head, after = item.rest[0], item._replace(rest=item.rest[1:])
            if head[0] == "rule":
                name = head[1]
                options = [a.items for a in self.case.rules[name].alternatives]
                pending += self.choose(Item(name, here, ()), options, upcoming)
                if (name, here) in ended:
                    pending.append(after)
            elif head[0] != "token":
                pending += self.choose(after, branches(head), upcoming)
        stopped = {(item.rule, item.origin) for item in items if not item.rest}
        return Column(frozenset(items), frozenset(stopped - ended))

    def going_on(self, upcoming):
        """The (rule, origin) of each greedy rule that could read the next token."""
        items = self.closure(set(), banned=()).items
        found = set()
        pending = readers(items, upcoming)
        while pending:
            item = pending.pop()
            if (item.rule, item.origin) not in found:
                found.add((item.rule, item.origin))
                pending += self.callers(item.rule, item.origin, items)
        return {(rule, origin) for rule, origin in found if rule in self.case.covered}

    def column(self, letter):
        upcoming = frozenset()
        if self.case.greedy:
            upcoming = frozenset(self.case.readings(letter))
        if upcoming not in self.known_columns:
            banned = self.going_on(upcoming) if self.strict else ()
            self.known_columns[upcoming] = self.closure(upcoming, banned)
        return self.known_columns[upcoming]

    def after(self, letter, readings=None):
        """The parses after a token, which is read in all ways or in those given."""
        readings = readings or self.case.readings(letter)
        if (letter, readings) not in self.successors:
            column = self.column(letter)
            items = {
                Item(item.rule, item.origin, item.rest[1:])
                for item in readers(column.items, readings)
            }
            self.successors[letter, readings] = Parses(
                self.case, self.strict, (*self.columns, column), items
            )
        return self.successors[letter, readings]

    @cached_property
    def expected(self):
        """The tokens that some parse takes as what they are."""
        letters = [*self.case.lexemes, END]
        return [letter for letter in letters if self.after(letter, letter).items]


def readers(items, letters):
    wanted = [(("token", letter),) for letter in letters]
    return [item for item in items if item.rest[:1] in wanted]


def splits_word(case, lexeme, text, offset):
    if lexeme.regex or not re.fullmatch(r"\w+", lexeme.spellings[0]):
        return False
    word = re.match(r"\w*", text[offset:])[0]
    longest = max(other.length_at(word, 0) for other in case.lexemes.values())
    return longest > len(lexeme.spellings[0])


def winner(case, allowed, text, offset):
    """The letter and length of the token at the offset, or None if there is none."""
    if offset == len(text):
        return END, 0
    matches = []
    for letter, lexeme in case.lexemes.items():
        competes = letter in allowed and not splits_word(case, lexeme, text, offset)
        if case.contextual and not competes:
            continue
        if length := lexeme.length_at(text, offset):
            matches.append(((lexeme.priority, length, not lexeme.regex), letter))
    if not matches:
        return None
    (_, length, _), letter = max(matches, key=lambda match: match[0])  # the first best
    return letter, length


class Rejected(NamedTuple):
    offset: int
    expected: tuple[str, ...]


class Accepted(NamedTuple):
    """`results` has each (value, actions run) that is right; None if they are too many."""

    results: list | None


class Reading(NamedTuple):
    """An outcome, and the tokens that were expected at each step on the way."""

    outcome: Accepted | Rejected | None
    expected: list


def read(first, text):
    case = first.case
    parses, offset = first, 0
    letters, spans, expected = [], [], []
    while END not in letters:
        offset = len(text) - len(text[offset:].lstrip(" "))
        expected.append(parses.expected)
        token = winner(case, parses.expected, text, offset)
        if not token or not parses.after(token[0]).items:
            kinds = [
                "EOF" if letter == END else case.lexemes[letter].kind
                for letter in parses.expected
            ]
            return Reading(Rejected(offset, tuple(sorted(kinds))), expected)
        letter, length = token
        letters.append(letter)
        spans.append((offset, offset + length))
        parses, offset = parses.after(letter), offset + length
    preferred = preferred_sentence(first, letters)
    if not preferred:  # greed rules out each reading of some soft keyword
        return Reading(None, expected)
    sentence, columns = preferred
    tokens = [
        ("token", case.lexemes[letter].kind, text[begin:end], (begin, end))
        for letter, (begin, end) in zip(sentence, spans[:-1], strict=True)
    ]
    return Reading(Accepted(results(case, sentence, columns, tokens)), expected)


def preferred_sentence(first, letters):
    """From the left, each soft keyword stays a keyword if the text parses that way."""
    for readings in itertools.product(*map(first.case.readings, letters)):
        parses = first
        for letter, reading in zip(letters, readings, strict=True):
            parses = parses.after(letter, reading)
        if parses.items:
            return "".join(readings[:-1]), parses.columns
    return None


def results(case, sentence, columns, tokens):
    banned = {
        (rule, origin, end)
        for end, column in enumerate(columns)
        for rule, origin in column.banned
    }
    language = oracle.Language(case.rules, len(sentence), within=sentence)
    is_ordered = not case.is_left_recursive
    most = 1 if is_ordered else MOST_TREES
    trees, complete = oracle.derivations(
        case.rules, language, case.start, sentence, most, banned
    )
    if not is_ordered and not complete:
        return None
    found = []
    for tree in trees:
        actions = []
        value = oracle.evaluate(case.rules, tree, actions)
        found.append((with_tokens(value, tokens), actions))
    return found


def with_tokens(value, tokens):
    """A value of `oracle.evaluate`, with real tokens for letters, and no spans on nodes."""
    match value:
        case ("token", _, (index, _)):
            return tokens[index]
        case (str(name), list(children), (int(), int())):
            return (name, with_tokens(children, tokens))
        case list() | tuple():
            return type(value)(with_tokens(part, tokens) for part in value)
    return value


class Judge:
    def __init__(self, case):
        self.lenient = Parses(case, strict=False)
        self.strict = Parses(case, strict=True) if case.greedy else None

    def meaning(self, text):
        """`Accepted` or `Rejected`, or None where the manual leaves it open."""
        reading = read(self.lenient, text)
        if self.strict and read(self.strict, text) != reading:
            return None
        return reading.outcome

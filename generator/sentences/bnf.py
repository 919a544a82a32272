"""The grammar as written, in BNF, for building sentences and for Earley's algorithm.

Each group, option and repetition becomes a nonterminal of its own, so derivations here
are one to one with those of the author's grammar. Labels and results are left behind.
Lists are left-recursive, which Earley's algorithm reads in linear time. For the rules
as the generated parser reads them, see `explain/productions.py`.
"""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, field
from enum import Enum, auto

from typing_extensions import assert_never

from ..grammar import model
from ..grammar.model import Expr, Grammar, Rule
from ..grammar.vocabulary import EOF, Vocabulary
from ..source import Position

_LONGEST_RUN = 300


class Construct(Enum):
    """What a nonterminal comes from."""

    RULE = auto()
    GROUP = auto()
    OPTION = auto()
    REPEAT = auto()  # a whole `a*`
    LIST = auto()  # the one or more items inside it


@dataclass(eq=False)
class Nonterminal:
    """`rule` is the author's rule that this is, or is a part of."""

    rule: str
    construct: Construct
    productions: list[Production] = field(default_factory=list, repr=False)


Symbol = Nonterminal | str  # a string is a token's kind


@dataclass(frozen=True, eq=False)
class Production:
    head: Nonterminal
    number: int  # among those of `head`, from 0
    body: tuple[Symbol, ...]
    position: Position


def productions_of(grammar: Grammar, vocabulary: Vocabulary) -> dict[str, Nonterminal]:
    """The nonterminal of each rule of a checked grammar."""
    return _Flattener(grammar, vocabulary).flatten()


def parts(head: Nonterminal) -> list[Nonterminal]:
    """The nonterminals that the productions of `head` name."""
    return [
        symbol
        for production in head.productions
        for symbol in production.body
        if isinstance(symbol, Nonterminal)
    ]


class _Flattener:
    def __init__(self, grammar: Grammar, vocabulary: Vocabulary) -> None:
        self.grammar = grammar
        self.vocabulary = vocabulary
        self.rules = {
            rule.name: Nonterminal(rule.name, Construct.RULE) for rule in grammar.rules
        }
        self.pending: deque[tuple[Nonterminal, list[Expr | Symbol], Position]] = deque()

    def flatten(self) -> dict[str, Nonterminal]:
        for name, head in self.rules.items():
            self.queue_rule(head, self.grammar.rule[name])
        while self.pending:
            head, items, position = self.pending.popleft()
            body = self.symbols(head.rule, items)
            head.productions.append(
                Production(head, len(head.productions), body, position)
            )
        return self.rules

    def queue_rule(self, head: Nonterminal, rule: Rule) -> None:
        for alternative in rule.alternatives:
            self.pending.append((head, [*alternative.items], alternative.position))

    def symbols(self, rule: str, items: list[Expr | Symbol]) -> tuple[Symbol, ...]:
        found: list[Symbol] = []
        stack = items[::-1]
        while stack:
            match item := stack.pop():
                case Nonterminal() | str():
                    found.append(item)
                case model.Literal() | model.Regex() | model.TokenRef():
                    found.append(self.vocabulary.kind(item))
                case model.End():
                    found.append(EOF)
                case model.RuleRef(name):
                    found.append(self.rules[name])
                case model.Guard():
                    pass
                case model.Sequence() | model.Label() | model.Drop():
                    stack += reversed(model.children(item))
                case model.Choice((only,)):
                    stack.append(only)
                case model.Choice(options):
                    found.append(self.group(rule, options))
                case model.Option(inner):
                    found.append(
                        self.optional(Nonterminal(rule, Construct.OPTION), inner, item)
                    )
                case model.Counted():
                    found.append(self.counted(rule, item))
                case model.Repeat():
                    found.append(self.repeat(rule, item))
                case _:
                    assert_never(item)
        return tuple(found)

    def group(self, rule: str, options: tuple[Expr, ...]) -> Nonterminal:
        head = Nonterminal(rule, Construct.GROUP)
        for option in options:
            self.pending.append((head, [option], option.position))
        return head

    def optional(
        self, head: Nonterminal, item: Expr | Symbol, whole: model.Option | model.Repeat
    ) -> Nonterminal:
        bodies: list[list[Expr | Symbol]] = [[item], []]
        if whole.lazy:
            bodies.reverse()
        for body in bodies:
            self.pending.append((head, body, whole.position))
        return head

    def counted(self, rule: str, counted: model.Counted) -> Nonterminal:
        """It has only the telling counts: the first few, and the last."""
        head = Nonterminal(rule, Construct.GROUP)
        item = self.group(rule, (counted.item,))
        least, most = counted.least, counted.most
        counts = {least, least + 1, least + 2}
        if most is not None:
            counts = {count for count in counts if count < most} | {most}
        for count in sorted(counts):
            if count <= max(least, _LONGEST_RUN):
                self.pending.append((head, [item] * count, counted.position))
        return head

    def repeat(self, rule: str, repeat: model.Repeat) -> Nonterminal:
        head, items = Nonterminal(rule, Construct.REPEAT), Nonterminal(
            rule, Construct.LIST
        )
        # One nonterminal serves both productions, or nested repeats would double in size.
        item: Expr | Symbol = repeat.item
        if isinstance(repeat.item, model.Choice):
            item = self.group(rule, repeat.item.options)
        elif model.children(repeat.item):
            item = self.group(rule, (repeat.item,))
        separator = [repeat.separator] if repeat.separator else []
        self.pending.append((items, [items, *separator, item], repeat.position))
        self.pending.append((items, [item], repeat.position))
        if not repeat.at_least_one:
            return self.optional(head, items, repeat)
        self.pending.append((head, [items], repeat.position))
        return head

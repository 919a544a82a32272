"""Where the rule functions fail, the automaton of `backtracking` has the last word.

The functions may have guessed wrong, or met the recursion limit. Here the rules as data have
a mark wherever a node begins or ends, and the marks along the first parse give the tree.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeAlias

from ..backtracking.first_parse import first_parse
from ..errors.display import error_at
from ..errors.source import Source
from ..errors.syntax import Mismatch
from ..recogniser.points import RULE_END, RulePoint, rules_as_data
from ..recogniser.points import link as link_unmarked
from ..running.whole import check_arguments
from ..trees.nodes import Node
from ..trees.tokens import Token
from .errors import character_error
from .reading import Parser
from .table import kinds_of


def read_source(source: Source, start: Callable[[Parser], Node], context: Any) -> Node:
    """The tree of the whole text as the rule `start`, or a ParseError.

    If the rule functions read it all, their guesses were right. If not, a search decides.
    """
    check_arguments(source.text, start)
    try:
        p = Parser(source)
        try:
            tree = start(p)
            if not p.char:
                return tree
        except (Mismatch, RecursionError):
            pass
        with suppress(Mismatch):
            return tree_by_search(p, start)
        raise character_error(source, start)
    except MemoryError:
        raise error_at(source, Token("", ""), "too large for memory") from None


# Texts are often short here, and then a search costs less than building many states.
BASIC_BUDGET = 3_000

# A mark is one of these signs, and the name of a rule if it needs one.
ENTER = "("
ENTER_LAST = ">"  # a rule that ends where its caller does
LEAVE = ")"
CLOSE = "="
TO_FRONT = "<"

# The marks before a character, each as its sign and its rule.
Answers: TypeAlias = list[tuple[str, str]]


def answers_for(choices: tuple[tuple[str, bool], ...]) -> Answers:
    return [(mark[0], mark[1:]) for mark, _ in choices]


def tree_by_search(p: Parser, start: object) -> Node:
    answers: list[Any] = first_parse(start, kinds_of(p.text))
    answers[-1] = [*answers[-1], (LEAVE, "")]
    entry: Any = rules_as_data()[start]
    nodes: list[Node] = []  # those that have no parent yet
    # For each rule that is open: its sign, its node, its offset and the nodes before it.
    entered = [(ENTER, "" if entry.role == "closed" else entry.name, 0, 0)]
    for offset, marks in enumerate(answers):
        for sign, rule in marks:
            if sign == ENTER or sign == ENTER_LAST:
                entered.append((sign, rule, offset, len(nodes)))
                continue
            p.offset = offset
            if sign == LEAVE:
                while sign != ENTER:
                    sign, rule, begin, first = entered.pop()
                    if rule:
                        nodes[first:] = [p.node(rule, begin, nodes[first:])]
                continue
            _, _, begin, first = entered[-1]
            own = nodes[first:]
            if sign == CLOSE:
                own = [p.node(rule, begin, own)]
            else:
                p.move_to_front(own, begin)
            nodes[first:] = own
    return nodes[0]


@cache
def whole_text(start: object) -> RulePoint:
    """The start rule has no marks around it, since `search` would pass them over."""
    return RulePoint([link("EOF", RULE_END, RULE_END)], rule=start)


def marked(mark: str, after: RulePoint) -> RulePoint:
    """To the automaton, a mark is an Attempt whose other option leads nowhere."""
    nowhere = RulePoint([])
    nowhere.known_first = set()
    point = RulePoint([after, nowhere])
    point.attempt = mark
    return point


def link(item: Any, after: RulePoint, stop: RulePoint) -> RulePoint:
    """As `link_unmarked`, with marks around the call of a rule that makes nodes."""
    entry = rules_as_data()[item] if callable(item) else None
    if not isinstance(entry, Rule) or entry.role == "text":
        return link_unmarked(item, after, stop)
    rule = entry.name if entry.role == "kept" else ""
    if after is RULE_END:
        return marked(ENTER_LAST + rule, link_unmarked(item, after, stop))
    return marked(ENTER + rule, link_unmarked(item, marked(LEAVE, after), stop))


class Rule:
    """In `grammar_table`: a rule, and whether it or its items make nodes.

    It is "kept" if it has a node, and "closed" if it makes that node with a Close.
    Otherwise it is "inlined" if its items make nodes, and "text" if they make none.
    """

    def __init__(self, name: str, role: str, *items: object) -> None:
        self.name = name
        self.role = role
        self.items = items

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        return link(self.items, after, stop)


class Close:
    """In `grammar_table`: make a node of all that the rule has read so far."""

    def __init__(self, rule: str) -> None:
        self.rule = rule

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        return marked(CLOSE + self.rule, after)


class Blank:
    """In `grammar_table`: make a node that matched nothing, with these inside it."""

    def __init__(self, rule: str, *items: object) -> None:
        self.rule = rule
        self.items = items

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        return marked(ENTER + self.rule, link(self.items, marked(LEAVE, after), stop))


class ToFront:
    """In `grammar_table`: move the Blank just made to where the rule began."""

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        return marked(TO_FRONT, after)

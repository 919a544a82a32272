"""Runs an Attempt against the options after it, whatever called their rule."""

from __future__ import annotations

from functools import cache, cached_property, lru_cache
from typing import Any

from ..recogniser.ambiguous import Attempt
from ..recogniser.points import RULE_END, RulePoint, link, points_of, rules_as_data
from ..recogniser.states import ParseState, state_after, state_of


class Lookahead:
    """Runs both sides of a choice over the tokens to come, whatever called its rule."""

    def __init__(self, start: object, kinds: list[str]) -> None:
        self.start = start
        self.kinds = kinds
        # Looking ahead again and again could be quadratic, where one search is linear.
        self.patience = 1000 + 50 * len(kinds)

    def verdict(self, name: str, here: int) -> bool | None:
        """Whether the Attempt outlasts the options after it, or None for a draw."""
        taken, others = sides_of(name, self.start)
        for index in range(here, min(len(self.kinds), here + self.patience + 1)):
            taken, others, is_over = advance_sides(taken, others, self.kinds[index])
            if is_over:
                self.patience -= index - here
                return None if taken.threads and others.threads else bool(taken.threads)
        self.patience = -1
        return None


@lru_cache(maxsize=2**15)
def advance_sides(
    taken: ParseState, others: ParseState, kind: str
) -> tuple[ParseState, ParseState, bool]:
    """Both after one more token, and whether it is no use to go on."""
    taken, others = state_after(taken, kind), state_after(others, kind)
    is_over = kind == "EOF" or not taken.threads or state_covers(taken, others)
    return taken, others, is_over


@lru_cache(maxsize=2**15)
def state_covers(wide: ParseState, narrow: ParseState, levels: int = 20) -> bool:
    """Whether a look at so many callers shows that `wide` can do all that `narrow` can."""
    if not levels or isinstance(narrow, AnyCaller):
        return False
    return all(
        any(point is p and state_covers(c, caller, levels - 1) for p, c in wide.threads)
        for point, caller in narrow.threads - wide.threads
    )


@cache
def sides_of(name: str, start: object) -> tuple[ParseState, ParseState]:
    """The states of taking the Attempt of this name, and of passing it over."""
    forks = [
        (point, any_caller(rule, start))
        for rule in users_from(start)[name]
        for point in points_of(rule)
        if point.attempt == name
    ]
    taken = frozenset((point.after[0], caller) for point, caller in forks)
    others = frozenset((point.after[1], caller) for point, caller in forks)
    return state_of(taken), state_of(others)


class AnyCaller(ParseState):
    """Stands for every place that a rule can return to."""

    def __init__(self, rule: object, start: object) -> None:
        self.rule = rule
        self.start = start
        self.depth = 1

    def find_threads(self) -> frozenset[tuple[RulePoint, ParseState]]:
        returns = [
            (point.after[0], any_caller(user, self.start))
            for user in users_from(self.start)[self.rule]
            for point in points_of(user)
            if point.rule == self.rule
        ]
        if self.rule == self.start:
            returns.append((link("EOF", RULE_END, RULE_END), state_of(frozenset())))
        return frozenset(returns)

    threads: Any = cached_property(find_threads)


@cache
def any_caller(rule: object, start: object) -> ParseState:
    return AnyCaller(rule, start)


@cache
def users_from(start: object) -> dict[object, set[object]]:
    """For each rule and Attempt that `start` leads to, the rules that hold it."""
    grammar = rules_as_data()
    users: dict[object, set[object]] = {start: set()}
    rules = [start]
    for rule in rules:
        items: list[Any] = [grammar[rule]]
        for item in items:
            if isinstance(item, (tuple, list)):
                items += item
            elif hasattr(item, "items"):
                items += item.items
                if isinstance(item, Attempt):
                    users.setdefault(item.name, set()).add(rule)
            elif not isinstance(item, set) and item in grammar:
                if item not in users:
                    rules.append(item)
                users.setdefault(item, set()).add(rule)
    return users

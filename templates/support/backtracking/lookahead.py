"""Runs an Attempt against the options after it, whatever called their rule."""

from __future__ import annotations

from functools import cache
from typing import Any

from ..recogniser.ambiguous import ways_to_read
from ..recogniser.points import Attempt, RulePoint, points_of, rules_as_data
from .automaton import Automaton, TooMuchWork
from .readings import Branch, Readings


class Lookahead:
    """Answers from the tokens to come, where it can't matter what called the rule."""

    def __init__(self, start: object, kinds: list[str]) -> None:
        self.start = start
        self.kinds = kinds
        self.looked_at = 0
        self.patience = 16
        self.automaton = Automaton(budget=5000 + len(kinds))

    def verdict(self, name: str, here: int) -> bool | None:
        """Whether to take the Attempt, or None if it takes the whole text to tell."""
        forks = forks_named(name, self.start)
        if len(forks) != 1:
            return None
        try:
            return self.compare(*forks[0], here)
        except (TooMuchWork, RecursionError):
            return None

    def compare(self, rule: object, fork: RulePoint, index: int) -> bool | None:
        """Read on until one side has no reading left that could be the first parse."""
        taken = self.automaton.at(fork.after[0])
        others = self.automaton.at(fork.after[1])
        taken_has_ended = others_have_ended = False
        # Of two readings that come to the same thing, the Attempt's is preferred.
        wins_ties = True
        # Where it takes more than one token in six, one pass over the text is cheaper.
        limit = self.patience + index // 6
        while self.looked_at < limit:
            self.looked_at += 1
            kinds = ways_to_read(self.kinds[index])
            index += 1
            if len(kinds) > 1:
                wins_ties = False  # as the other reading of the token may be preferred

            taken_ends = taken.can_end and self.ends(taken, rule, kinds)
            others_end = others.can_end and self.ends(others, rule, kinds)
            if taken_ends:
                taken_has_ended = True
            if others_end and not (taken_ends and wins_ties):
                others_have_ended = True

            taken, others = self.after(taken, kinds), self.after(others, kinds)
            if not taken_has_ended and not taken.branches:
                return False
            if others_have_ended:
                if taken_has_ended:
                    return None
            elif not others.branches or wins_ties and covers(taken, others):
                return True
        return None

    def after(self, readings: Readings, kinds: tuple[str, ...]) -> Readings:
        if len(kinds) == 1:
            return self.automaton.move(readings, kinds[0]).target
        branches: list[Branch] = []
        for kind in kinds:
            branches += self.automaton.move(readings, kind).target.branches
        return self.automaton.readings(tuple(dict.fromkeys(branches)))

    def ends(self, readings: Readings, rule: object, kinds: tuple[str, ...]) -> bool:
        """Whether the rule can end here, and some caller go on with the token."""
        follow = follow_of(rule, self.start)
        return any(
            kind in follow and self.automaton.move(readings, kind, may_end=True).end
            for kind in kinds
        )


def covers(wide: Readings, narrow: Readings) -> bool:
    return set(wide.branches).issuperset(narrow.branches)


@cache
def forks_named(name: str, start: object) -> list[tuple[object, RulePoint]]:
    """The rule and the point of an Attempt. That of an operator may be in several rules."""
    return [
        (rule, point)
        for rule in users_from(start)[name]
        for point in points_of(rule)
        if point.attempt == name
    ]


@cache
def follow_of(rule: object, start: object) -> set[str]:
    """The kinds of token that can come after a rule."""
    follow: set[Any] = set()
    ending = [rule]  # the rules that can end where this one does
    for callee in ending:
        if callee == start:
            follow.add("EOF")
        for user in users_from(start)[callee]:
            for point in points_of(user):
                if point.rule == callee:
                    first = point.after[0].first()
                    follow |= first
                    if None in first and user not in ending:
                        ending.append(user)
    return follow - {None}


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

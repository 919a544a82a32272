"""Deferred actions, for one that matches nothing just before a left-recursive call."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, cast

from ..reading.listed import Parser
from .whole import ResultT
from .whole import run_rule as schedule_actions


def run_rule(p: Parser, start: Callable[[Parser], ResultT]) -> ResultT:
    """Read the text, and only then run the actions."""
    p.agenda = Agenda()
    value = schedule_actions(p, start)
    return p.agenda.run(value)


class Deferred:
    """Stands for an action's value until the action has run."""

    def __init__(self, action: Callable[..., Any], args: tuple[Any, ...]) -> None:
        self.action = action
        self.args = args
        self.value: Any = None


class Agenda:
    """Holds actions back until the text is read, as their order is known only then."""

    def __init__(self) -> None:
        self.actions: list[Deferred] = []
        self.cursor: int | None = None

    def mark(self) -> int:
        return len(self.actions)

    def rewind(self, mark: int) -> None:
        """The actions deferred from now on belong before those since `mark`."""
        self.cursor = mark

    def resume(self) -> None:
        self.cursor = None

    def defer(self, action: Callable[..., ResultT], *args: Any) -> ResultT:
        """What this gives only stands for the value, until `run` replaces it."""
        deferred = Deferred(action, args)
        if self.cursor is None:
            self.actions.append(deferred)
        else:
            self.actions.insert(self.cursor, deferred)
            self.cursor += 1
        return cast(ResultT, deferred)

    def run(self, value: ResultT) -> ResultT:
        for deferred in self.actions:
            deferred.value = deferred.action(*with_values(deferred.args))
        return cast(ResultT, with_values(value))


def with_values(root: Any) -> Any:
    """Replace each Deferred in a value with what its action gave."""
    holders: list[Any] = []

    def fill(value: Any) -> Any:
        if isinstance(value, Deferred):
            return value.value
        if isinstance(value, tuple):
            return tuple(map(fill, value))
        holders.append(value)
        return value

    root = fill(root)
    for holder in holders:
        fill_parts(holder, fill)
    return root


def fill_parts(holder: object, fill: Callable[[Any], Any]) -> None:
    if isinstance(holder, list):
        holder[:] = map(fill, holder)

"""Stacks of symbols that share their lower parts, so that a search can keep them all."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from .productions import END, Body, Symbol


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Stack:
    """The end of input lies at the bottom, and has nothing `below` it."""

    top: Symbol = END
    below: Stack | None = None

    def __iter__(self) -> Iterator[Symbol]:
        """From the top, less the end marker."""
        stack = self
        while stack.below:
            yield stack.top
            stack = stack.below


class Stacks:
    """Equal stacks made here are one object, and so compare in constant time."""

    def __init__(self) -> None:
        self.bottom = Stack()
        self._made: dict[tuple[Symbol, Stack], Stack] = {}

    def push(self, body: Body, stack: Stack) -> Stack:
        for symbol in reversed(body):
            stack = self._made.setdefault((symbol, stack), Stack(symbol, stack))
        return stack

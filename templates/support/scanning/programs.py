"""Matches the tokens that no regex can stand for, such as nested comments."""

from __future__ import annotations

from typing import NamedTuple

from ..tables import TOKEN_PROGRAMS
from .longest_match import compiled
from .longest_match import match_end as pattern_end
from .token_sets import Candidate
from .token_sets import beaten_by as beaten_by_others


def beaten_by(candidate: Candidate) -> set[str]:
    """A token's program is always run, as its pattern is only its start."""
    if candidate.kind in TOKEN_PROGRAMS:
        return {candidate.kind}
    return beaten_by_others(candidate)


def match_end(kind: str, text: str, start: int) -> int:
    """As `pattern_end`, but a token that has a program is matched by that."""
    if kind in TOKEN_PROGRAMS:
        return TokenMatcher(TOKEN_PROGRAMS[kind], text).longest_match(start)
    return pattern_end(kind, text, start)


class MatchTask(NamedTuple):
    """An instruction to run at a position, within the call that `frame` numbers."""

    instruction: int
    position: int
    frame: int


class TokenMatcher:
    """Runs a token's program, depth first and with a memo.

    "match" goes on to the next instruction. "call" runs the next and comes back to the
    other, at a "return". "first" and "longest" try the next and then the other: once
    the token has matched, "first" drops its other branch and "longest" still tries it.
    """

    def __init__(self, program: list[tuple[str, str, int, int]], text: str) -> None:
        self.program = program
        self.text = text
        self.end = -1
        # Each task comes with the operation that left it. A fork is left as "tried".
        self.stack: list[tuple[str, MatchTask]] = []
        self.postponed: list[tuple[str, MatchTask]] = []
        self.succeeded: dict[MatchTask, bool] = {}
        self.callers = [
            (0, 0)
        ]  # for each frame, the instruction and frame to go back to
        self.frames: dict[tuple[int, int], int] = {}
        # A fork that met no "return" fails whoever called it, so it is never repeated.
        self.returns = 0
        self.returns_before: dict[tuple[int, int], int] = {}

    def longest_match(self, start: int) -> int:
        """Where the token ends, or -1."""
        self.postponed.append(("longest", MatchTask(0, start, 0)))
        while self.stack or self.postponed:
            reason, task = (self.stack or self.postponed).pop()
            if reason != "tried":
                self.run(*task)
        return self.end

    def run(self, instruction: int, position: int, frame: int) -> None:
        operation, pattern, after, other = self.program[instruction]
        if pattern:
            match = compiled(pattern).match(self.text, position)
            if not match:
                return
            position = match.end()
        if operation == "match":
            self.stack.append(("first", MatchTask(after, position, frame)))
        elif operation == "call":
            if (other, frame) not in self.frames:
                self.frames[other, frame] = len(self.callers)
                self.callers.append((other, frame))
            inner = self.frames[other, frame]
            self.stack.append(("first", MatchTask(after, position, inner)))
        elif operation == "return" and frame:
            self.returns += 1
            after, outer = self.callers[frame]
            self.stack.append(("first", MatchTask(after, position, outer)))
        elif operation == "return":
            self.accept(position)
        else:
            self.fork(MatchTask(instruction, position, frame))

    def fork(self, task: MatchTask) -> None:
        instruction, position, frame = task
        if self.succeeded.get(task):
            self.accept(position)
        elif self.returns_before.get((instruction, position)) == self.returns:
            return
        elif task in self.succeeded:
            self.returns += 1
        else:
            operation, _, after, other = self.program[instruction]
            self.succeeded[task] = False
            self.returns_before[instruction, position] = self.returns
            self.stack.append(("tried", task))
            self.stack.append((operation, MatchTask(other, position, frame)))
            self.stack.append(("first", MatchTask(after, position, frame)))

    def accept(self, position: int) -> None:
        self.returns += 1
        self.end = max(self.end, position)
        for reason, task in self.stack:
            if reason == "tried":
                self.succeeded[task] = True
            elif reason == "longest":
                self.postponed.append((reason, task))
        self.stack.clear()

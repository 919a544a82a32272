"""Matches the tokens that no regex can stand for, such as nested comments."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from ..errors.source import text_key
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
        dead_ends = dead_ends_in(kind, text_key(text))
        return TokenMatcher(TOKEN_PROGRAMS[kind], text, dead_ends).longest_match(start)
    return pattern_end(kind, text, start)


class DeadEnd(NamedTuple):
    """From some fork, no way through a program leaves more than this number of calls,
    if they all `return_to` that instruction.
    """

    calls: int
    return_to: int


@lru_cache(maxsize=8)
def dead_ends_in(kind: str, key: object) -> dict[tuple[int, int], DeadEnd]:
    """By instruction and position. They hold for every attempt at the token in a text."""
    return {}


class CallFrame(NamedTuple):
    """A call in a program. The innermost `alike` calls all `return_to` one instruction."""

    return_to: int
    outer: int
    depth: int
    alike: int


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

    # In place of a depth. A fork that comes back to itself, having read nothing, is unknown.
    MATCHED = -1
    UNKNOWN = -2

    def __init__(
        self,
        program: list[tuple[str, str, int, int]],
        text: str,
        dead_ends: dict[tuple[int, int], DeadEnd],
    ) -> None:
        self.program = program
        self.text = text
        self.dead_ends = dead_ends
        self.end = -1
        # Each task comes with the operation that left it. A fork is left as "tried".
        self.stack: list[tuple[str, MatchTask]] = []
        self.postponed: list[tuple[str, MatchTask]] = []
        self.frames = [CallFrame(0, 0, 0, 0)]
        self.frame_numbers: dict[tuple[int, int], int] = {}
        # For each fork that was tried, the least depth of calls that it came back to.
        # `lowest` has the same so far for the forks on the stack.
        self.tried: dict[MatchTask, int] = {}
        self.lowest = [0]

    def longest_match(self, start: int) -> int:
        """Where the token ends, or -1."""
        self.postponed.append(("longest", MatchTask(0, start, 0)))
        while self.stack or self.postponed:
            reason, task = (self.stack or self.postponed).pop()
            if reason == "tried":
                self.give_up(task)
            else:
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
            inner = self.frame_inside(frame, other)
            self.stack.append(("first", MatchTask(after, position, inner)))
        elif operation == "return" and frame:
            call = self.frames[frame]
            self.come_back_to(call.depth - 1)
            self.stack.append(
                ("first", MatchTask(call.return_to, position, call.outer))
            )
        elif operation == "return":
            self.accept(position)
        else:
            self.fork(MatchTask(instruction, position, frame))

    def frame_inside(self, frame: int, return_to: int) -> int:
        if (frame, return_to) not in self.frame_numbers:
            outer = self.frames[frame]
            alike = outer.alike + 1 if outer.return_to == return_to else 1
            self.frame_numbers[frame, return_to] = len(self.frames)
            self.frames.append(CallFrame(return_to, frame, outer.depth + 1, alike))
        return self.frame_numbers[frame, return_to]

    def fork(self, task: MatchTask) -> None:
        instruction, position, frame = task
        call = self.frames[frame]
        dead_end = self.dead_ends.get((instruction, position))
        if self.tried.get(task) == self.MATCHED:
            self.accept(position)
        elif dead_end and (
            dead_end.calls == 0
            or (dead_end.return_to == call.return_to and dead_end.calls <= call.alike)
        ):
            self.come_back_to(call.depth - dead_end.calls)
        elif task in self.tried:
            self.come_back_to(self.tried[task])
        else:
            operation, _, after, other = self.program[instruction]
            self.tried[task] = self.UNKNOWN
            self.lowest.append(call.depth)
            self.stack.append(("tried", task))
            self.stack.append((operation, MatchTask(other, position, frame)))
            self.stack.append(("first", MatchTask(after, position, frame)))

    def come_back_to(self, depth: int) -> None:
        self.lowest[-1] = min(self.lowest[-1], depth)

    def give_up(self, task: MatchTask) -> None:
        """No way from this fork matches, nor will one at a greater depth of such calls."""
        call = self.frames[task.frame]
        self.tried[task] = lowest = self.lowest.pop()
        self.come_back_to(lowest)
        if call.depth - lowest <= call.alike:
            dead_end = DeadEnd(call.depth - lowest, call.return_to)
            self.dead_ends[task.instruction, task.position] = dead_end

    def accept(self, position: int) -> None:
        self.end = max(self.end, position)
        for reason, task in self.stack:
            if reason == "tried":
                self.tried[task] = self.MATCHED
            elif reason == "longest":
                self.postponed.append((reason, task))
        self.stack.clear()
        self.lowest = [0]

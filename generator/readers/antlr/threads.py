"""A lexer rule as ANTLR runs it: all the ways through it at once, in order."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from ...grammar import model
from ...grammar.model import Expr, Regex, TokenRef
from ...graphs import reachable
from ...regex.automata import ACCEPT, Automaton, State, split
from ...regex.determinising import determinise
from ...regex.patterns import (
    NOTHING,
    Branches,
    Loop,
    Pattern,
    Series,
    not_empty,
)
from ...regex.writer import write_regex
from ...scanning.longest import MAX_NEEDED_SIZE
from ...scanning.translation import MAX_DEPTH, read_regex
from ...source import Position
from .characters import as_regex

_MAX_SIZE = 5_000  # of a rule with its fragments written out


class TooLarge(Exception):
    pass


def parts_of(name: str, fragments: Mapping[str, Expr]) -> Iterator[Expr]:
    """Those of a rule, and of all the rules that it uses."""

    def own_parts(name: str) -> Iterator[Expr]:
        return model.walk(fragments[name]) if name in fragments else iter(())

    def uses(name: str) -> list[str]:
        return [part.name for part in own_parts(name) if isinstance(part, TokenRef)]

    for used in reachable([name], uses):
        yield from own_parts(used)


class Unfolder:
    """Makes a pattern with every choice as it is written, and `ordered` as descant has it.

    Recursion is followed for one level.
    """

    def __init__(self, fragments: Mapping[str, Expr]) -> None:
        self.fragments = fragments
        self.is_recursive = False
        self.size = 0
        self.depth = 0

    def unfold(self, expr: Expr, callers: tuple[str, ...], in_lazy: bool) -> Pattern:
        self.size += 1
        self.depth += 1
        if self.size > _MAX_SIZE or self.depth > MAX_DEPTH:
            raise TooLarge
        if isinstance(expr, TokenRef):
            pattern = self.use(expr.name, callers, in_lazy)
        else:
            in_lazy |= isinstance(expr, model.Repeat | model.Option) and expr.lazy
            parts = [self.unfold(e, callers, in_lazy) for e in model.children(expr)]
            pattern = _combined(expr, parts, in_lazy)
        self.depth -= 1
        return pattern

    def use(self, name: str, callers: tuple[str, ...], in_lazy: bool) -> Pattern:
        if name in callers:
            self.is_recursive = True
            in_lazy = False
        if callers.count(name) > 1 or name not in self.fragments:
            return NOTHING
        return self.unfold(self.fragments[name], (*callers, name), in_lazy)


def _combined(expr: Expr, parts: list[Pattern], ordered: bool) -> Pattern:
    match expr:
        case model.Literal():
            return read_regex(as_regex(expr).source, "")[0]
        case Regex(source, flags):
            return read_regex(source, flags)[0]
        case model.Choice():
            return Branches(tuple(parts), ordered)
        case model.Option(_, lazy):
            return Loop(parts[0], 0, 1, ordered, lazy)
        case model.Repeat(_, at_least_one, lazy=lazy):
            return Loop(parts[0], int(at_least_one), None, ordered, lazy)
    return Series(tuple(parts))


@dataclass
class Threads(Automaton):
    """ANTLR's reading. In a state, a thread is twice the index of its node, plus 1 once it
    has come to a non-greedy operator. A thread that waits for EOF stays in its state.

    With `at_end`, a state accepts if the rule matches where the text ends there.
    """

    at_end: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self.start = self.closure([2 * self.entry])

    def targets(self, thread: int) -> list[int]:
        index, mark = divmod(thread, 2)
        node = self.nodes[index]
        if isinstance(node.choice, Loop) and node.choice.lazy:
            mark = 1
        return [ACCEPT if to == ACCEPT else 2 * to + mark for to in node.targets]

    def closure(self, roots: Iterable[int]) -> State:
        found: list[int] = []
        seen: set[int] = set()
        pending = list(roots)[::-1]
        while pending:
            thread = pending.pop()
            is_given_up = thread % 2 and ACCEPT in seen
            if thread in seen or is_given_up:
                continue
            seen.add(thread)
            if self.nodes[thread // 2].choice:
                pending += reversed(self.targets(thread))
            else:
                found.append(thread)
        if self.at_end:
            found = [thread for thread in found if thread != ACCEPT]
            if self.accepts_with_eof(found):
                found.append(ACCEPT)
        return tuple(found)

    def accepts_with_eof(self, state: Iterable[int]) -> bool:
        waiting = [thread for thread in state if thread != ACCEPT]
        return ACCEPT in reachable(waiting, self.without_reading)

    def without_reading(self, thread: int) -> list[int]:
        return self.targets(thread) if self.nodes[thread // 2].mask is None else []

    def moves(self, state: State) -> list[tuple[int, State]]:
        if state not in self._moves:
            steps = [(self.nodes[t // 2].mask, self.targets(t)) for t in state]
            masks: dict[State, int] = {}
            for mask, targets in split((mask, to[0]) for mask, to in steps if mask):
                target = self.closure(targets)
                masks[target] = masks.get(target, 0) | mask
            self._moves[state] = [(mask, target) for target, mask in masks.items()]
        return self._moves[state]

    def regex(self, at: Position) -> Regex | None:
        """For the matches that need no EOF. None if it would be too large."""
        pattern = determinise(self, MAX_NEEDED_SIZE)
        if pattern is None:
            return None
        return Regex(write_regex(not_empty(pattern)), position=at)

    def regex_at_end(self, at: Position) -> Regex | None:
        """For the matches that read EOF."""
        regex = Threads(self.pattern, self.alphabet, at_end=True).regex(at)
        return regex and Regex(rf"(?:{regex.source})\Z", position=at)

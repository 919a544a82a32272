"""Gives a lexer rule with a non-greedy loop the matches that it has in ANTLR.

ANTLR follows all the ways through a rule at once, in order. When one of them matches, the
later ones that have come to a non-greedy operator are given up. To descant, only the
operator itself and the choices inside it are ordered. That is mostly the same, but not in
`'/**/' | '/*' .*? '*/'`. Such a rule is rewritten as a regex of ANTLR's matches.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations

from ...diagnostics import Diagnostic, warning
from ...grammar import model
from ...grammar.model import Expr, Regex, TokenDef, TokenRef
from ...grammar.notation import quote
from ...graphs import reachable
from ...regex.automata import ACCEPT, BUDGET, Automaton, State, split
from ...regex.charsets import CharPartition, intersection
from ...regex.determinising import determinise
from ...regex.patterns import (
    NOTHING,
    Branches,
    Loop,
    Pattern,
    Series,
    char_sets,
    not_empty,
)
from ...regex.writer import write_regex
from ...scanning.longest import MAX_NEEDED_SIZE
from ...scanning.translation import MAX_DEPTH, read_regex
from .characters import as_regex
from .patterns import either

_MAX_SIZE = 5_000  # of a rule with its fragments written out
_MAX_EXAMPLE = 40
_VISIBLE = (ord(" "), ord("~") + 1)


def as_in_antlr(
    token: TokenDef, fragments: Mapping[str, Expr], found: list[Diagnostic]
) -> Expr | None:
    """Another pattern for the token, if it needs one. Warns if there is none."""
    if token.pattern is None or not _has_lazy_part(token.name, fragments):
        return None
    unfolder = _Unfolder(fragments)
    try:
        pattern = unfolder.unfold(token.pattern, (token.name,), in_lazy=False)
    except _TooLarge:
        message = f"{token.name} is too large to check that it matches as in ANTLR"
    else:
        threads = _Threads(pattern, CharPartition(char_sets(pattern)))
        if not threads.may_differ_from_descant():
            return None
        if not unfolder.is_recursive and (regexes := _as_regexes(threads, token)):
            return regexes
        difference = _find_difference(threads)
        if difference is None:
            return None
        text, in_antlr, in_descant = difference
        message = (
            f"of {quote(text)}, {token.name} matches {quote(text[:in_descant])},"
            f" and in ANTLR {quote(text[:in_antlr])}"
        )
    remedy = "write its non-greedy loop as a greedy one, over what may come inside it"
    found.append(warning("non-greedy-order", message, token.position, remedy))
    return None


class _TooLarge(Exception):
    pass


def _has_lazy_part(name: str, fragments: Mapping[str, Expr]) -> bool:
    def parts(name: str) -> Iterator[Expr]:
        return model.walk(fragments[name]) if name in fragments else iter(())

    def uses(name: str) -> list[str]:
        return [part.name for part in parts(name) if isinstance(part, TokenRef)]

    return any(
        isinstance(part, model.Repeat | model.Option) and part.lazy
        for used in reachable([name], uses)
        for part in parts(used)
    )


class _Unfolder:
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
            raise _TooLarge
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
class _Threads(Automaton):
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
            if ACCEPT in reachable(found, self.without_reading):
                found.append(ACCEPT)
        return tuple(found)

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

    def may_differ_from_descant(self) -> bool:
        """Whether, when a branch of a choice matches, only one of the two tools would
        give up a later branch that could still go on.
        """
        pairs = [
            (choice.ordered, self.closure([first]), self.closure([second]))
            for thread in reachable([2 * self.entry], self.targets)
            if (choice := self.nodes[thread // 2].choice)
            for first, second in combinations(self.targets(thread), 2)
        ]
        seen = set(pairs)
        for ordered, first, second in pairs:
            going_on = [thread for thread in second if self.nodes[thread // 2].mask]
            if ACCEPT in first and any(thread % 2 != ordered for thread in going_on):
                return True
            for mask, after_first in self.moves(first):
                for other_mask, after_second in self.moves(second):
                    pair = ordered, after_first, after_second
                    if mask & other_mask and pair not in seen:
                        seen.add(pair)
                        pairs.append(pair)
            if len(pairs) > BUDGET:
                return True
        return False


def _as_regexes(threads: _Threads, token: TokenDef) -> Expr | None:
    """One for the matches, and if the rule has EOF, one for those that need it."""
    readings = [threads]
    if not threads.exact:
        readings.append(_Threads(threads.pattern, threads.alphabet, at_end=True))
    options: list[Expr] = []
    for reading in readings:
        pattern = determinise(reading, MAX_NEEDED_SIZE)
        if pattern is None:
            return None
        source = write_regex(not_empty(pattern))
        if reading.at_end:
            source = rf"(?:{source})\Z"
        options.append(Regex(source, position=token.position))
    return either(options, token.position)


def _find_difference(threads: _Threads) -> tuple[str, int, int] | None:
    """A short text, and where the matches of ANTLR and of descant end in it."""
    alphabet = threads.alphabet
    every_way = Automaton(threads.pattern, alphabet, longest=True)
    texts = [("", every_way.start, threads.start, 0)]
    seen = set()
    for text, ways, state, in_antlr in texts:
        if ACCEPT in state:
            in_antlr = len(text)
        if ACCEPT in ways:
            in_descant = _end_in_descant(threads, text)
            if in_descant != in_antlr:
                return text, in_antlr, in_descant
        if (ways, state) in seen or len(texts) > BUDGET or len(text) > _MAX_EXAMPLE:
            continue
        seen.add((ways, state))
        for mask, next_ways in every_way.moves(ways):
            moves = [*threads.moves(state), (~threads.reads(state), ())]
            for other_mask, next_state in moves:
                if chars := alphabet.chars(mask & other_mask):
                    char = chr((intersection(chars, _VISIBLE) or chars)[0])
                    texts.append((text + char, next_ways, next_state, in_antlr))
    return None


def _end_in_descant(automaton: Automaton, text: str) -> int:
    """Where the match ends, or 0, in a text that goes on with what no token can read."""
    masks = [*(automaton.alphabet.mask_of(ord(char)) for char in text), 0]
    ends: dict[tuple[int, int], int] = {}
    pending = [(automaton.entry, 0)]
    started = set()
    while pending:
        index, position = place = pending[-1]
        node = automaton.nodes[index]
        following = [(to, position) for to in node.targets if node.choice]
        if node.mask and node.mask & masks[position]:
            following = [(node.targets[0], position + 1)]
        if place not in started:
            started.add(place)
            pending += [other for other in following if other not in started]
            continue
        matches = [ends[other] for other in following if ends.get(other)]
        if node.choice and node.choice.ordered:
            matches = matches[:1]
        ends.setdefault(
            pending.pop(), position if index == ACCEPT else max(matches, default=0)
        )
    return ends[automaton.entry, 0]

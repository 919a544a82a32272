"""Gives a lexer rule with a non-greedy loop the matches that it has in ANTLR.

ANTLR follows all the ways through a rule at once, in order. When one of them matches, the
later ones that have come to a non-greedy operator are given up. To descant, only the
operator itself and the choices inside it are ordered. That is mostly the same, but not in
`'/**/' | '/*' .*? '*/'`. Such a rule is rewritten as a regex of ANTLR's matches.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from itertools import combinations

from ...diagnostics import Diagnostic, warning
from ...grammar import model
from ...grammar.model import Expr, TokenDef
from ...grammar.notation import quote
from ...graphs import reachable
from ...regex.automata import ACCEPT, BUDGET, Automaton, State
from ...regex.charsets import CharPartition, intersection
from ...regex.patterns import (
    char_sets,
)
from .patterns import either
from .threads import Threads, TooLarge, Unfolder, parts_of

_MAX_EXAMPLE = 40
_VISITS = 20
_VISIBLE = (ord(" "), ord("~") + 1)


def as_in_antlr(
    token: TokenDef, fragments: Mapping[str, Expr], found: list[Diagnostic]
) -> Expr | None:
    """Another pattern for the token, if it needs one. Warns if there is none."""
    if token.pattern is None or not any(map(_is_lazy, parts_of(token.name, fragments))):
        return None
    unfolder = Unfolder(fragments)
    try:
        pattern = unfolder.unfold(token.pattern, (token.name,), in_lazy=False)
    except TooLarge:
        message = f"{token.name} is too large to check that it matches as in ANTLR"
    else:
        threads = Threads(pattern, CharPartition(char_sets(pattern)))
        if not _may_differ(threads):
            return None
        if not unfolder.is_recursive and (regexes := _as_regexes(threads, token)):
            return regexes
        # First far, and then wide.
        difference = _find_difference(threads, 1) or _find_difference(threads, _VISITS)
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


def _is_lazy(expr: Expr) -> bool:
    return isinstance(expr, model.Repeat | model.Option) and expr.lazy


def _may_differ(threads: Threads) -> bool:
    """Whether, when a branch of a choice matches, only one of the two tools would
    give up a later branch that could still go on.
    """
    pairs = [
        (choice.ordered, threads.closure([first]), threads.closure([second]))
        for thread in reachable([2 * threads.entry], threads.targets)
        if (choice := threads.nodes[thread // 2].choice)
        for first, second in combinations(threads.targets(thread), 2)
    ]
    seen = set(pairs)
    for ordered, first, second in pairs:
        going_on = [thread for thread in second if threads.nodes[thread // 2].mask]
        if ACCEPT in first and any(thread % 2 != ordered for thread in going_on):
            return True
        for mask, after_first in threads.moves(first):
            for other_mask, after_second in threads.moves(second):
                pair = ordered, after_first, after_second
                if mask & other_mask and pair not in seen:
                    seen.add(pair)
                    pairs.append(pair)
        if len(pairs) > BUDGET:
            return True
    return False


def _as_regexes(threads: Threads, token: TokenDef) -> Expr | None:
    """One for the matches, and if the rule has EOF, one for those that need it."""
    regexes = [threads.regex(token.position)]
    if not threads.exact:
        regexes.append(threads.regex_at_end(token.position))
    return either([r for r in regexes if r], token.position) if all(regexes) else None


def _find_difference(threads: Threads, visits: int) -> tuple[str, int, int] | None:
    """A short text, and where the matches of ANTLR and of descant end in it.

    Texts that lead to the same states can still differ for descant, so each pair of states
    is followed up for as many texts as `visits` says.
    """
    alphabet = threads.alphabet
    every_way = Automaton(threads.pattern, alphabet, longest=True)
    texts = [("", every_way.start, threads.start, 0)]
    seen: Counter[tuple[State, State]] = Counter()
    for text, ways, state, in_antlr in texts:
        if ACCEPT in state:
            in_antlr = len(text)
        if ACCEPT in ways:
            in_descant = _end_in_descant(threads, text)
            end = len(text) if threads.accepts_with_eof(state) else in_antlr
            if in_descant != end:
                return text, end, in_descant
        seen[ways, state] += 1
        if (
            seen[ways, state] > visits
            or len(texts) > BUDGET
            or len(text) > _MAX_EXAMPLE
        ):
            continue
        for mask, next_ways in every_way.moves(ways):
            moves = [*threads.moves(state), (~threads.reads(state), ())]
            for other_mask, next_state in moves:
                if chars := alphabet.chars(mask & other_mask):
                    char = chr((intersection(chars, _VISIBLE) or chars)[0])
                    texts.append((text + char, next_ways, next_state, in_antlr))
    return None


def _end_in_descant(automaton: Automaton, text: str) -> int:
    """Where the match ends, or 0, if this is the whole text."""
    masks = [*(automaton.alphabet.mask_of(ord(char)) for char in text), 0]
    ends: dict[tuple[int, int], int] = {}
    pending = [(automaton.entry, 0)]
    started = set()
    while pending:
        index, position = place = pending[-1]
        node = automaton.nodes[index]
        is_eof = node.mask is None and position == len(text)
        following = [(to, position) for to in node.targets if node.choice or is_eof]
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

"""Finds the cheapest way to get one token's longest match, in time that isn't exponential.

In order of preference: its own regex with the options sorted, a regex made from its
automaton, and a program for the run-time matcher.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..graphs import topological_order
from ..regex.automata import (
    ACCEPT,
    MAX_WORK,
    Automaton,
    contest,
    cuts_short,
    is_exponential,
    overlapping,
)
from ..regex.charsets import BEYOND_ASCII, CharPartition, union
from ..regex.determinising import determinise
from ..regex.factoring import factor_prefixes
from ..regex.patterns import (
    EMPTY,
    Branches,
    Chars,
    Loop,
    Pattern,
    Sealed,
    TokenCall,
    branches,
    has_longest_match_choice,
    has_ordered_choice,
    loop,
    rebuild,
    series,
    walk,
)
from ..regex.writer import unroll
from .plan import Step
from .programs import program

MAX_NEEDED_SIZE = 1_000  # of a determinised regex that spares us the run-time matcher
MAX_OPTIONAL_SIZE = 100  # of one that only saves memory


@dataclass(frozen=True)
class Matcher:
    """With `steps`, `pattern` only tests how the token starts."""

    pattern: Pattern
    automaton: Automaton
    steps: list[Step] | None = None


def matcher_for(
    pattern: Pattern, alphabet: CharPartition, recursive: Mapping[str, Pattern]
) -> Matcher:
    if not any(isinstance(part, TokenCall) for part in walk(pattern)):
        if found := _as_factored_regex(pattern, alphabet):
            return found
        pattern = _sort_options(pattern, alphabet)
        if found := _as_regex(pattern, alphabet):
            return found
    automaton = Automaton(pattern, alphabet, recursive, longest=True)
    if has_ordered_choice(pattern):
        automaton.exact = False
    return Matcher(_opening(automaton), automaton, program(pattern, recursive))


def _as_factored_regex(pattern: Pattern, alphabet: CharPartition) -> Matcher | None:
    """With common prefixes read once, unless `re` would then miss the longest match."""
    if not has_longest_match_choice(pattern):
        return None
    factored = factor_prefixes(pattern)
    if factored.size >= pattern.size:
        return None
    factored = _sort_options(factored, alphabet)
    found = _as_regex(factored, alphabet)
    return found if found and found.pattern is factored else None


def _as_regex(pattern: Pattern, alphabet: CharPartition) -> Matcher | None:
    automaton = Automaton(pattern, alphabet)
    if not any(node.choice for node in automaton.nodes):
        return Matcher(pattern, automaton)
    better = None
    if any(
        node.choice and not node.choice.ordered and cuts_short(automaton, node)
        for node in automaton.nodes
    ):
        if automaton.exact and not _order_matters(automaton):
            longest = Automaton(pattern, alphabet, longest=True)
            better = determinise(longest, MAX_NEEDED_SIZE)
    elif not isinstance(pattern, Sealed) and is_exponential(automaton):
        if automaton.exact:
            better = determinise(automaton, MAX_NEEDED_SIZE)
    else:
        if automaton.exact and _is_heavy(pattern):
            better = determinise(automaton, MAX_OPTIONAL_SIZE)
        if better is None:
            return Matcher(pattern, automaton)
    return None if better is None else Matcher(better, Automaton(better, alphabet))


def _order_matters(automaton: Automaton) -> bool:
    """Whether an ordered choice may pass over a longer match."""
    longest = Automaton(automaton.pattern, automaton.alphabet, longest=True)
    return any(
        node.choice and node.choice.ordered and cuts_short(longest, node)
        for node in longest.nodes
    )


def _is_heavy(pattern: Pattern) -> bool:
    """Whether `re` would keep a record for each ordinary character of a long token."""
    return any(
        isinstance(part, Loop)
        and part.most is None
        and isinstance(part.item, Branches)
        and any(isinstance(option, Chars) for option in part.item.items)
        for part in walk(unroll(pattern))
    )


def _sort_options(pattern: Pattern, alphabet: CharPartition) -> Pattern:
    """Where the order is ours to choose, put each option before those it can outlast."""
    if not has_longest_match_choice(pattern):
        return pattern
    match pattern := rebuild(pattern, lambda part: _sort_options(part, alphabet)):
        case Loop(item, least, None, ordered=False):
            return loop(_once(item), least, None, ordered=False)
        case Branches(items, ordered=False):
            rough = sorted(items, key=lambda i: (i == EMPTY, not isinstance(i, Chars)))
            merged = branches(dict.fromkeys(rough), ordered=False)
            if not isinstance(merged, Branches):
                return rebuild(merged, lambda part: _sort_options(part, alphabet))
            return branches(_longest_first(merged.items, alphabet), ordered=False)
    return pattern


def _longest_first(
    options: tuple[Pattern, ...], alphabet: CharPartition
) -> list[Pattern]:
    """Only a guess, made without their context, so it may stop when work runs out."""
    automata = [Automaton(option, alphabet) for option in options]
    before: list[set[int]] = [set() for _ in automata]
    for i, j in overlapping([each.opening(each.start) for each in automata]):
        if automata[i].work + automata[j].work < MAX_WORK:
            outcome = contest(automata[i], automata[j])
            if outcome.first_longer:
                before[j].add(i)
            if outcome.second_longer:
                before[i].add(j)
    return [options[index] for index in topological_order(before)]


def _once(item: Pattern) -> Pattern:
    """Inside a loop that takes the longest match, `a+` adds nothing to `a`."""
    match item:
        case Loop(inner, 1, None, ordered=False):
            return inner
        case Branches(items, ordered=False):
            return branches(map(_once, items), ordered=False)
    return item


def _opening(automaton: Automaton) -> Pattern:
    """The first character, and a few more while there is just one way on in ASCII."""
    state = automaton.start
    items: list[Pattern] = []
    while ACCEPT not in state and len(items) < 4:
        chars = automaton.alphabet.chars(automaton.reads(state))
        if chars and chars[-1] > 128:
            # There, what `\w` matches depends on the Python that runs the parser.
            return series(items or [Chars(union(chars, BEYOND_ASCII))])
        items.append(Chars(chars))
        if len(automaton.moves(state)) != 1:
            break
        state = automaton.moves(state)[0][1]
    return series(items)

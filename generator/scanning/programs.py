"""Programs for the run-time matcher, for the tokens that no regex can stand for.

A step first matches its pattern, if it has one. Then "match" goes to `after`; "first"
and "longest" try `after` and `other`; "call" runs `after` and comes back to `other`;
and "return" ends a call, or the token. A program starts at step 0.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import groupby

from ..regex import charsets
from ..regex.automata import is_too_long
from ..regex.charsets import CharSet
from ..regex.patterns import (
    Assertion,
    Branches,
    Chars,
    Loop,
    Pattern,
    Series,
    TokenCall,
    branches,
    first_chars,
    loop,
    may_be_empty,
    series,
    walk,
)
from ..regex.writer import write_regex
from .plan import Step

# The ways in which a match may start, each as the sets of its first two characters at most.
Openings = frozenset[tuple[CharSet, ...]]
ANYHOW: Openings = frozenset({()})


def program(pattern: Pattern, recursive: Mapping[str, Pattern]) -> list[Step]:
    builder = _Builder(recursive)
    entry = builder.entry(pattern)
    return _renumber(builder.steps, entry)


class _Builder:
    """Builds backwards. `follow` holds the openings on which `after` may succeed."""

    def __init__(self, recursive: Mapping[str, Pattern]) -> None:
        self.recursive = recursive
        self.steps = [Step("return", "", 0, 0)]
        self.calls: list[tuple[int, str]] = []

    def entry(self, pattern: Pattern) -> int:
        entries: dict[str, int] = {}
        if isinstance(pattern, TokenCall):
            body = self.recursive[pattern.name]
            first = entries[pattern.name] = self._build(body, 0, ANYHOW)
        else:
            first = self._build(pattern, 0, ANYHOW)
        for index, name in self.calls:
            if name not in entries:
                entries[name] = self._build(self.recursive[name], 0, ANYHOW)
            self.steps[index] = self.steps[index]._replace(after=entries[name])
        return first

    def _add(self, operation: str, pattern: str, after: int, other: int = 0) -> int:
        self.steps.append(Step(operation, pattern, after, other))
        return len(self.steps) - 1

    def _build(self, pattern: Pattern, after: int, follow: Openings) -> int:
        match pattern:
            case Series(items) if not all(map(_is_fixed, items)):
                for fixed, run in groupby(reversed(items), _is_fixed):
                    parts = list(run)
                    if fixed:  # one regex matches them all
                        parts = [series(reversed(parts))]
                    for item in parts:
                        after = self._build(item, after, follow)
                        follow = self._starts(item, follow)
                return after
            case Branches(items, ordered):
                *earlier, entry = (self._build(item, after, follow) for item in items)
                for option in reversed(earlier):
                    entry = self._add(_choice(ordered), "", option, entry)
                return entry
            case Loop() if not is_too_long(pattern):
                return self._build_loop(pattern, after, follow)
            case TokenCall(name):
                self.calls.append((len(self.steps), name))
                return self._add("call", "", 0, after)
        return self._add("match", write_regex(pattern), after)

    def _build_loop(self, repeat: Loop, after: int, follow: Openings) -> int:
        again = self._starts(repeat.item, ANYHOW) | follow
        entry, least = after, repeat.least
        forks = 1 if repeat.most is None else repeat.most - least
        for _ in range(forks):
            fork = self._add("", "", 0)
            body = self._build(
                repeat.item, fork if repeat.most is None else entry, again
            )
            run = self._run(repeat.item, follow) if repeat.most is None else ""
            targets = (after, body) if repeat.lazy else (body, after)
            self.steps[fork] = Step(_choice(repeat.ordered), run, *targets)
            entry = fork
            if repeat.most is None and least:
                entry, least = body, least - 1
        for _ in range(least):
            entry = self._build(repeat.item, entry, again)
        return entry

    def _run(self, item: Pattern, follow: Openings) -> str:
        """A regex for the text on which a loop can do nothing but repeat."""
        plain, stops = [], set(follow)
        options = item.items if isinstance(item, Branches) else (item,)
        for option in options:
            if isinstance(option, Chars) and not option.classes:
                plain.append(option.chars)
            else:
                stops |= self._starts(option, ANYHOW)
        if () in stops or not plain:
            return ""
        ends = [stop[0] for stop in stops if len(stop) == 1]
        end = charsets.union(charsets.complement(charsets.union(*plain)), *ends)
        safe = Chars(charsets.complement(end))
        pairs = [series(map(Chars, stop)) for stop in sorted(stops) if len(stop) == 2]
        if not pairs or not safe.chars:
            return write_regex(loop(safe, 0, None))
        ahead = branches([*pairs, Chars(end), Assertion(r"\Z")], ordered=True)
        return write_regex(
            series([loop(safe, 0, None, lazy=True), Assertion("(?=", ahead)])
        )

    def _starts(self, pattern: Pattern, follow: Openings, calls: int = 3) -> Openings:
        match pattern:
            case Chars(chars, classes=False):
                seconds = [opening[0] if opening else () for opening in follow]
                whole = (chars, charsets.union(*seconds)) if all(seconds) else (chars,)
                return frozenset({whole})
            case Assertion(r"\Z"):
                return frozenset({((),)})
            case TokenCall(name) if calls:
                return self._starts(self.recursive[name], ANYHOW, calls - 1)
            case Branches(items):
                return frozenset().union(
                    *(self._starts(i, follow, calls) for i in items)
                )
            case Series(items):
                for item in reversed(items):
                    follow = self._starts(item, follow, calls)
                return follow
        # What `\w` matches depends on the Python that runs the parser.
        first = first_chars(pattern)
        if any(isinstance(part, Chars) and part.classes for part in walk(pattern)):
            first = charsets.union(first, charsets.BEYOND_ASCII)
        openings: Openings = frozenset({(first,)})
        return openings | follow if may_be_empty(pattern) else openings


def _is_fixed(pattern: Pattern) -> bool:
    return isinstance(pattern, Chars | Assertion)


def _choice(ordered: bool) -> str:
    return "first" if ordered else "longest"


def _renumber(steps: list[Step], entry: int) -> list[Step]:
    """In the order in which they are reached."""
    numbers: dict[int, int] = {}
    pending = [entry]
    while pending:
        if (index := pending.pop()) not in numbers:
            numbers[index] = len(numbers)
            step = steps[index]
            if step.operation != "match":
                pending.append(step.other)
            pending.append(step.after)
    return [
        Step(
            step.operation,
            step.pattern,
            0 if step.operation == "return" else numbers[step.after],
            0 if step.operation in ("match", "return") else numbers[step.other],
        )
        for step in (steps[index] for index in numbers)
    ]

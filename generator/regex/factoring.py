"""Writes once what several options of a pattern share. `re` compiles slowly."""

from __future__ import annotations

from .patterns import (
    EMPTY,
    NOTHING,
    Branches,
    Chars,
    Pattern,
    Series,
    branches,
    loop,
    rebuild,
    series,
)


def factor_prefixes(pattern: Pattern) -> Pattern:
    """`N "px" | N "em"` becomes `N ("px" | "em")`, where the longest match wins.

    Options that only start with the same character stay apart, as words read better so.
    """
    pattern = rebuild(pattern, factor_prefixes)
    if not isinstance(pattern, Branches) or pattern.ordered:
        return pattern
    rests_after: dict[Pattern, list[Pattern]] = {}
    for option in pattern.items:
        items = _items(option)
        if items and not isinstance(items[0], Chars):
            rests_after.setdefault(items[0], []).append(series(items[1:]))
        else:
            rests_after.setdefault(option, []).append(EMPTY)
    options = []
    for first, rests in rests_after.items():
        rest = branches(dict.fromkeys(rests), ordered=False)
        options.append(series([first, factor_prefixes(rest) if rests[1:] else rest]))
    return branches(options, ordered=False)


def factor_suffixes(options: list[Pattern]) -> Pattern:
    """An ordered choice among options that all start with different characters.

    `a X | b X` becomes `(a | b) X`, and `a (X | Y) | X | Y` becomes `a? (X | Y)`.
    """
    options = [option for option in options if option != NOTHING]
    for option in options:
        others = [other for other in options if other is not option]
        if others and option != EMPTY:
            first, *rest = _items(option)
            if rest and series(rest) == _join_equal_ends(others):
                return series([loop(first, 0, 1), *rest])
    return _join_equal_ends(options)


def _join_equal_ends(options: list[Pattern]) -> Pattern:
    by_last: dict[Pattern, list[Pattern]] = {}
    for option in options:
        items = _items(option)
        if len(items) > 1:
            by_last.setdefault(items[-1], []).append(series(items[:-1]))
        else:
            by_last.setdefault(option, []).append(EMPTY)
    factored = []
    for last, fronts in by_last.items():
        fronts.sort(key=lambda front: front == EMPTY)
        front = fronts[0] if len(fronts) == 1 else _join_equal_ends(fronts)
        factored.append(series([front, last]))
    return branches(factored, ordered=True)


def _items(pattern: Pattern) -> tuple[Pattern, ...]:
    return pattern.items if isinstance(pattern, Series) else (pattern,)

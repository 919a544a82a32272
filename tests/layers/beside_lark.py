"""Lark and a generated module under the same names, so that one piece of code runs on both."""

from functools import cache, partial
from types import SimpleNamespace

import lark
from lark import exceptions, indenter, visitors
from lark.tree import Meta

import descant

POSITION = ("start_pos", "line", "column", "end_pos", "end_line", "end_column")


@cache
def both(grammar=None, path=None, start="start", **options):
    """descant's module and Lark's names. `options` are Lark's, and descant's reader's."""
    ours = descant.load(
        path, text=grammar, format="lark", api="lark", start=start, options=options
    )
    build = partial(lark.Lark.open, str(path)) if path else partial(lark.Lark, grammar)
    starts = [start] if isinstance(start, str) else list(start)
    names = vars(indenter) | vars(exceptions) | vars(visitors) | vars(lark)
    names["Meta"] = Meta
    names["Lark_StandAlone"] = partial(
        build, start=starts, **{"parser": "lalr"} | options
    )
    return ours, SimpleNamespace(**names)


def described(value):
    """All that is public of a tree or a token, as plain values."""
    if isinstance(value, list | tuple):
        return [described(part) for part in value]
    if hasattr(value, "children"):
        position = [getattr(value.meta, name, "unset") for name in POSITION]
        return [str(value.data), value.meta.empty, position, described(value.children)]
    if hasattr(value, "start_pos"):
        position = [getattr(value, name) for name in POSITION]
        return [str(value.type), str(value), value.value, position]
    return value


def agreed(sides, scenario):
    """What `scenario(side)` gives, which must be the same on both sides."""
    ours, theirs = map(scenario, sides)
    assert described(ours) == described(theirs)
    return ours

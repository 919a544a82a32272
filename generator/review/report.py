"""A comparison as text for a terminal, or as Markdown for a pull request."""

from __future__ import annotations

import re
from collections.abc import Iterator
from os.path import commonprefix
from typing import NamedTuple

from ..grammar.vocabulary import json_quote
from .comparing import Comparison, Difference, Findings, Verdict

_HEADINGS: dict[Verdict, str] = {
    Verdict.ONLY_OLD: "Only the old grammar accepts",
    Verdict.ONLY_NEW: "Only the new grammar accepts",
    Verdict.OTHER_TREE: "Both accept, with different trees",
}
_TREE_WIDTH = 160
_GUARDS_NOT_RUN = (
    "Guards were not run, as diff runs none of a grammar's Python. A text counts as "
    "accepted if some verdicts of theirs would allow it."
)
_NOT_SEARCHED = (
    "No sentences were tried: they would have to pass through a %filter, and diff runs "
    "none of a grammar's Python."
)


class _Section(NamedTuple):
    """With no `lines` of code, the `heading` is a paragraph."""

    heading: str
    lines: list[str]


def as_text(comparison: Comparison) -> str:
    blocks = []
    for heading, lines in _sections(comparison):
        if lines:
            blocks.append("\n  ".join([f"{heading}:", *lines]))
        else:
            blocks.append(heading)
    return "\n\n".join(blocks) + "\n"


def as_markdown(comparison: Comparison) -> str:
    blocks = ["## Grammar changes"]
    for heading, lines in _sections(comparison):
        heading = re.sub(r"[\\`*_<>\[\]&~|$@#]", r"\\\g<0>", heading)
        if not lines:
            blocks.append(heading)
            continue
        code = "\n".join(lines)
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
        blocks += [f"### {heading}", f"{fence}diff\n{code}\n{fence}"]
    return "\n\n".join(blocks) + "\n"


def _sections(comparison: Comparison) -> Iterator[_Section]:
    lines = []
    for change in comparison.changes:
        lines += [f"{change.subject} {change.name} {change.verb}", *change.lines]
    if lines:
        yield _Section("Definitions", lines)
    else:
        yield _Section("No rule, token, class or directive has changed.", [])
    if not comparison.searches:
        yield _Section(_NOT_SEARCHED, [])
    for search in comparison.searches:
        where = f", from {search.start}" if len(comparison.searches) > 1 else ""
        for verdict, heading in _HEADINGS.items():
            found = [d for d in search.differences if d.verdict == verdict]
            if found:
                yield _Section(
                    heading + where, [line for d in found for line in _example(d)]
                )
        yield _Section(_extent(search, where), [])
    if comparison.guards:
        yield _Section(_GUARDS_NOT_RUN, [])


def _example(difference: Difference) -> list[str]:
    if difference.trees is None:
        return [json_quote(difference.text)]
    old, new = difference.trees
    if max(len(old), len(new)) > _TREE_WIDTH:
        start = max(0, len(commonprefix([old, new])) - 30)
        end = max(0, len(commonprefix([old[start:][::-1], new[start:][::-1]])) - 30)
        front = "..." if start else ""
        back = "..." if end else ""
        old = front + old[start : len(old) - end] + back
        new = front + new[start : len(new) - end] + back
    return [json_quote(difference.text), f"- {old}", f"+ {new}"]


def _extent(search: Findings, where: str) -> str:
    covered = "each sequence of tokens that either grammar derives"
    if search.length is not None:
        covered += f", up to a length of {search.length}"
    tried = "1 text" if search.tried == 1 else f"{search.tried:,} texts"
    extent = f"Searched {tried}{where}"
    if search.length is None or search.length >= 0:
        extent += f", among them one spelling of {covered}"
    if search.differences:
        return f"{extent}. There may be other differences."
    return f"No sentence found that tells the two apart. {extent}. Others may still differ."

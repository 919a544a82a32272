"""A comparison as text for a terminal, or as Markdown for a pull request."""

from __future__ import annotations

import re
from collections.abc import Iterator
from os.path import commonprefix

from ..grammar.vocabulary import quote
from .comparing import Comparison, Difference, Findings, Verdict

_HEADINGS: dict[Verdict, str] = {
    "old": "Only the old grammar accepts",
    "new": "Only the new grammar accepts",
    "tree": "Both accept, with different trees",
}
_TREE_WIDTH = 160

_Section = tuple[
    str, list[str]
]  # a heading and lines of code, or with none, a paragraph


def as_text(comparison: Comparison) -> str:
    blocks = [
        "\n".join([heading + ":" * bool(lines), *(f"  {line}" for line in lines)])
        for heading, lines in _sections(comparison)
    ]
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
        yield "Definitions", lines
    else:
        yield "No rule, token, class or directive has changed.", []
    for search in comparison.searches:
        where = f", from {search.start}" * (len(comparison.searches) > 1)
        for verdict, heading in _HEADINGS.items():
            found = [d for d in search.differences if d.verdict == verdict]
            if found:
                yield heading + where, [line for d in found for line in _example(d)]
        yield _extent(search, where), []


def _example(difference: Difference) -> list[str]:
    if difference.trees is None:
        return [quote(difference.text)]
    old, new = difference.trees
    if max(len(old), len(new)) > _TREE_WIDTH:
        start = max(0, len(commonprefix([old, new])) - 30)
        end = max(0, len(commonprefix([old[start:][::-1], new[start:][::-1]])) - 30)
        old, new = (
            "..." * bool(start) + tree[start : len(tree) - end] + "..." * bool(end)
            for tree in (old, new)
        )
    return [quote(difference.text), f"- {old}", f"+ {new}"]


def _extent(search: Findings, where: str) -> str:
    covered = "each sequence of tokens that either grammar derives"
    if search.length is not None:
        covered += f", up to a length of {search.length}"
    tried = f"{search.tried:,} text{'s' * (search.tried != 1)}"
    extent = f"Searched {tried}{where}"
    if search.length is None or search.length >= 0:
        extent += f", among them one spelling of {covered}"
    if search.differences:
        return f"{extent}. There may be other differences."
    return f"No sentence found that tells the two apart. {extent}. Others may still differ."

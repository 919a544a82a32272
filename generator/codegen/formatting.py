"""black, a definition at a time.

black formats twice whatever it changes, so the many definitions that it leaves as they
are cost half as much apart as they would in one piece.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

from ..grammar.python_text import pieces

_SWITCH = re.compile(
    r"# ?(?:fmt: ?(?:(?P<off>off)|on)|yapf: (?:(?P<disable>disable)|enable))\s*"
)


def formatted(text: str, line_length: int, blocks: Iterable[str] = ()) -> str:
    """`blocks` are the stretches of the text that the grammar's author wrote."""
    for block in blocks:
        text = text.replace(
            f"\n{block}\n\n", f"\n{_protected(block, line_length)}\n\n", 1
        )
    lines = text.split("\n")
    cuts = [0, *_definition_starts(text, lines), len(lines)]
    parts = ("\n".join(lines[start:end]) + "\n" for start, end in pairwise(cuts))
    return "\n\n".join(_black(part, line_length) for part in parts)


def _definition_starts(text: str, lines: list[str]) -> list[int]:
    """The lines above which black always leaves two blank ones."""
    found = []
    unformatted = _unformatted(text)
    for before, node in pairwise(ast.parse(text).body):
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.decorator_list:
            end = before.end_lineno or before.lineno
            gap = lines[end : node.lineno - 1]
            if gap and not "".join(gap).strip() and not lines[end - 1].endswith("..."):
                found.append(node.lineno - 1)
    return [line for line in found if not any(line in span for span in unformatted)]


def _unformatted(text: str) -> list[range]:
    """The lines from each `# fmt: off` at the top level to its `# fmt: on`, or to the end."""
    spans = []
    start = None
    for piece in pieces(text):
        switch = _SWITCH.fullmatch(piece[0])
        if not switch or text[piece.start() - 1 : piece.start()] not in ("", "\n"):
            continue
        line = text.count("\n", 0, piece.start())
        is_off = switch["off"] or switch["disable"]
        if is_off and start is None:
            start = line
        elif not is_off and start is not None:
            spans.append(range(start, line))
            start = None
    if start is not None:
        spans.append(range(start, text.count("\n") + 1))
    return spans


def _protected(block: str, line_length: int) -> str:
    """With the comments that keep black from changing a docstring's text, and that keep a
    `# fmt: off` from reaching beyond the block.
    """
    lines = block.split("\n")
    is_left_off = any(span.stop == len(lines) for span in _unformatted(block))
    if before := _docstrings(block):
        after = _docstrings(_black(block + "\n", line_length))
        for (last_line, text), (_, new_text) in zip(before, after, strict=True):
            if text != new_text:
                lines[last_line - 1] += "  # fmt: skip"
    if is_left_off:
        lines.append("# fmt: on")
    return "\n".join(lines)


def _docstrings(code: str) -> list[tuple[int, str]]:
    """The last line and the text of each string that is a statement."""
    found = []
    for node in ast.walk(ast.parse(code)):
        match node:
            case ast.Expr(value=ast.Constant(value=str(text)), end_lineno=int(line)):
                found.append((line, text))
    return found


@lru_cache(maxsize=1024)
def _black(text: str, line_length: int) -> str:
    import black  # slow to import, and `load` and `check` do without it
    from black.mode import TargetVersion

    return black.format_str(text, mode=black.Mode({TargetVersion.PY310}, line_length))

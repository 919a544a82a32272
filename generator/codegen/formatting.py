"""black, a definition at a time.

black formats twice whatever it changes, so the many definitions that it leaves as they
are cost half as much apart as they would in one piece.
"""

from __future__ import annotations

import ast
from functools import lru_cache
from itertools import pairwise


def formatted(text: str, line_length: int) -> str:
    lines = text.split("\n")
    cuts = [0, *_definition_starts(text, lines), len(lines)]
    pieces = ("\n".join(lines[start:end]) + "\n" for start, end in pairwise(cuts))
    return "\n\n".join(_black(piece, line_length) for piece in pieces)


def _definition_starts(text: str, lines: list[str]) -> list[int]:
    """The lines above which black always leaves two blank ones."""
    found = []
    for before, node in pairwise(ast.parse(text).body):
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and not node.decorator_list:
            end = before.end_lineno or before.lineno
            gap = lines[end : node.lineno - 1]
            if gap and not "".join(gap).strip() and not lines[end - 1].endswith("..."):
                found.append(node.lineno - 1)
    return found


@lru_cache(maxsize=1024)
def _black(text: str, line_length: int) -> str:
    import black  # slow to import, and `load` and `check` do without it
    from black.mode import TargetVersion

    return black.format_str(text, mode=black.Mode({TargetVersion.PY310}, line_length))

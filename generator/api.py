"""The library: a grammar in, the module's text or the running module out.

The pipeline is imported on first use, as it takes a while.
"""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from types import ModuleType

from .options import Options, OptionValue


def generate(
    path: str | os.PathLike[str] | None = None,
    *,
    text: str | None = None,
    format: str | None = None,
    start: str | Sequence[str] | None = None,
    lookahead: int = 3,
    greedy: bool = False,
    backtrack: bool = False,
    compact: bool = False,
    recover: bool = False,
    visitor: bool = False,
    lossless: bool = False,
    api: str | None = None,
    encoding: str | None = None,
    options: Mapping[str, OptionValue] | None = None,
    header: str = "",
    line_length: int = 88,
) -> str:
    """The source of a standalone parser for the grammar in `path`, or in `text`.

    Raises GrammarError if the grammar is refused. None of the grammar's Python is run.
    """
    from . import pipeline

    chosen = Options(
        format=format,
        start=_names(start),
        lookahead=lookahead,
        greedy=greedy,
        backtrack=backtrack,
        compact=compact,
        recover=recover,
        visitor=visitor,
        lossless=lossless,
        api=api,
        encoding=encoding,
        options=options or {},
        header=header,
        line_length=line_length,
    )
    analysis = pipeline.analyse(pipeline.read(path, chosen, text), chosen)
    return pipeline.render(analysis, chosen)


def load(
    path: str | os.PathLike[str] | None = None,
    *,
    text: str | None = None,
    format: str | None = None,
    start: str | Sequence[str] | None = None,
    lookahead: int = 3,
    greedy: bool = False,
    backtrack: bool = False,
    compact: bool = False,
    recover: bool = False,
    visitor: bool = False,
    lossless: bool = False,
    api: str | None = None,
    encoding: str | None = None,
    options: Mapping[str, OptionValue] | None = None,
) -> ModuleType:
    """The parser that `generate` would write, imported. This runs `%python` blocks."""
    from . import pipeline

    chosen = Options(
        format=format,
        start=_names(start),
        lookahead=lookahead,
        greedy=greedy,
        backtrack=backtrack,
        compact=compact,
        recover=recover,
        visitor=visitor,
        lossless=lossless,
        api=api,
        encoding=encoding,
        options=options or {},
    )
    return pipeline.load(pipeline.analyse(pipeline.read(path, chosen, text), chosen))


def _names(start: str | Sequence[str] | None) -> tuple[str, ...]:
    return (start,) if isinstance(start, str) else tuple(start or ())

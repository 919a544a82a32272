"""Grammar files to the model. A reader reports bad syntax and leaves meaning to `checks`."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from ..diagnostics import GrammarError, error, raise_errors
from ..grammar.model import Grammar
from ..limits import check_limits
from ..options import OptionValue
from ..source import Source
from .native import read_native
from .options import SWITCH, Declared, ReaderOptions, checked_values
from .sources import load_source, source_of
from .textbook import read_textbook


@dataclass(frozen=True)
class Format:
    extension: str
    read: Callable[[Source, ReaderOptions], Grammar]
    options: Declared = field(default_factory=dict)
    api_defaults: Mapping[str, str] = field(default_factory=dict)  # under `--api`


# These two bring generated parsers with them, so they are imported only when used.
def _read_antlr(source: Source, options: ReaderOptions) -> Grammar:
    from .antlr import read_antlr

    return read_antlr(source, options)


def _read_lark(source: Source, options: ReaderOptions) -> Grammar:
    from .lark import read_lark

    return read_lark(source, options)


FORMATS = {
    "native": Format(".descant", lambda source, _: read_native(source)),
    "textbook": Format(".bnf", lambda source, o: read_textbook(source, o.compact)),
    "antlr": Format(".g4", _read_antlr, {"labels": SWITCH}),
    "lark": Format(
        ".lark",
        _read_lark,
        {
            "parser": ("lalr", "earley"),
            "keep_all_tokens": SWITCH,
            "maybe_placeholders": SWITCH,
        },
        api_defaults={"maybe_placeholders": "true"},
    ),
}


def read_grammar(
    path: str | os.PathLike[str] | None = None,
    *,
    text: str | None = None,
    format: str | None = None,
    compact: bool = False,
    api: str | None = None,
    encoding: str | None = None,
    options: Mapping[str, OptionValue] | None = None,
) -> Grammar:
    """Reads `text`, or else the file. With both, `path` only names the source.

    Raises `GrammarError`, `OSError` for a file that can't be read, and `ValueError` for an
    unknown format or encoding.
    """
    if path is None and text is None:
        raise TypeError("give the path of a grammar, or its text as text=")
    name = "<grammar>" if path is None else os.fsdecode(path)
    reader = _format(name, format)
    source = load_source(name, encoding) if text is None else source_of(text, name)
    defaults = reader.api_defaults if api else {}
    values = checked_values(
        {**defaults, **(options or {})}, reader.options, source.at(0)
    )
    if api and reader is not FORMATS[api]:
        message = f"--api {api} needs a grammar in the {api} format"
        remedies = (
            "remove --api",
            f"if the grammar is in that format, add --format {api}",
        )
        raise GrammarError([error("bad-option", message, source.at(0), *remedies)])
    grammar = reader.read(source, ReaderOptions(compact, encoding, values, api))
    raise_errors(check_limits(grammar))
    return replace(grammar, api=api)


def _format(name: str, format: str | None) -> Format:
    if format is None:
        extension = os.path.splitext(name)[1].lower()
        matching = (f for f in FORMATS.values() if f.extension == extension)
        return next(matching, FORMATS["native"])
    if format not in FORMATS:
        raise ValueError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    return FORMATS[format]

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
from .imports import ImportedNames, NameKey, Outline, Part, find_parts
from .merging import merge
from .native import outline_native, read_native
from .options import SWITCH, Declared, ReaderOptions, checked_values
from .shorthands import expand_shorthands
from .sources import Files, source_of
from .starts import with_starts
from .textbook import read_textbook


@dataclass(frozen=True)
class Format:
    """An importer's name means one of this format's if `name_key` gives the same for both.
    So a format whose names ignore case has `str.lower`.
    """

    extension: str
    read: Callable[[Source, ReaderOptions], Grammar]
    options: Declared = field(default_factory=dict)
    api_defaults: Mapping[str, str] = field(default_factory=dict)  # under `--api`
    name_key: NameKey = str


# These bring generated parsers with them, so they are imported only when used.
def _read_antlr(source: Source, options: ReaderOptions) -> Grammar:
    from .antlr import read_antlr

    return read_antlr(source, options)


def _read_lark(source: Source, options: ReaderOptions) -> Grammar:
    from .lark import read_lark

    return read_lark(source, options)


def _read_abnf(source: Source, options: ReaderOptions) -> Grammar:
    from .specifications.abnf import read_abnf

    return read_abnf(source, options)


def _read_ebnf(source: Source, options: ReaderOptions) -> Grammar:
    from .specifications.ebnf import read_ebnf

    return read_ebnf(source)


FORMATS = {
    "native": Format(".descant", lambda source, o: read_native(source, o.imported)),
    "textbook": Format(".bnf", read_textbook, {"ebnf": SWITCH, "empty": ()}),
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
    "abnf": Format(".abnf", _read_abnf, {"keep": ()}, name_key=str.lower),
    "ebnf": Format(".ebnf", _read_ebnf, {"keep": ()}),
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
    files: Files | None = None,
    starts: tuple[str, ...] = (),
) -> Grammar:
    """Reads `text`, or else the file. With both, `path` only names the source.

    `files` opens the file and all that it imports; by default, from the disk. `starts`
    replace the grammar's own.

    Raises `GrammarError`, `OSError` for a file that can't be read, and `ValueError` for an
    unknown format or encoding.
    """
    if path is None and text is None:
        raise TypeError("give the path of a grammar, or its text as text=")
    name = "<grammar>" if path is None else os.fsdecode(path)
    reader = _format(name, format)
    files = files or Files(encoding)
    source = files.load(name) if text is None else source_of(text, name)
    if api and reader is not FORMATS[api]:
        message = f"--api {api} needs a grammar in the {api} format"
        remedies = (
            "remove --api",
            f"if the grammar is in that format, add --format {api}",
        )
        raise GrammarError([error("bad-option", message, source.at(0), *remedies)])

    def format_of(file: Source) -> Format:
        return reader if file is source else _format(file.name, None)

    def outline_of(file: Source) -> Outline:
        is_native = format_of(file) is FORMATS["native"]
        return outline_native(file) if is_native else Outline()

    parts = find_parts(source, files, outline_of)
    formats = {part: format_of(part.source) for part in parts}
    declared = {k: v for f in formats.values() for k, v in f.options.items()}
    defaults = reader.api_defaults if api else {}
    values = checked_values({**defaults, **(options or {})}, declared, source.at(0))
    grammar = _read_parts(
        formats, ReaderOptions(compact, files, values, api, starts=starts)
    )
    if grammar.specifications:
        from .specifications.completing import complete

        grammar = complete(grammar, starts, values.get("keep"))
    elif starts:
        grammar = with_starts(grammar, starts)
    grammar = expand_shorthands(grammar)
    return replace(grammar, api=api, files=tuple(files.opened))


def _read_parts(formats: dict[Part, Format], options: ReaderOptions) -> Grammar:
    grammars: dict[Part, Grammar] = {}
    for part, format in formats.items():
        above = [other.outline for other in formats if part in other.beneath]
        placed = replace(
            options,
            imported=ImportedNames(
                (grammar, formats[other].name_key)
                for other, grammar in grammars.items()
                if other in part.beneath
            ),
            mentioned=frozenset(name for o in above for name in o.mentioned),
            overridden=frozenset(name for o in above for name in o.overridden),
            earlier_rules=tuple(name for g in grammars.values() for name in g.rule),
        )
        grammar = grammars[part] = format.read(part.source, placed)
        raise_errors(check_limits(grammar))
    amends = any(rule.amends for rule in grammar.rules) or any(
        token.amends for token in grammar.tokens
    )
    if len(grammars) > 1 or amends:
        grammar = merge(grammars)
        raise_errors(check_limits(grammar))
    return grammar


def _format(name: str, format: str | None) -> Format:
    if format is None:
        extension = os.path.splitext(name)[1].lower()
        matching = (f for f in FORMATS.values() if f.extension == extension)
        return next(matching, FORMATS["native"])
    if format not in FORMATS:
        raise ValueError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    return FORMATS[format]

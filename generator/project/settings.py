"""Reads `[tool.descant]`. Users store this format, so docs/vendoring.md specifies it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from ..options import APIS, Options
from ..readers import FORMATS
from .toml import PYPROJECT, SettingsError, Table, read_toml, table_at

_RUFF_FILES = (".ruff.toml", "ruff.toml")  # in ruff's order; both hide pyproject.toml


@dataclass(frozen=True)
class Target:
    """One module to generate."""

    grammar: Path
    output: Path
    options: Options


class _Type(NamedTuple):
    description: str
    holds: Callable[[object], bool]


def _is_name(value: object) -> bool:
    return isinstance(value, str) and value != "" and "\0" not in value


def _is_encoding(value: object) -> bool:
    try:
        return isinstance(value, str) and isinstance("".encode(value), bytes)
    except (LookupError, ValueError):
        return False


_FORMATS = tuple(FORMATS)
_FLAG = _Type("true or false", lambda value: isinstance(value, bool))
_COUNT = _Type("a whole number from 1", lambda value: type(value) is int and value > 0)
_PATH = _Type("a path in quotes", _is_name)
_OPTIONS = {
    "format": _Type(f"one of {', '.join(_FORMATS)}", lambda value: value in _FORMATS),
    "start": _Type(
        "a rule name or a list of them",
        lambda value: all(map(_is_name, value if isinstance(value, list) else [value])),
    ),
    "lookahead": _COUNT,
    "greedy": _FLAG,
    "backtrack": _FLAG,
    "compact": _FLAG,
    "recover": _FLAG,
    "visitor": _FLAG,
    "lossless": _FLAG,
    "api": _Type(f"one of {', '.join(APIS)}", lambda value: value in APIS),
    "encoding": _Type("the name of a text encoding", _is_encoding),
    "options": _Type(
        'a table, as in { parser = "earley" }', lambda value: isinstance(value, dict)
    ),
    "header": _Type("a string", lambda value: isinstance(value, str)),
    "line-length": _COUNT,
}
_PARSER = {"grammar": _PATH, "output": _PATH, **_OPTIONS}
_TOP = {
    "parsers": _Type(
        "a list of tables, each written [[tool.descant.parsers]]",
        lambda value: isinstance(value, list)
        and all(isinstance(entry, dict) for entry in value),
    ),
    **_OPTIONS,
}


def find_settings(folder: Path) -> Path | None:
    """The nearest pyproject.toml with a `[tool.descant]`, from `folder` upward."""
    for parent in (folder, *folder.parents):
        if "descant" in table_at(read_toml(parent / PYPROJECT), "tool"):
            return parent / PYPROJECT
    return None


def read_targets(file: Path) -> list[Target]:
    """The parsers that `file` lists, with their paths joined to its folder."""
    top = _top(file)
    defaults = {"line-length": _line_length(file.parent), **top}
    targets: dict[Path, Target] = {}
    for number, entry in enumerate(top.get("parsers", []), 1):
        where = f"{file}: entry {number} of tool.descant.parsers"
        _check(entry, _PARSER, where)
        for key in ("grammar", "output"):
            if key not in entry:
                raise SettingsError(f'{where}: the key "{key}" is missing')
        output = file.parent / entry["output"]
        if output.resolve() in targets:
            raise SettingsError(
                f'{where}: an earlier entry has the same "output", {entry["output"]}'
            )
        try:
            options = _options({**defaults, **entry})
        except ValueError as problem:
            raise SettingsError(f"{where}: {problem}") from None
        grammar = file.parent / entry["grammar"]
        targets[output.resolve()] = Target(grammar, output, options)
    return list(targets.values())


def options_for(grammar: Path, output: Path) -> Options:
    """What the project around `output` asks for.

    That is all the options if it lists this pair, and else only its line length.
    """
    pair = grammar.resolve(), output.resolve()
    if file := find_settings(pair[1].parent):
        for target in read_targets(file):
            if (target.grammar.resolve(), target.output.resolve()) == pair:
                return target.options
    for folder in pair[1].parents:
        if any((folder / name).is_file() for name in (PYPROJECT, *_RUFF_FILES)):
            return Options(line_length=_line_length(folder))
    return Options()


def settings_files(folder: Path) -> list[Path]:
    """The files that `read_targets` reads for the project in `folder`."""
    files = (folder / name for name in (PYPROJECT, *_RUFF_FILES))
    return [file for file in files if file.is_file()]


def _top(file: Path) -> Table:
    top = table_at(read_toml(file), "tool").get("descant", {})
    if not isinstance(top, dict):
        raise SettingsError(f"{file}: tool.descant must be a table")
    _check(top, _TOP, f"{file}: [tool.descant]")
    return top


def _check(table: Table, types: dict[str, _Type], where: str) -> None:
    for key, value in table.items():
        if key in types:
            if not types[key].holds(value):
                raise SettingsError(
                    f'{where}: "{key}" must be {types[key].description}, not {value!r}'
                )
            continue
        if key in _PARSER:
            hint = "it belongs in a [[tool.descant.parsers]] entry"
        elif close := get_close_matches(key, types, 1):
            hint = f'did you mean "{close[0]}"?'
        else:
            hint = f"the keys are {', '.join(types)}"
        raise SettingsError(f'{where}: unknown key "{key}"; {hint}')


def _options(table: Table) -> Options:
    values = {key.replace("-", "_"): table[key] for key in _OPTIONS if key in table}
    start = values.pop("start", ())
    return Options(start=(start,) if isinstance(start, str) else tuple(start), **values)


def _line_length(folder: Path) -> int:
    """Nothing above `folder` counts, so an unpacked sdist gives the same bytes."""
    tools = table_at(read_toml(folder / PYPROJECT), "tool")
    black, ruff = table_at(tools, "black"), table_at(tools, "ruff")
    for name in reversed(_RUFF_FILES):
        ruff = read_toml(folder / name) or ruff
    for value in (
        _top(folder / PYPROJECT).get("line-length"),
        black.get("line-length", black.get("line_length")),
        ruff.get("line-length"),
    ):
        # black also takes the number in quotes. Any other value is for its tool to report.
        if str(value).isdecimal() and int(str(value)) > 0:
            return int(str(value))
    return Options().line_length

"""`--option NAME=VALUE`: what a format's own tool is told outside the grammar's file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..diagnostics import error, raise_errors
from ..options import OptionValue
from ..source import Position
from .imports import ImportedNames
from .sources import Files

SWITCH = ("true", "false")

# The options of one format, each with the values that it takes. With none, it takes any.
Declared = Mapping[str, tuple[str, ...]]


@dataclass(frozen=True)
class ReaderOptions:
    """`files` opens the further files that a grammar needs. `values` has the options that
    were given, as the command line spells them.

    The next four place the file among others under `%import`: the names that come from
    those it imports, the names that its importers mention and override, and the rules of
    all the files that were read before it.
    """

    compact: bool
    files: Files
    values: Mapping[str, str]
    api: str | None = None
    imported: ImportedNames = field(default_factory=ImportedNames)
    mentioned: frozenset[str] = frozenset()
    overridden: frozenset[str] = frozenset()
    earlier_rules: tuple[str, ...] = ()
    starts: tuple[str, ...] = ()  # those of `--start`

    def is_on(self, name: str) -> bool:
        return self.values.get(name) == "true"


def checked_values(
    given: Mapping[str, OptionValue], declared: Declared, at: Position
) -> dict[str, str]:
    values = {name: _spelled(value) for name, value in given.items()}
    problems = []
    for name, value in values.items():
        if name not in declared:
            message = f"this grammar's format has no option {name!r}"
            remedy = "remove it; the format has no options"
            if declared:
                remedy = f"use one of its options: {', '.join(declared)}"
        elif declared[name] and value not in declared[name]:
            message = f"the option {name} can't be {value!r}"
            remedy = "write " + " or ".join(f"{name}={v}" for v in declared[name])
        else:
            continue
        problems.append(error("bad-option", message, at, remedy))
    raise_errors(problems)
    return values


def _spelled(value: OptionValue) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, list | tuple):
        return ",".join(map(str, value))
    return str(value)

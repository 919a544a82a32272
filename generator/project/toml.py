"""TOML files as tables. The setuptools hook needs no more to see that a project isn't ours."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

PYPROJECT = "pyproject.toml"

Table = dict[str, Any]


class SettingsError(Exception):
    """The message names the file and the key."""


def read_toml(file: Path) -> Table:
    """A file that isn't there is an empty table."""
    if not file.is_file():
        return {}
    try:
        return tomllib.loads(file.read_bytes().decode("utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as problem:
        raise SettingsError(f"{file}: not valid TOML: {problem}") from None


def table_at(table: Table, *keys: str) -> Table:
    for key in keys:
        table = table[key] if isinstance(table.get(key), dict) else {}
    return table

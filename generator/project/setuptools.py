"""The setuptools build hooks.

setuptools calls these for every project that it builds while descant is installed. They
do nothing unless that project names descant in `build-system.requires` and lists parsers.
"""

from __future__ import annotations

import re
from pathlib import Path

from .building import generate_for_build, grammar_files
from .settings import PYPROJECT, SettingsError, read_toml, table_at

_DESCANT = re.compile(r"\s*descant(?![\w.-])", re.IGNORECASE)


def finalize_options(distribution: object) -> None:
    """Runs before setuptools looks for modules, so it finds the generated ones too."""
    if _asks_for_descant(Path()):
        generate_for_build(Path())


def find_files(folder: str = "") -> list[str]:
    """What an sdist needs in order to generate again."""
    root = Path(folder)
    if not _asks_for_descant(root):
        return []
    return [str(root / name) for name in grammar_files(root)]


def _asks_for_descant(root: Path) -> bool:
    try:
        project = read_toml(root / PYPROJECT)
    except (SettingsError, OSError):
        return False
    requires = table_at(project, "build-system").get("requires")
    return (
        "descant" in table_at(project, "tool")
        and isinstance(requires, list)
        and any(_DESCANT.match(str(requirement)) for requirement in requires)
    )

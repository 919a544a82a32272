"""The setuptools build hook.

setuptools calls it for every project that it builds while descant is installed. Unless that
project names descant in `build-system.requires` and has `[tool.descant]`, it does nothing,
and imports none of the generator.
"""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

_DESCANT = re.compile(r"\s*descant(?![\w.-])", re.IGNORECASE)


def finalize_options(distribution: Any) -> None:
    """Runs before setuptools looks for modules, so it finds the generated ones too."""
    if _asks_for_descant(Path("pyproject.toml")):
        from .building import generate_for_build
        from .setuptools_sources import add_to_build

        generate_for_build(Path())
        add_to_build(distribution)


def _asks_for_descant(file: Path) -> bool:
    try:
        if not file.is_file() or b"descant" not in file.read_bytes():
            return False
    except OSError:
        return False

    from .toml import SettingsError, read_toml, table_at

    try:
        project = read_toml(file)
    except SettingsError:
        return False
    requires = table_at(project, "build-system").get("requires")
    return (
        "descant" in table_at(project, "tool")
        and isinstance(requires, list)
        and any(_DESCANT.match(str(requirement)) for requirement in requires)
    )

"""What the pre-commit hooks ask of git, about the files in and below the current folder."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from ..git import git_lines
from .toml import PYPROJECT, read_toml, table_at


def tracked_settings() -> list[Path]:
    """Each pyproject.toml that has a `[tool.descant]`."""
    return [
        file
        for file in _files("--", f":(glob)**/{PYPROJECT}")
        if file.is_file() and b"tool.descant" in file.read_bytes()
        if "descant" in table_at(read_toml(file), "tool")
    ]


def untracked(files: Iterable[Path]) -> list[Path]:
    """Those that a commit would leave out, though git isn't told to ignore them."""
    wanted = set()
    for file in files:
        wanted |= {file.resolve(), file.parent.resolve() / file.name}
    top = Path.cwd()
    others = _files("--others", "--exclude-standard")
    return [file for file in others if top / file in wanted]


def _files(*arguments: str) -> list[Path]:
    return list(map(Path, dict.fromkeys(git_lines("ls-files", "-z", *arguments))))

"""Gets the grammars into a setuptools sdist, as the sources of a step of `build`.

A file finder won't do. Once any finder answers, setuptools no longer reads the SOURCES.txt
of an unpacked sdist, and the wheel loses the data files that version control had listed.

setuptools imports every installed command for any project that has a `[project]` table, so
this module imports the generator only when it is asked for the files.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from setuptools import Command
from setuptools.command.build import build

_NAME = "descant_sources"  # as in the entry point


class Sources(Command):  # type: ignore[misc]
    description = "list the files that descant generates parsers from"
    user_options = ()

    def initialize_options(self) -> None:
        """There are no options."""

    def finalize_options(self) -> None:
        """There are no options."""

    def run(self) -> None:
        """The parsers were generated before setuptools looked for modules."""

    def get_source_files(self) -> list[str]:
        from .building import input_files

        return input_files(Path())


def add_to_build(distribution: Any) -> None:
    """The list of steps belongs to the class, so this one is only for this distribution."""
    steps = distribution.cmdclass.get("build", build).sub_commands
    steps.append((_NAME, lambda command: command.distribution is distribution))

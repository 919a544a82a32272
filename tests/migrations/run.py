"""Moves real projects from Lark and ANTLR to descant: python -m tests.migrations.run [NAME ...]

Each is installed twice in a temporary folder, and one copy is migrated. A file in
`projects/` says how:

    RUNTIME                 the pinned packages that the migration makes unnecessary
    ABSENT                  the modules that the migrated copy must be unable to import
    WORKLOAD                a script for `benchmarks/migrated.py` to time
    install(site)           installs the pinned project, without the runtime
    migrate(site)           generates the parser, and points the imports at it
    compare(before, after)  a summary, or MigrationError if the copies differ
"""

import importlib
import shutil
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.migrations.sites import MigrationError, Site

PROJECTS = sorted(path.stem for path in Path(__file__).parent.glob("projects/*.py"))


def project_named(name):
    return importlib.import_module(f"tests.migrations.projects.{name}")


@contextmanager
def both_copies(project):
    """The project as it is published, and as it is after the migration."""
    with tempfile.TemporaryDirectory() as folder:
        before, after = Site(Path(folder, "before")), Site(Path(folder, "after"))
        project.install(before)
        shutil.copytree(before.folder, after.folder)
        if project.RUNTIME:
            before.install(*project.RUNTIME)
        project.migrate(after)
        for module in project.ABSENT:
            if after.can_import(module):
                raise MigrationError(f"the migrated copy can still import {module}")
        yield before, after


def main(names):
    if not set(names) <= set(PROJECTS):
        sys.exit(f"the projects are {', '.join(PROJECTS)}")
    status = 0
    for name in names or PROJECTS:
        project = project_named(name)
        try:
            with both_copies(project) as (before, after):
                print(f"{name}: {project.compare(before, after)}", flush=True)
        except MigrationError as problem:
            print(f"{name}: FAILED\n{problem}", flush=True)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

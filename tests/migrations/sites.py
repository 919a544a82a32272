"""A folder of installed packages, and a Python that sees no others."""

import os
import re
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import descant


class MigrationError(Exception):
    """The migrated project doesn't do what the original does."""


@dataclass(frozen=True)
class Site:
    folder: Path

    def install(self, *requirements, dependencies=False):
        command = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile"]
        command += ["--disable-pip-version-check", "--target", str(self.folder)]
        if not dependencies:
            command.append("--no-deps")
        subprocess.run([*command, *requirements], check=True)

    def generate(self, grammar, output, **options):
        code = descant.generate(self.folder / grammar, **options)
        (self.folder / output).write_text(code, "utf-8")

    def edit(self, file, pattern, replacement):
        """Replace every match of a regex, which must have one."""
        path = self.folder / file
        text, count = re.subn(pattern, replacement, path.read_text("utf-8"))
        if not count:
            raise MigrationError(f"{file} has nothing that matches {pattern!r}")
        path.write_text(text, "utf-8")

    def python(self, *arguments, check=True):
        """Run Python with this folder in place of its own site-packages."""
        process = subprocess.run(
            [sys.executable, "-S", *map(str, arguments)],
            cwd=self.folder,
            env={**os.environ, "PYTHONPATH": str(self.folder)},
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        if check and process.returncode:
            raise MigrationError(process.stdout + process.stderr)
        return process

    def can_import(self, module):
        return self.python("-c", f"import {module}", check=False).returncode == 0

    def pytest(self, *arguments):
        """The outcome of each test, by its name. pytest must be installed here."""
        report = self.folder / "report.xml"
        report.unlink(missing_ok=True)
        process = self.python(
            "-m", "pytest", "-q", f"--junitxml={report}", *arguments, check=False
        )
        if process.returncode not in (0, 1):
            raise MigrationError(process.stdout + process.stderr)
        cases = ElementTree.parse(report).iter("testcase")
        return {case.get("name"): _outcome(case) for case in cases}


def same_outcomes(before, after, tests):
    """A summary of a file of tests, if each does the same in both copies."""
    expected, outcomes = before.pytest(tests), after.pytest(tests)
    changed = [name for name in expected if outcomes.get(name) != expected[name]]
    if changed or "passed" not in outcomes.values():
        raise MigrationError(f"these tests differ, or none passed: {changed}")
    counts = Counter(outcomes.values())
    summary = ", ".join(f"{count} {outcome}" for outcome, count in counts.items())
    return f"{tests}: {summary}, as before"


def _outcome(case):
    for tag in ("error", "failure", "skipped"):
        if case.find(tag) is not None:
            return tag
    return "passed"

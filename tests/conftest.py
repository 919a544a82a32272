import os
from pathlib import Path

import pytest

from descant.diagnostics import error

pytest.register_assert_rewrite("tests.random_trials", "tests.layers.beside_lark")


@pytest.fixture
def terse_conflicts(monkeypatch):
    """For tests that discard the grammars with conflicts, as a full report takes long."""

    def report(grammar, *_):
        return [error("conflict", "a conflict", grammar.position)]

    monkeypatch.setattr("descant.analysis.conflicts.report_conflicts", report)


@pytest.fixture(scope="session")
def corpus():
    """The folder of outside test data that docs/development.md describes."""
    folder = os.environ.get("DESCANT_CORPUS")
    if not folder:
        pytest.skip("DESCANT_CORPUS doesn't name the folder of outside test data")
    return Path(folder)

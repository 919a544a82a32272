import os
from pathlib import Path

import pytest

pytest.register_assert_rewrite("tests.random_trials", "tests.layers.beside_lark")


@pytest.fixture(scope="session")
def corpus():
    """The folder of outside test data that docs/development.md describes."""
    folder = os.environ.get("DESCANT_CORPUS")
    if not folder:
        pytest.skip("DESCANT_CORPUS doesn't name the folder of outside test data")
    return Path(folder)

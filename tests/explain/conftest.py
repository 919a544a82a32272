from pathlib import Path
from typing import NamedTuple

import pytest

from descant.cli import main

TEXTBOOK = Path(__file__).parents[1] / "textbook"


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(capsys, tmp_path):
    """Runs a command on a sample, named by its file, or on the text of a grammar."""

    def run(command, grammar, *flags):
        path = (
            TEXTBOOK / grammar if grammar.endswith(".bnf") else tmp_path / "g.descant"
        )
        if not grammar.endswith(".bnf"):
            path.write_text(grammar, encoding="utf-8")
        status = main([command, str(path), *map(str, flags)])
        return Result(status, *capsys.readouterr())

    return run

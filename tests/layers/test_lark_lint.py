"""A module with Lark's interface passes the checks that any other does, and so do its users."""

import subprocess
import sys

import descant
from tests.layers.test_lark_postlexers import BLOCKS
from tests.layers.test_lark_trees import CASES, EARLEY, WORDS

USER = """
from sums import Lark_StandAlone, ParseTree, Token, Transformer, v_args


@v_args(inline=True)
class Sum(Transformer[Token, int]):
    def add(self, left: int, right: int) -> int:
        return left + right


tree: ParseTree = Lark_StandAlone(propagate_positions=True).parse("1")
total: int = Sum().transform(tree) + tree.meta.line
"""


def test_ruff_and_mypy(tmp_path):
    modules = {
        "sums": (WORDS + CASES["brackets"][0], {}),
        "blocks": (BLOCKS, {"recover": True, "visitor": True}),
        "chart": (WORDS + EARLEY, {"options": {"parser": "earley"}}),
        "no_chart": (WORDS + "start: W+", {"options": {"parser": "earley"}}),
        "earley_blocks": (BLOCKS, {"options": {"parser": "earley"}}),
    }
    for name, (grammar, options) in modules.items():
        code = descant.generate(text=grammar, format="lark", api="lark", **options)
        (tmp_path / f"{name}.py").write_text(code)
    (tmp_path / "user.py").write_text(USER)
    for command in (
        "ruff check --no-cache --isolated --target-version py310 --extend-select I,B,UP",
        "mypy --strict --python-version 3.10",
    ):
        arguments = [sys.executable, "-m", *command.split(), "."]
        process = subprocess.run(
            arguments, cwd=tmp_path, capture_output=True, text=True, check=False
        )
        assert process.returncode == 0, process.stdout + process.stderr

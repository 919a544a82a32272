"""Real grammars give Lark's trees through `--api lark`, with their token types and meta.

Set DESCANT_WHOLE_CORPUS to try every grammar, and not only a sample.
"""

import json
import os

import pytest

from tests.layers.beside_lark import both, described

SAMPLE = ["cel", "commentjson", "hcl2", "pep508"]
OTHERS = [
    *("beancount", "dolang", "ecql", "lark", "mapfile", "optimade"),
    *("python", "quil", "rfc3987", "tptp", "vyper", "wdl"),
]


@pytest.mark.parametrize(
    "name", SAMPLE + OTHERS if os.environ.get("DESCANT_WHOLE_CORPUS") else SAMPLE
)
def test_trees_types_and_positions(name, corpus):
    folder = corpus / "lark" / name
    case = json.loads((folder / "case.json").read_bytes())
    path = folder / case["grammar"][0]
    options = {"parser": "earley"} if case["parser"] == "earley" else {}
    sides = both(path=path, start=case["start"], **options)
    ours, theirs = (
        side.Lark_StandAlone(
            propagate_positions=True,
            postlex=side.PythonIndenter() if case["postlex"] else None,
        )
        for side in sides
    )
    for example in case["examples"]:
        text = (folder / "examples" / example).read_bytes().decode()
        assert described(ours.parse(text)) == described(theirs.parse(text)), example
    types = {terminal.name for terminal in theirs.terminals}
    assert types <= set(sides[0].TOKEN_TYPES.values())

import re
from pathlib import Path

import pytest

from descant.checks import check_grammar
from descant.readers import read_grammar

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("page", ["notation.md", "textbook.md"])
def test_the_examples_are_sound(page):
    text = (DOCS / page).read_text(encoding="utf-8")
    examples = re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert examples
    for extension, example in examples:
        if extension == "text":  # needs an option, so has no extension of its own
            options = {"ebnf": True}
            grammar = read_grammar(text=example, format="textbook", options=options)
        else:
            grammar = read_grammar(f"example.{extension}", text=example)
        assert check_grammar(grammar) == []

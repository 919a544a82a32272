"""The Python sessions in the manual run as printed.

A grammar with the title `name.descant` is importable as `name_parser`.
"""

import doctest
import re
import sys
from pathlib import Path

import pytest

import descant

DOCS = Path(__file__).parents[1] / "docs"
GRAMMAR = re.compile(r'(?s)```descant title="(\w+)\.descant"\n(.*?)```')
IMPORTED = re.compile(r'(?s)```antlr title="(\w+\.g4)"\n(.*?)```')
SESSION = re.compile(r"(?s)```pycon\n(.*?)```")


@pytest.mark.parametrize(
    "page",
    [
        "context.md",
        "editing.md",
        "filters.md",
        "generated-module.md",
        "guards.md",
        "trees.md",
    ],
)
def test_sessions(page, monkeypatch, tmp_path):
    text = (DOCS / page).read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    for name, grammar in IMPORTED.findall(text):
        (tmp_path / name).write_text(grammar)
    for name, grammar in GRAMMAR.findall(text):
        module = descant.load(text=grammar)
        module.ParseError.__module__ = f"{name}_parser"
        monkeypatch.setitem(sys.modules, f"{name}_parser", module)
    session = "\n".join(SESSION.findall(text))
    examples = doctest.DocTestParser().get_doctest(session, {}, page, None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed

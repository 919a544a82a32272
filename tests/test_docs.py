"""The manual's examples run as printed, and its links lead somewhere."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from descant.cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"(?s)```{language}\n(.*?)```", text)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "grammars", tmp_path / "grammars")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "calc_parser", raising=False)
    return tmp_path


def test_the_readme_example(folder):
    grammar = (folder / "grammars/calc.descant").read_text(encoding="utf-8")
    assert blocks("README.md", "descant") == [grammar]
    assert main(shlex.split(blocks("README.md", "sh")[1])[1:]) == 0
    (session,) = blocks("README.md", "pycon")
    examples = doctest.DocTestParser().get_doctest(session, {}, "README", None, 0)
    assert doctest.DocTestRunner().run(examples) == (0, 3)


@pytest.mark.parametrize(
    ("tool", "file", "count"), [("lark", "calc.lark", 5), ("antlr", "Calc.g4", 6)]
)
def test_the_migration_examples(tool, file, count, folder):
    page = f"docs/migrating-from-{tool}.md"
    (folder / file).write_text(blocks(page, tool)[0])
    (folder / "pyproject.toml").write_text(blocks(page, "toml")[0])
    assert main(["generate"]) == 0
    (session,) = blocks(page, "pycon")
    examples = doctest.DocTestParser().get_doctest(session, {}, page, None, 0)
    assert doctest.DocTestRunner().run(examples) == (0, count)


def test_from_an_rfc_to_a_parser(folder):
    page = "docs/specifications.md"
    (folder / "link.abnf").write_text(blocks(page, 'abnf title="link.abnf"')[0])
    (folder / "pyproject.toml").write_text(blocks(page, "toml")[0])
    assert main(shlex.split(blocks(page, "sh")[0])[1:]) == 0
    assert main(["generate"]) == 0
    (session,) = blocks(page, "pycon")
    examples = doctest.DocTestParser().get_doctest(session, {}, page, None, 0)
    assert doctest.DocTestRunner().run(examples) == (0, 3)


def test_make_demo(folder):
    shutil.copy(ROOT / "Makefile", folder)
    (folder / "generated").mkdir()
    tools = f"BIN={Path(sys.executable).parent}"
    command = ["make", "-s", "-o", ".venv/installed", tools, "demo"]
    assert "Negate(Binary(" in subprocess.check_output(command, text=True)


def test_the_library_example(folder, capsys):
    (code,) = blocks("docs/commands.md", "python")
    output = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert output == "number\n  '4'\n  '2'\n"


def test_the_conflict_report(folder, capsys):
    (folder / "g.descant").write_text(blocks("docs/conflicts.md", "descant")[0])
    assert main(["check", "g.descant"]) == 1
    assert (
        capsys.readouterr().err.strip()
        == blocks("docs/conflicts.md", "text")[0].strip()
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    text = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            slugs = [
                re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles
            ]
            assert anchor in slugs, f"{target}#{anchor}"

import os
import subprocess
import sys
from pathlib import Path

import pytest

import descant
from descant.cli import main

ROOT = Path(__file__).parents[2]
GRAMMAR = 's: "→" NAME ++ ","\nNAME: /[a-z]+/\n'
SETTINGS = """
[tool.black]
line-length = 60

[[tool.descant.parsers]]
grammar = "a.descant"
output = "out/a.py"
header = "Part of our project."

[[tool.descant.parsers]]
grammar = "b.descant"
output = "out/b.py"
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pyproject.toml").write_text(SETTINGS)
    for name in ("a.descant", "b.descant"):
        Path(name).write_bytes(GRAMMAR.encode())
    return tmp_path


def generate(*arguments):
    return main(["generate", *arguments])


def snapshot():
    return {p: p.is_file() and p.read_bytes() for p in Path().rglob("*")}


def test_listed_parsers_are_found_from_a_subfolder(project, monkeypatch):
    Path("sub").mkdir()
    monkeypatch.chdir("sub")
    assert generate() == 0
    expected = descant.generate(
        project / "a.descant", header="Part of our project.", line_length=60
    )
    assert (project / "out/a.py").read_bytes() == expected.encode()
    assert "our project" not in (project / "out/b.py").read_text("utf-8")


def test_a_named_pair_takes_the_projects_settings(project):
    assert generate("a.descant", "-o", "out/a.py") == 0
    assert generate("b.descant", "-o", "other.py") == 0
    assert "Part of our project." in Path("out/a.py").read_text("utf-8")
    assert Path("other.py").read_text("utf-8") == descant.generate(
        "b.descant", line_length=60
    )


def test_a_fresh_file_is_untouched_even_with_crlf(project):
    generate()
    file = Path("out/a.py")
    file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    os.utime(file, (1, 1))
    assert (generate("--check"), generate()) == (0, 0)
    assert file.stat().st_mtime == 1


def test_check_shows_the_diff_and_writes_nothing(project, capsys):
    assert generate("--check") == 1
    assert "a.py is missing" in capsys.readouterr().err
    assert not Path("out").exists()
    generate()
    Path("b.descant").write_bytes(GRAMMAR.replace(",", ";").encode())
    before = snapshot()
    capsys.readouterr()
    assert generate("--check") == 1
    out, err = capsys.readouterr()
    assert out.startswith("--- out/b.py\n")
    assert any(line.startswith("+") and '";"' in line for line in out.splitlines())
    assert "b.py is stale" in err and "a.py" not in err
    assert snapshot() == before


@pytest.mark.parametrize("content", [b"print('mine')\n", b"\xff\xfe\x00"])
def test_a_foreign_file_needs_force(project, capsys, content):
    Path("out").mkdir()
    Path("out/b.py").write_bytes(content)
    before = snapshot()
    assert generate() == 2
    assert "--force" in capsys.readouterr().err
    assert snapshot() == before
    assert (generate("--force"), generate("--check")) == (0, 0)


def test_an_empty_file_is_overwritten(project):
    Path("new.py").touch()
    assert generate("a.descant", "-o", "new.py") == 0
    assert "def parse_s(" in Path("new.py").read_text("utf-8")


@pytest.mark.parametrize("output", ["a.descant", "link.py"])
def test_the_grammar_is_never_overwritten(project, output):
    os.link("a.descant", "link.py")
    before = snapshot()
    assert generate("a.descant", "-o", output, "--force") == 2
    assert snapshot() == before


def test_bad_grammars_are_all_reported_and_nothing_is_written(project, capsys):
    Path("b.descant").write_text("s: lost")
    before = snapshot()
    assert generate() == 1
    assert snapshot() == before
    Path("a.descant").write_text("s: missing")
    capsys.readouterr()
    assert generate() == 1
    err = capsys.readouterr().err
    assert "a.descant:1:4" in err and "b.descant:1:4" in err


@pytest.mark.parametrize("first_exists", [True, False])
def test_a_failed_write_undoes_the_earlier_ones(project, first_exists):
    if first_exists:
        generate()
        Path("a.descant").write_text('s: "changed"')
    Path("pyproject.toml").write_text(SETTINGS.replace("out/b.py", "b.descant/b.py"))
    before = snapshot()
    assert generate() == 2
    assert snapshot() == before


@pytest.mark.parametrize(
    "arguments, settings, message",
    [
        (["a.descant", "--check"], "", "--check needs -o"),
        (["-o", "x.py"], SETTINGS, "--output needs a GRAMMAR"),
        (["--lookahead", "3"], SETTINGS, "--lookahead needs a GRAMMAR"),
        ([], "[tool.descant]", "lists no parsers"),
        ([], SETTINGS + "typo = 1", 'unknown key "typo"'),
        (["nowhere.descant"], "", "nowhere.descant"),
    ],
)
def test_wrong_calls(project, capsys, arguments, settings, message):
    Path("pyproject.toml").write_text(settings)
    assert generate(*arguments) == 2
    assert message in capsys.readouterr().err


def test_the_bytes_depend_only_on_the_grammar(tmp_path):
    name = "pep508.descant"
    text = (ROOT / "grammars" / name).read_bytes() + 'arrow: "→" | "é"\n'.encode()
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    outputs = set()
    for folder, line_end, env in [
        ("one", b"\n", {"PYTHONHASHSEED": "1"}),
        ("two/deep", b"\r\n", {"PYTHONHASHSEED": "2", **ascii_only}),
        ("thrée", b"\r", {"PYTHONHASHSEED": "3", "PYTHONIOENCODING": "cp1252"}),
    ]:
        file = tmp_path / folder / name
        file.parent.mkdir(parents=True)
        file.write_bytes(text.replace(b"\n", line_end))
        done = subprocess.run(
            [sys.executable, "-m", "descant", "generate", file],
            capture_output=True,
            check=True,
            cwd=file.parent,
            env={**os.environ, **env},
        )
        outputs.add(done.stdout)
    (output,) = outputs
    assert "→".encode() in output and b"\r" not in output

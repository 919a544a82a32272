"""The hooks under pre-commit itself. They use this descant, so nothing is installed."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from descant.cli import main

ROOT = Path(__file__).parents[2]
ENTRY = '[[tool.descant.parsers]]\ngrammar = "g.descant"\noutput = "parser.py"\n'
CONFIG = """
repos:
  - repo: {repository}
    rev: {revision}
    hooks:
      - id: {hook}
        language: system
"""
IDENTITY = ["-c", "user.name=test", "-c", "user.email=test@example.org"]


def run(*command, cwd=None):
    done = subprocess.run(command, capture_output=True, text=True, cwd=cwd, check=False)
    return done.returncode, done.stdout + done.stderr


def git(*arguments, cwd=None):
    status, output = run("git", *IDENTITY, *arguments, cwd=cwd)
    assert status == 0, output
    return output.strip()


def commit():
    return run("git", *IDENTITY, "commit", "--no-gpg-sign", "-m", "Change")


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


@pytest.fixture(scope="module")
def hooks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hooks")
    shutil.copy(ROOT / ".pre-commit-hooks.yaml", folder)
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Add"]):
        git(*command, cwd=folder)
    return {"repository": folder, "revision": git("rev-parse", "HEAD", cwd=folder)}


@pytest.fixture(autouse=True)
def repository(tmp_path, monkeypatch):
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    git("init")


def test_a_new_parser_in_a_subfolder(hooks):
    write(
        {
            ".pre-commit-config.yaml": CONFIG.format(hook="descant", **hooks),
            "lib/pyproject.toml": ENTRY,
            "lib/g.descant": 's: "a"',
        }
    )
    git("add", ".")
    kinds = ["-t", "pre-commit", "-t", "commit-msg"]
    assert run(sys.executable, "-m", "pre_commit", "install", *kinds)[0] == 0
    status, output = commit()
    assert status == 1 and "parser.py is not tracked" in output
    git("add", "lib/parser.py")
    status, output = commit()
    assert status == 0 and output.count("descant generate") == 1


def test_the_check_follows_imports(hooks):
    write(
        {
            ".pre-commit-config.yaml": CONFIG.format(hook="descant-check", **hooks),
            "pyproject.toml": ENTRY,
            "g.descant": '%import "base.bnf"',
            "base.bnf": "S -> a",
        }
    )
    assert main(["generate"]) == 0
    write({"base.bnf": "S -> b"})
    git("add", ".")
    status, output = run(sys.executable, "-m", "pre_commit", "run")
    assert status == 1 and "parser.py is stale" in output


def test_what_must_be_tracked(capsys):
    write(
        {
            "a/pyproject.toml": ENTRY,
            "a/g.descant": '%import "../base.bnf"',
            "a/.gitignore": "parser.py",
            "b/c/pyproject.toml": ENTRY,
            "b/c/g.descant": 's: "a"',
            "other/pyproject.toml": "not [TOML",
        }
    )
    git("add", ".")
    write({"base.bnf": "S -> a", "notes.txt": "", "loose/pyproject.toml": ENTRY})
    for flags in ([], ["--check"]):
        assert main(["generate", "--tracked", *flags]) == 1
        lines = capsys.readouterr().err.splitlines()
        left_out = [Path(line.split()[0]) for line in lines if "not tracked" in line]
        assert left_out == [Path("b/c/parser.py"), Path("base.bnf")]
    git("add", "b", "base.bnf")
    assert main(["generate", "--tracked", "--check"]) == 0
    assert main(["generate", "--tracked", "a/g.descant"]) == 2

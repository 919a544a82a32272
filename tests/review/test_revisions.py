"""`REV:path` reads a grammar, and all that it imports, from git."""

import subprocess
from pathlib import Path

import pytest

from descant import GrammarError
from descant.git import GitError
from descant.grammar.notation import show_grammar
from descant.options import Options
from descant.review.revisions import read_version

FILES = {
    "base/words.bnf": "W -> old",
    "base/real.descant": 's: "old"',
    "sub/main.descant": '%import "../base/words.bnf"',
    "sub/through.descant": '%import "folder/words.bnf"',
    "sub/lark.txt": "start: x\n%import .part.x",
    "sub/part.lark": 'x: "old"',
    "sub/broken.lark": "start: y\n%import .bad.y",
    "sub/bad.lark": "\ny: (",
    "sub/lost.descant": '%import "untracked.descant"',
    "L.g4": "lexer grammar L; A: 'old';",
    "P.g4": "parser grammar P; options {tokenVocab=L;} s: A;",
}
LINKS = {
    "sub/link.descant": "../base/real.descant",
    "sub/folder": "../base",
    "sub/loop.descant": "loop.descant",
}


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """Each file says "old" in git, and "new" on the disk."""
    top = tmp_path_factory.mktemp("repository")
    for name, text in FILES.items():
        (top / name).parent.mkdir(exist_ok=True)
        (top / name).write_text(text)
    for name, target in LINKS.items():
        (top / name).symlink_to(target)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Add"]):
        subprocess.run(["git", *identity, *command], cwd=top, check=True)
    for name, text in FILES.items():
        (top / name).write_text(text.replace("old", "new"))
    (top / "sub/untracked.descant").write_text('s: "new"')
    return top


@pytest.fixture(autouse=True)
def in_a_subfolder(repository, monkeypatch):
    monkeypatch.chdir(repository / "sub")


@pytest.mark.parametrize(
    "name, format",
    [
        ("HEAD:sub/main.descant", None),
        ("HEAD:main.descant", None),
        ("HEAD:./main.descant", None),
        ("HEAD^{/A:?dd}:main.descant", None),
        (":main.descant", None),
        (":0:sub/main.descant", None),
        ("HEAD:link.descant", None),
        (":0:link.descant", None),
        ("HEAD:through.descant", None),
        ("HEAD:lark.txt", "lark"),
        ("HEAD:P.g4", None),
        ("HEAD:L.g4", None),
        ("HEAD:../L.g4", None),
    ],
)
def test_everything_comes_from_the_revision(name, format):
    assert '"old"' in show_grammar(read_version(name, Options(format=format)))


@pytest.mark.parametrize(
    "name, place",
    [
        ("HEAD:sub/broken.lark", "HEAD:sub/bad.lark:2:"),
        ("HEAD:lost.descant", "HEAD:lost.descant:1:9"),
    ],
)
def test_an_error_names_the_revision(name, place):
    with pytest.raises(GrammarError) as caught:
        read_version(name, Options())
    assert str(caught.value).startswith(place)


@pytest.mark.parametrize("path", ["untracked.descant", "loop.descant", "folder", ""])
def test_what_the_revision_lacks(path):
    assert Path("untracked.descant").exists()
    with pytest.raises(GitError, match=f"HEAD:{path}: no such file"):
        read_version(f"HEAD:{path}", Options())

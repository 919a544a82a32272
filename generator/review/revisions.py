"""Reads a grammar from a file, or from git if it is named `REV:path`."""

from __future__ import annotations

import os
import posixpath
import re
import subprocess
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from .. import pipeline
from ..files import decode
from ..grammar.model import Grammar
from ..options import Options

_IMPORTING = (".g4", ".lark")  # the grammars that may be spread over several files


class RevisionError(Exception):
    """The message is for the user."""


def read_version(name: str, options: Options) -> Grammar:
    """A file of that name comes first. The path is from the top of the repository,
    as git has it, or failing that from the current folder."""
    revision, colon, path = name.partition(":")
    if not colon or os.path.exists(name) or re.match(r"[A-Za-z]:[\\/]", name):
        return pipeline.read(name, options)
    try:
        path, data = _find(revision, path)
    except RevisionError as problem:
        raise RevisionError(f"{name}: no such file, and {problem}") from None
    text = decode(data, name, options.encoding)
    if not path.endswith(_IMPORTING):
        return pipeline.read(name, options, text)
    with TemporaryDirectory(prefix="descant-revision-") as copy:
        folder, file = posixpath.split(path)
        _copy_grammars(revision, folder, Path(copy))
        return pipeline.read(Path(copy, file), options, text)


def _find(revision: str, path: str) -> tuple[str, bytes]:
    try:
        return path, _read(revision, path)
    except RevisionError as problem:
        try:
            return f"./{path}", _read(revision, f"./{path}")
        except RevisionError:
            raise problem from None


def _copy_grammars(revision: str, folder: str, target: Path) -> None:
    """Those in and below `folder`, so that imports are read from the same revision."""
    tree = revision or _git("write-tree").decode().strip()  # no revision is the index
    prefix = f"{folder}/" if folder else ""
    listing = _git(
        "ls-tree", "-rz", "--name-only", "--full-tree", "--", f"{tree}:{prefix}"
    )
    for name in os.fsdecode(listing).split("\0"):
        if name.endswith(_IMPORTING) and os.pardir not in PurePosixPath(name).parts:
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            (target / name).write_bytes(_read(tree, prefix + name))


def _read(revision: str, path: str) -> bytes:
    return _git("cat-file", "blob", "--", f"{revision}:{path}")


def _git(*arguments: str) -> bytes:
    try:
        done = subprocess.run(["git", *arguments], capture_output=True, check=False)
    except FileNotFoundError:
        raise RevisionError("git is not installed") from None
    if done.returncode:
        reason = done.stderr.decode(errors="replace").partition("\n")[0]
        raise RevisionError(f"git says: {reason.removeprefix('fatal: ')}")
    return done.stdout

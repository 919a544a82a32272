"""Reads a grammar from a file, or from git if it is named `REV:path`."""

from __future__ import annotations

import errno
import os
import posixpath
import re
from dataclasses import dataclass

from .. import pipeline
from ..git import GitError, git, git_lines
from ..grammar.model import Grammar
from ..options import Options
from ..readers.sources import Files
from ..source import Source

# `:2:path` is a stage of the index, and a revision may have colons inside braces.
_IN_GIT = re.compile(r"(:[0-3]|(?:\{[^{}]*\}|[^:{])*):(.*)", re.DOTALL)
_MAX_LINKS = 40
_FILE_MODES = ("100644", "100755", "100664")
_LINK_MODE = "120000"


def read_version(name: str, options: Options) -> Grammar:
    """A file of that name comes first. The path is from the top of the repository,
    as git has it, or failing that from the current folder."""
    in_git = _IN_GIT.fullmatch(name)
    if not in_git or os.path.exists(name) or re.match(r"[A-Za-z]:[\\/]", name):
        return pipeline.read(name, options)
    revision, path = in_git.groups()
    try:
        files = _Revision(revision, options.encoding)
    except GitError as problem:
        raise GitError(f"{name}: no such file, and {problem}") from None
    if not re.match(r"\.\.?/", path) and files.exists(name):
        files.folder = ""
    else:
        files.folder = os.fsdecode(git("rev-parse", "--show-prefix")).rstrip("\n")
    if not files.exists(name):
        where = revision if revision.strip(":0123") else "the index"
        raise GitError(f"{name}: no such file, and git has no {path} in {where}")
    return pipeline.read(name, options, files=files)


@dataclass(frozen=True)
class _Entry:
    mode: str
    blob: str

    def content(self) -> bytes:
        return git("cat-file", "blob", self.blob)


class _Revision(Files):
    """The files of one revision, each named `REV:path`. Paths start at `folder`."""

    def __init__(self, revision: str, encoding: str | None) -> None:
        super().__init__(encoding)
        self.prefix = f"{revision}:"
        self.folder = ""
        self.entries = _entries(revision)

    def read_bytes(self, name: str, most: int) -> bytes:
        if not self.exists(name):
            raise FileNotFoundError(errno.ENOENT, "there is no such file", name)
        return self.entries[self.identity(name)].content()[:most]

    def exists(self, name: str) -> bool:
        entry = self.entries.get(self.identity(name))
        return entry is not None and entry.mode in _FILE_MODES

    def identity(self, name: str) -> str:
        """The path from the top of the repository, with symbolic links followed."""
        path = posixpath.join(self.folder, name.removeprefix(self.prefix))
        resolved, pending, links = "", _steps(path), 0
        while pending:
            step = posixpath.normpath(posixpath.join(resolved, pending.pop(0)))
            entry = self.entries.get(step)
            if entry and entry.mode == _LINK_MODE and links < _MAX_LINKS:
                pending[:0] = _steps(os.fsdecode(entry.content()))
                links += 1
            else:
                resolved = step
        return resolved

    def beside(self, source: Source, path: str) -> str:
        folder = posixpath.dirname(source.name.removeprefix(self.prefix))
        return self.prefix + posixpath.join(folder, path.replace(os.sep, "/"))

    def neighbours(self, source: Source) -> list[str]:
        folder = self.identity(self.beside(source, "."))
        splits = map(posixpath.split, self.entries)
        return sorted(name for parent, name in splits if (parent or ".") == folder)


def _steps(path: str) -> list[str]:
    return [step or "/" for step in re.split("/+", path)]


def _entries(revision: str) -> dict[str, _Entry]:
    """By path from the top. With no revision, or only a stage, those of the index."""
    entries = {}
    if re.fullmatch(r"(:[0-3])?", revision):
        for line in git_lines("ls-files", "-z", "--stage", "--full-name", "--", ":/"):
            facts, path = line.split("\t", 1)
            mode, blob, stage = facts.split()
            # A file with no merge conflict is at stage 0, whichever side is asked for.
            if stage in ("0", revision[1:]):
                entries[path] = _Entry(mode, blob)
    else:
        for line in git_lines("ls-tree", "-rz", "--full-tree", "--", revision):
            facts, path = line.split("\t", 1)
            mode, _, blob = facts.split()
            entries[path] = _Entry(mode, blob)
    return entries

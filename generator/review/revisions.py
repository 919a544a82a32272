"""Reads a grammar from a file, or from git if it is named `REV:path`."""

from __future__ import annotations

import os
import re
import subprocess

from .. import pipeline
from ..files import decode
from ..model import Grammar
from ..options import Options


class RevisionError(Exception):
    """The message is for the user."""


def read_version(name: str, options: Options) -> Grammar:
    """A file of that name comes first. The path is from the top of the repository,
    as git has it, or failing that from the current folder."""
    revision, colon, path = name.partition(":")
    if not colon or os.path.exists(name) or re.match(r"[A-Za-z]:\\", name):
        return pipeline.read(name, options)
    text = decode(_show(revision, path), name, options.encoding)
    return pipeline.read(name, options, text)


def _show(revision: str, path: str) -> bytes:
    complaints = []
    for place in (path, f"./{path}"):
        command = ["git", "cat-file", "blob", "--", f"{revision}:{place}"]
        try:
            done = subprocess.run(command, capture_output=True, check=False)
        except FileNotFoundError:
            raise RevisionError(
                f"{revision}:{path}: no such file, and no git"
            ) from None
        if done.returncode == 0:
            return done.stdout
        complaints.append(done.stderr.decode(errors="replace").strip())
    reason = complaints[0].partition("\n")[0].removeprefix("fatal: ")
    raise RevisionError(f"{revision}:{path}: no such file, and git says: {reason}")

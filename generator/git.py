"""Runs git, in the current folder."""

from __future__ import annotations

import os
import subprocess


class GitError(Exception):
    """The message is for the user."""


def git(*arguments: str) -> bytes:
    try:
        done = subprocess.run(["git", *arguments], capture_output=True, check=False)
    except FileNotFoundError:
        raise GitError("git is not installed") from None
    if done.returncode:
        reason = done.stderr.decode(errors="replace").partition("\n")[0]
        raise GitError(f"git says: {reason.removeprefix('fatal: ')}")
    return done.stdout


def git_lines(*arguments: str) -> list[str]:
    """The output of a command that is given `-z`."""
    return os.fsdecode(git(*arguments)).split("\0")[:-1]

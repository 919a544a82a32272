"""Follows docs/tutorial.md as a reader would, and compares what each command prints.

A fenced block with a title is saved under that name. A `console` block is one command
and its output. With DESCANT_UPDATE=1 the outputs in the page are rewritten.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs/tutorial.md"
BLOCK = re.compile(
    r'^```(?P<language>\w+)(?: title="(?P<title>.+?)")?\n(?P<body>(?s:.*?))^```$',
    re.MULTILINE,
)
PROGRAMS = {"python": [], "descant": ["-m", "descant"], "mypy": ["-m", "mypy"]}


def output_of(command, folder):
    program, *arguments = shlex.split(command)
    return subprocess.run(
        [sys.executable, *PROGRAMS[program], *arguments],
        cwd=folder,
        env={**os.environ, "PYTHONUTF8": "1", "PYTHONUNBUFFERED": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        check=False,
    ).stdout


def test_the_tutorial_shows_what_happens(tmp_path):
    commands = []

    def follow(block):
        if block["title"]:
            (tmp_path / block["title"]).write_text(block["body"], encoding="utf-8")
            return block[0]
        assert block["language"] == "console"
        command = block["body"].splitlines()[0].removeprefix("$ ")
        commands.append(command)
        return f"```console\n$ {command}\n{output_of(command, tmp_path)}```"

    page = PAGE.read_text(encoding="utf-8")
    followed = BLOCK.sub(follow, page)
    if os.environ.get("DESCANT_UPDATE"):
        PAGE.write_text(followed, encoding="utf-8")
    assert len(commands) == page.count("\n$ ") > 0
    assert followed == page

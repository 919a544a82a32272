import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

from descant.cli import main
from descant.explain.screen import Screen, width_of

GRAMMAR = str(Path(__file__).parents[1] / "textbook" / "arithmetic.bnf")
COMMANDS = [
    ["explain", GRAMMAR],
    ["explain", GRAMMAR, "--json"],
    ["parse", GRAMMAR, "--text", "int"],
    ["parse", GRAMMAR, "--text", "int", "--trace", "table"],
]


@pytest.mark.parametrize(
    ("terminal", "variables", "coloured"),
    [
        (True, {}, True),
        (True, {"NO_COLOR": ""}, True),
        (True, {"NO_COLOR": "1"}, False),
        (True, {"TERM": "dumb"}, False),
        (False, {}, False),
    ],
)
def test_colour(run, monkeypatch, terminal, variables, coloured):
    for name in ("NO_COLOR", "TERM"):
        monkeypatch.setenv(name, variables.get(name, ""))
    if not variables:
        monkeypatch.delenv("NO_COLOR")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: terminal)
    assert ("\x1b[" in run("explain", "arithmetic.bnf").out) == coloured
    assert ("\x1b[" in run("parse", "brackets.bnf", "--text", "()").out) == coloured


@pytest.mark.parametrize("command", COMMANDS)
def test_an_ascii_terminal(monkeypatch, command):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert main(command) == 0
    out = sys.stdout.buffer.getvalue()
    assert out and (b"\\u" not in out or "--json" in command)


@pytest.mark.parametrize("command", COMMANDS[::3])
def test_a_closed_pipe(command):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        call = [sys.executable, "-m", "descant", *command]
        done = subprocess.run(call, stdout=pipe, stderr=subprocess.PIPE, check=False)
    assert (done.returncode, done.stderr) == (0, b"")


def test_columns_line_up_with_colour_and_wide_characters():
    screen = Screen(width=30, colour=True)
    rows = [("Rule", "Set", "End"), ("漢字", screen.paint("word " * 9, "red"), "end")]
    lines = list(screen.table(rows))
    assert len(lines) > 3
    assert {width_of(line) for line in lines[:3]} == {max(map(width_of, lines))}
    assert width_of(lines[0]) <= 30

"""What the commands that read a grammar share."""

from __future__ import annotations

import argparse
import codecs
import io
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath

from .. import pipeline
from ..grammar.model import Grammar
from ..limits import MAX_LOOKAHEAD
from ..options import APIS, Options
from ..readers import FORMATS


class UsageError(Exception):
    """The command was called wrongly."""


def add_grammar_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the grammar").add_argument
    add("--format", choices=list(FORMATS), help="the notation (default: by extension)")
    add(
        "--start",
        action="append",
        metavar="RULE",
        help="the start rule; may be repeated",
    )
    add(
        "--lookahead",
        type=_lookahead,
        metavar="K",
        help="most tokens to look at (default: 3)",
    )
    add("--greedy", action="store_true", help="as if the grammar said %%greedy")
    add("--backtrack", action="store_true", help="as if the grammar said %%backtrack")
    add(
        "--compact", action="store_true", help="textbook notation, a symbol a character"
    )
    add(
        "--encoding",
        type=_encoding,
        metavar="NAME",
        help="of files (default: UTF-8, or by BOM)",
    )
    add(
        "--option",
        action="append",
        dest="options",
        type=_option,
        metavar="NAME=VALUE",
        help="an option of the grammar's format; may be repeated",
    )


def add_api_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--api", choices=APIS, help="also offer this tool's interface")


def options_from(args: argparse.Namespace) -> Options:
    return Options(
        format=args.format,
        start=tuple(args.start or ()),
        lookahead=args.lookahead or Options.lookahead,
        greedy=args.greedy,
        backtrack=args.backtrack,
        compact=args.compact,
        recover=getattr(args, "recover", False),
        visitor=getattr(args, "visitor", False),
        lossless=getattr(args, "lossless", False),
        api=getattr(args, "api", None),
        encoding=args.encoding,
        options=dict(args.options or ()),
    )


def analyse(
    path: str,
    options: Options,
    allow_conflicts: bool = False,
    grammar: Grammar | None = None,
) -> pipeline.Analysis:
    """Read a grammar, unless it is given. Then analyse it, and print its warnings."""
    with progress(path) as report:
        grammar = grammar or pipeline.read(path, options)
        analysis = pipeline.analyse(
            grammar, options, allow_conflicts=allow_conflicts, progress=report
        )
    for diagnostic in analysis.warnings:
        print(diagnostic, end="\n\n", file=sys.stderr)
    return analysis


@contextmanager
def progress(name: str) -> Iterator[pipeline.Progress]:
    """On a terminal, one line with the stage and age of a long run, wiped at its end."""
    stages = ["reading"]
    finished = threading.Event()

    def show() -> None:
        width = seconds = 0
        while not finished.wait(1):
            seconds += 1
            line = f"{PurePath(name).name}: {stages[-1]} ({seconds} s)"
            print("\r" + line.ljust(width), end="", file=sys.stderr, flush=True)
            width = max(width, len(line))
        if width:
            print("\r" + " " * width + "\r", end="", file=sys.stderr, flush=True)

    ticker = threading.Thread(target=show, daemon=True)
    if sys.stderr.isatty():
        ticker.start()
    try:
        yield stages.append
    finally:
        finished.set()
        if ticker.is_alive():
            ticker.join()


def write_file_to_stdout(text: str) -> None:
    """Text that is meant to be saved is UTF-8 with LF, whatever the terminal is."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")
    sys.stdout.write(text)


def _lookahead(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 1 <= int(text) <= MAX_LOOKAHEAD):
        raise argparse.ArgumentTypeError(f"must be a number from 1 to {MAX_LOOKAHEAD}")
    return int(text)


def _option(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise argparse.ArgumentTypeError("write it as NAME=VALUE, as in parser=earley")
    return name, value


def _encoding(name: str) -> str:
    try:
        codecs.lookup(name)
        b"a".decode(name, "ignore")
    except (LookupError, ValueError):
        raise argparse.ArgumentTypeError(f"{name} is not a text encoding") from None
    return name

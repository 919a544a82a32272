"""`descant parse`"""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from .. import pipeline
from ..files import decode
from .common import add_grammar_options, analyse, options_from

HELP = "try an input with the generated parser; this runs the grammar's Python"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR")
    source = parser.add_mutually_exclusive_group()
    source.add_argument(
        "file", nargs="?", metavar="FILE", help="default: standard input"
    )
    source.add_argument("--text", metavar="T", help="the input itself")
    add_grammar_options(parser)


def run(args: argparse.Namespace) -> int:
    module = pipeline.load(analyse(args.grammar, options_from(args)))
    text, name = args.text, args.file
    if text is None:
        data = Path(name).read_bytes() if name else sys.stdin.buffer.read()
        text = decode(data, name or "<stdin>", args.encoding)
    try:
        value = module.parse(text, filename=name)
    except module.ParseError as error:
        print(error, file=sys.stderr)
        return 1
    print(value.pretty() if hasattr(value, "pretty") else repr(value))
    return 0

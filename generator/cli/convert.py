"""`descant convert`"""

from __future__ import annotations

import argparse

from .. import pipeline
from ..checks import check_grammar
from ..diagnostics import raise_errors
from ..grammar.notation import show_grammar
from .common import add_grammar_options, options_from, write_file_to_stdout

HELP = "print a grammar in native notation"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR")
    add_grammar_options(parser)


def run(args: argparse.Namespace) -> int:
    options = options_from(args)
    grammar = pipeline.read(args.grammar, options)
    raise_errors(check_grammar(grammar))
    grammar = pipeline.without_idle_defaults(grammar, options)
    write_file_to_stdout(show_grammar(grammar))
    return 0

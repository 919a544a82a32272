"""`descant diff`: what an edit to a grammar changes for its users."""

from __future__ import annotations

import argparse
import sys

from .. import pipeline
from ..diagnostics import for_terminal
from ..git import GitError
from ..review.comparing import compare
from ..review.report import as_markdown, as_text
from ..review.revisions import read_version
from .common import UsageError, add_grammar_options, options_from, write_file_to_stdout

HELP = "show what changed between two grammars, with sentences that tell them apart"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("old", metavar="OLD", help="a grammar file, or REV:path for one in git")
    add("new", metavar="NEW", help="the same")
    add("--markdown", action="store_true", help="write Markdown, for a pull request")
    add_grammar_options(parser)


def run(args: argparse.Namespace) -> int:
    options = options_from(args)
    try:
        grammars = [read_version(name, options) for name in (args.old, args.new)]
    except GitError as problem:
        raise UsageError(str(problem)) from None
    old, new = (pipeline.analyse(grammar, options) for grammar in grammars)
    comparison = compare(old, new, options)
    if args.markdown:
        write_file_to_stdout(for_terminal(as_markdown(comparison)))
    else:
        sys.stdout.write(for_terminal(as_text(comparison)))
    return 1 if comparison.differs else 0

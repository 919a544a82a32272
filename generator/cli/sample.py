"""`descant sample`: valid sentences, for testing the code that uses a parser."""

from __future__ import annotations

import argparse
import json
import sys

from ..diagnostics import for_terminal
from ..grammar.notation import rule_name
from ..review.sampling import USUAL_COUNT, Sampler
from ..sentences.bnf import Production
from .common import add_grammar_options, analyse, options_from, write_file_to_stdout

HELP = "print valid sentences that cover every alternative"
_LISTED = 5
_GUARDS_NOT_RUN = (
    "warning: sample runs none of the grammar's Python, so its guards may refuse some "
    "of these sentences"
)


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("grammar", metavar="GRAMMAR")
    add(
        "-n",
        type=_count,
        metavar="N",
        help=f"how many (default: enough to cover the grammar, and at least {USUAL_COUNT})",
    )
    add("--seed", type=int, default=0, metavar="S", help="a whole number (default: 0)")
    add("--json", action="store_true", help="write each sentence as a JSON string")
    add_grammar_options(parser)


def run(args: argparse.Namespace) -> int:
    options = options_from(args)
    analysis = analyse(args.grammar, options)
    sampler = Sampler(analysis, options, args.seed)
    if analysis.grammar.guards:
        print(_GUARDS_NOT_RUN, file=sys.stderr)
    count = 0
    for text in sampler.sentences(args.n):
        write_file_to_stdout((json.dumps(text) if args.json else text) + "\n")
        count += 1
    if args.n == 0:
        return 0
    if count == 0:
        print(
            f"{args.grammar}: found no sentence that the parser accepts",
            file=sys.stderr,
        )
        return 1
    if missed := sampler.uncovered():
        _report(
            missed, "" if sampler.is_done else "; leave out -n to get enough sentences"
        )
    return 0


def _report(missed: list[Production], advice: str) -> None:
    choices = f"{len(missed)} of the grammar's choices"
    print(f"warning: no sentence covers {choices}{advice}", file=sys.stderr)
    for production in missed[:_LISTED]:
        name = rule_name(production.head.rule, plain=True)
        print(for_terminal(f"  {production.position}: in {name}"), file=sys.stderr)
    if len(missed) > _LISTED:
        print(f"  and {len(missed) - _LISTED} more", file=sys.stderr)


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError("must be a whole number, 0 or more")
    return int(text)

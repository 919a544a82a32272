"""`descant parse`"""

from __future__ import annotations

import argparse
import re
import sys
import traceback
from pathlib import Path

from .. import pipeline
from ..diagnostics import for_terminal
from ..explain.profile import Profile
from ..explain.screen import Screen
from ..explain.tracing import STEP_LIMIT, Tracer, View
from ..explain.trees import Value
from ..files import decode
from .common import (
    UsageError,
    add_grammar_options,
    analyse,
    options_from,
    write_file_to_stdout,
)

HELP = "try an input with the generated parser; this runs the grammar's Python"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("grammar", metavar="GRAMMAR")
    # With nargs="*", argparse would give up on FILE at the first flag after GRAMMAR.
    files = add("files", nargs="+", metavar="FILE", help="default: standard input")
    files.required = False
    add("--text", metavar="T", help="the input itself")
    add("--recover", action="store_true", help="go on after errors, and report all")
    views = [view.value for view in View]
    show = parser.add_mutually_exclusive_group().add_argument
    show("--json", action="store_true", help="print the tree as JSON")
    show("--dot", action="store_true", help="print the tree for Graphviz")
    show(
        "--profile",
        action="store_true",
        help="print the choices that cost most on one FILE or several",
    )
    show(
        "--trace",
        choices=views,
        metavar="VIEW",
        help=f"print the steps, and run no action: {', '.join(views)}",
    )
    add(
        "--steps",
        type=_steps,
        default=STEP_LIMIT,
        metavar="N",
        help=f"where a trace that searches gives up (default: {STEP_LIMIT})",
    )
    add_grammar_options(parser)
    # So that `--text -2^2` is a text, as `--text -2` is, and not an unknown flag.
    parser._negative_number_matcher = re.compile(r"-(?!-[a-z])")


def run(args: argparse.Namespace) -> int:
    files = args.files or [None]
    if args.files and args.text is not None:
        raise UsageError("give either FILE or --text, not both")
    if len(files) > 1 and not args.profile:
        raise UsageError("give one FILE; only --profile takes several")
    if args.profile and args.recover:
        raise UsageError("--profile measures `parse`, so it takes no --recover")
    if args.trace and args.recover:
        raise UsageError("a trace ends at the first error, so it takes no --recover")
    options = options_from(args)
    view = View(args.trace) if args.trace else None
    analysis = analyse(
        args.grammar, options, allow_conflicts=view is not None and view.is_search
    )
    if args.profile and analysis.grammar.ambiguous:
        raise UsageError("--profile measures backtracking, and %ambiguous has none")
    if (args.profile or view) and analysis.scannerless:
        raise UsageError(
            "--trace and --profile follow tokens, and this grammar has none"
        )
    inputs = [_input(file, args) for file in files]
    text, name = inputs[0]
    screen = Screen.of(sys.stdout)
    if view:
        tracer = Tracer(analysis, options, screen, args.steps)
        lines, errors = tracer.trace(view, text, name)
        for line in lines:
            print(line)
    else:
        try:
            if args.profile:
                errors = _profile(analysis, inputs)
            else:
                errors = _parse(analysis, text, name, args, screen)
        except BrokenPipeError:
            raise
        except Exception as fault:  # noqa: BLE001 - an action may raise anything
            errors = [_describe(fault, args.grammar)]
    sys.stdout.flush()
    for error in errors:
        print(for_terminal(error), file=sys.stderr)
    return 1 if errors else 0


def _input(file: str | None, args: argparse.Namespace) -> tuple[str, str | None]:
    if args.text is not None:
        return args.text, None
    if file is not None and file != "-":
        return decode(Path(file).read_bytes(), file, args.encoding), file
    if sys.stdin is None:
        raise UsageError("there is no standard input; give FILE or --text")
    return decode(sys.stdin.buffer.read(), "<stdin>", args.encoding), "<stdin>"


def _parse(
    analysis: pipeline.Analysis,
    text: str,
    name: str | None,
    args: argparse.Namespace,
    screen: Screen,
) -> list[str]:
    """Prints the tree, if there is one, and gives the errors."""
    module = pipeline.load(analysis)
    if args.recover:
        tree, errors = module.recover(text, filename=name)
    else:
        try:
            tree, errors = module.parse(text, filename=name), []
        except module.ParseError as error:
            tree, errors = None, [error]
    if tree is not None or not errors:
        value = Value(tree, module)
        if args.json:
            print(value.json(ascii_only=not screen.unicode))
        elif args.dot:
            write_file_to_stdout("\n".join(value.dot()) + "\n")
        else:
            for line in value.drawing(screen):
                print(line)
    return [str(error) for error in errors]


def _profile(
    analysis: pipeline.Analysis, inputs: list[tuple[str, str | None]]
) -> list[str]:
    """Prints the costs, and gives the errors."""
    profile = Profile(pipeline.load(analysis), analysis.rewritten.decisions.attempts)
    errors = []
    for text, name in inputs:
        errors += profile.parse(text, name)
    for line in profile.report():
        print(line)
    return errors


def _describe(fault: Exception, grammar: str) -> str:
    """The exception, and the innermost line of the module that it came through."""
    what = "".join(traceback.format_exception_only(fault)).strip()
    frames = traceback.extract_tb(fault.__traceback__)
    own = [frame for frame in frames if frame.filename.startswith("<descant_parser_")]
    if not own:
        return f"descant: {what}"
    where = "%python" if own[-1].name == "<module>" else own[-1].name
    return (
        f"{grammar}: the grammar's Python raised {what}\n  in {where}: {own[-1].line}"
    )


def _steps(text: str) -> int:
    if not re.fullmatch("[1-9][0-9]{0,17}", text):
        raise argparse.ArgumentTypeError("must be a positive number")
    return int(text)

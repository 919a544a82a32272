"""`descant generate`: one module, or all that `[tool.descant]` lists."""

from __future__ import annotations

import argparse
import os
import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from .. import pipeline
from ..diagnostics import GrammarError
from ..project.outputs import Output, OutputError, source_files, write_all
from ..project.settings import (
    SettingsError,
    Target,
    find_settings,
    options_for,
    read_targets,
)
from .common import (
    UsageError,
    add_api_option,
    add_grammar_options,
    analyse,
    options_from,
    progress,
    write_file_to_stdout,
)

HELP = "write the parser of a grammar, or all that pyproject.toml lists"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("grammar", nargs="?", metavar="GRAMMAR", help="default: all in [tool.descant]")
    add("-o", "--output", metavar="FILE", help="where to write (default: stdout)")
    add(
        "--check",
        action="store_true",
        help="write nothing; if stale, show the diff and exit 1",
    )
    add(
        "--force",
        action="store_true",
        help="overwrite a file that descant didn't generate",
    )
    add("--recover", action="store_true", help="as if the grammar said %%recover")
    add("--visitor", action="store_true", help="as if the grammar said %%visitor")
    add("--lossless", action="store_true", help="as if the grammar said %%lossless")
    add_api_option(parser)
    add_grammar_options(parser)


def run(args: argparse.Namespace) -> int:
    try:
        if args.grammar is None:
            targets = _listed(args)
        elif args.output not in (None, "-"):
            grammar, output = Path(args.grammar), Path(args.output)
            options = replace(options_for(grammar, output), **_flags(args))
            targets = [Target(grammar, output, options)]
        elif args.check:
            raise UsageError("--check needs -o FILE, the module to compare with")
        else:
            target = Target(Path(args.grammar), Path(), options_from(args))
            write_file_to_stdout(_generate(target).text)
            return 0
        outputs = _generate_all(targets)
        if args.check:
            return _check(outputs)
        written = write_all(outputs, args.force)
    except (SettingsError, OutputError) as problem:
        raise UsageError(str(problem)) from None
    if args.grammar is None:
        for changed in written:
            print(f"wrote {changed.path}", file=sys.stderr)
    return 0


def _flags(args: argparse.Namespace) -> dict[str, Any]:
    """The options that the command line sets."""
    options = asdict(options_from(args))
    return {name: value for name, value in options.items() if getattr(args, name, None)}


def _listed(args: argparse.Namespace) -> list[Target]:
    given = list(_flags(args))
    if args.output is not None:
        given.insert(0, "output")
    if given:
        name = given[0]
        flag = "option" if name == "options" else name
        raise UsageError(
            f'--{flag} needs a GRAMMAR; for a listed parser, set "{name}" in pyproject.toml'
        )
    file = find_settings(Path.cwd())
    if file is None:
        raise UsageError(
            "name a GRAMMAR, or list parsers under [tool.descant] in pyproject.toml"
        )
    file = Path(os.path.relpath(file))
    if not (targets := read_targets(file)):
        raise UsageError(
            f"{file} lists no parsers; add a [[tool.descant.parsers]] entry"
        )
    return targets


def _generate(target: Target) -> Output:
    analysis = analyse(str(target.grammar), target.options)
    with progress(str(target.grammar)) as report:
        text = pipeline.render(analysis, target.options, report)
    return Output(target.output, text, source_files(analysis.grammar))


def _generate_all(targets: list[Target]) -> list[Output]:
    """Reports the faults of all the grammars in one run."""
    outputs, faults = [], []
    for target in targets:
        try:
            outputs.append(_generate(target))
        except GrammarError as refusal:
            faults += refusal.diagnostics
    if faults:
        raise GrammarError(faults)
    return outputs


def _check(outputs: list[Output]) -> int:
    stale = [output for output in outputs if output.is_stale()]
    for output in stale:
        write_file_to_stdout("".join(output.diff()))
    sys.stdout.flush()
    for output in stale:
        state = "is stale" if output.path.exists() else "is missing"
        print(f"{output.path} {state}; run again without --check", file=sys.stderr)
    return 1 if stale else 0

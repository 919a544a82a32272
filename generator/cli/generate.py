"""`descant generate`: one module, or all that `[tool.descant]` lists."""

from __future__ import annotations

import argparse
import os
import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from .. import pipeline
from ..diagnostics import GrammarError, for_terminal
from ..git import GitError
from ..project.outputs import Output, OutputError, source_files, write_all
from ..project.settings import (
    Target,
    find_settings,
    options_for,
    read_targets,
)
from ..project.toml import SettingsError
from ..project.tracking import tracked_settings, untracked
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
    add(
        "--tracked",
        action="store_true",
        help="all projects that git tracks here; exit 1 if their files need `git add`",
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
        elif args.tracked:
            raise UsageError("--tracked is for listed parsers, so it takes no GRAMMAR")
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
        status = 0
        if args.check:
            status = _check(outputs)
        else:
            for changed in write_all(outputs, args.force):
                if args.grammar is None:
                    print(f"wrote {changed.path}", file=sys.stderr)
        if args.tracked:
            status = _check_tracked(outputs) or status
    except (SettingsError, OutputError, GitError) as problem:
        raise UsageError(str(problem)) from None
    return status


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
    files = tracked_settings() if args.tracked else []
    if nearest := find_settings(Path.cwd()):
        files.insert(0, Path(os.path.relpath(nearest)))
    if not files:
        raise UsageError(
            "name a GRAMMAR, or list parsers under [tool.descant] in pyproject.toml"
        )
    targets = [target for file in dict.fromkeys(files) for target in read_targets(file)]
    if not targets:
        raise UsageError(
            f"{files[0]} lists no parsers; add a [[tool.descant.parsers]] entry"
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
        write_file_to_stdout(for_terminal("".join(output.diff())))
    sys.stdout.flush()
    for output in stale:
        state = "is stale" if output.path.exists() else "is missing"
        print(f"{output.path} {state}; run again without --check", file=sys.stderr)
    return 1 if stale else 0


def _check_tracked(outputs: list[Output]) -> int:
    left_out = untracked(file for o in outputs for file in (o.path, *o.sources))
    for file in left_out:
        print(f"{file} is not tracked; add it with `git add`", file=sys.stderr)
    return 1 if left_out else 0

"""What the build hooks share. A failure ends the build with a message, not a traceback.

Names are relative to the project, with forward slashes.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .. import pipeline
from ..diagnostics import GrammarError
from .outputs import Output, OutputError, source_files, write_all
from .settings import Target, read_targets, settings_files
from .toml import PYPROJECT, SettingsError


def generate_for_build(root: Path) -> list[str]:
    """Brings every output up to date in the source tree, and names them all."""
    with _ending_the_build():
        outputs = [_output_of(target) for target in read_targets(root / PYPROJECT)]
        write_all(outputs)
    return _inside(root, (output.path for output in outputs))


def input_files(root: Path) -> list[str]:
    """All that generating reads, and so all that an sdist needs to do it again."""
    with _ending_the_build():
        targets = read_targets(root / PYPROJECT)
        grammars = [pipeline.read(target.grammar, target.options) for target in targets]
    sources = [file for grammar in grammars for file in source_files(grammar)]
    return _inside(root, [*sources, *settings_files(root)])


def _output_of(target: Target) -> Output:
    """Prints any warnings."""
    grammar = pipeline.read(target.grammar, target.options)
    analysis = pipeline.analyse(grammar, target.options)
    for warning in analysis.warnings:
        print(warning, end="\n\n", file=sys.stderr)
    text = pipeline.render(analysis, target.options)
    return Output(target.output, text, source_files(grammar))


@contextmanager
def _ending_the_build() -> Iterator[None]:
    try:
        yield
    except GrammarError as problem:
        raise SystemExit(str(problem)) from None
    except (SettingsError, OutputError, OSError) as problem:
        raise SystemExit(f"descant: {problem}") from None


def _inside(root: Path, files: Iterable[Path]) -> list[str]:
    names = (Path(os.path.relpath(file, root)) for file in files)
    return list(dict.fromkeys(n.as_posix() for n in names if n.parts[0] != os.pardir))

"""The `descant` command: 0 for success, 1 for a finding, 2 for a usage error."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from ..diagnostics import GrammarError, for_terminal
from .common import UsageError

# Each is a module here, with HELP, configure(parser) and run(args).
COMMANDS = (
    "generate",
    "check",
    "parse",
    "explain",
    "diff",
    "sample",
    "convert",
)


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    args = _parser(sys.argv[1:] if argv is None else argv).parse_args(argv)
    try:
        status: int = args.run(args)
        sys.stdout.flush()
        return status
    except GrammarError as refusal:
        print(refusal, file=sys.stderr)
        return 1
    except BrokenPipeError:
        # Python flushes once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as fault:
        where = f"{fault.filename}: " if fault.filename else ""
        message = f"descant: {where}{fault.strerror or fault}"
        print(for_terminal(message), file=sys.stderr)
        return 2
    except UsageError as fault:
        print(for_terminal(f"descant: {fault}"), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


class _Version(argparse.Action):
    def __call__(
        self, parser: argparse.ArgumentParser, *_: object, **__: object
    ) -> None:
        from importlib.metadata import version

        print(f"descant {version('descant')}")
        parser.exit()


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="descant",
        description="Generate a standalone recursive-descent parser from a grammar.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    # Only the command that was asked for is imported.
    asked_for = [name for name in COMMANDS if name in argv[:1]]
    for name in asked_for or COMMANDS:
        module = import_module(f".{name}", __name__)
        command = commands.add_parser(
            name, help=module.HELP, description=module.HELP, allow_abbrev=False
        )
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser

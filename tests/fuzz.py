"""Coverage-guided fuzzing with atheris: python -m tests.fuzz SECONDS [TARGET ...]

A target is a format, such as `lark`, or a module of generated/, such as `json_parser`. Each
runs in a process of its own for SECONDS of processor time, not counting its start, and gets
one line. A reader may raise only GrammarError, and a parser only ParseError. An input that
raises anything else or hangs is saved in build/fuzz/, beside the target's log.
"""

import argparse
import ast
import errno
import importlib
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).parent.parent
FINDINGS = ROOT / "build" / "fuzz"
PARSERS = sorted(path.stem for path in (ROOT / "generated").glob("*_parser.py"))
SHORTEST_SEED = 10
LONGEST_INPUT = 1500
HANG = 60  # seconds on the clock for one input


class Reader:
    """The first byte of an input picks the options, and the rest is the grammar."""

    def __init__(self, format):
        self.format = format

    def load(self):
        """All that this imports is instrumented. The later stages run at full speed."""
        from descant.diagnostics import GrammarError
        from descant.readers import read_grammar

        importlib.import_module("descant.checks")
        with suppress(GrammarError):
            read_grammar(text="", format=self.format)  # imports the format's reader

    def prepare(self):
        """Returns the seeds."""
        from descant import GrammarError, pipeline

        self.pipeline, self.refusal = pipeline, GrammarError
        self.variants = option_variants(self.format)
        self.files = no_files()
        texts = grammar_seeds(self.format)
        return [
            bytes([number % len(self.variants)]) + text.encode("utf-8", "replace")
            for number, text in enumerate(texts)
        ]

    def accepts(self, data):
        options = self.variants[data[0] % len(self.variants) if data else 0]
        text = data[1:].decode("utf-8", "replace")
        try:
            grammar = self.pipeline.read(None, options, text, self.files)
            analysis = self.pipeline.analyse(grammar, options)
            compile(analysis.code, "<module>", "exec")
            for warning in analysis.warnings:
                str(warning)
        except self.refusal as refusal:
            str(refusal)
            return False
        except Exception:
            print(f"{options}\n{text!r}", file=sys.stderr)
            raise
        return True


class Parser:
    def __init__(self, name):
        self.name = name

    def load(self):
        self.module = importlib.import_module(f"generated.{self.name}")

    def prepare(self):
        """Returns the seeds."""
        stem = self.name.removesuffix("_parser")
        grammar = next((ROOT / "grammars").glob(f"{stem}.*"))
        sample = ["-m", "descant", "sample", grammar, "-n", "100", "--json"]
        lines = subprocess.check_output([sys.executable, *sample]).splitlines()
        return [json.loads(line).encode("utf-8", "replace") for line in lines]

    def accepts(self, data):
        try:
            self.module.parse(data.decode("utf-8", "replace"))
        except self.module.ParseError as error:
            str(error)
            return False
        return True


def option_variants(format):
    """No options, and then each that has a fixed value, one at a time."""
    from descant.options import APIS, Options
    from descant.readers import FORMATS

    variants = [Options(format=format)]
    for name, values in FORMATS[format].options.items():
        settings = ({name: value} for value in values if value != "false")
        variants += [Options(format=format, options=setting) for setting in settings]
    if format in APIS:
        variants.append(Options(format=format, api=format))
    if "keep" in FORMATS[format].options:
        variants.append(Options(format=format, options={"keep": ""}))
    if format == "textbook":
        variants.append(Options(format=format, compact=True))
    return variants


def no_files():
    """So that a fuzzed import opens nothing."""
    from descant.readers.sources import Files

    class NoFiles(Files):
        def read_bytes(self, name, most):
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), name)

        def exists(self, name):
            return False

        def neighbours(self, source):
            return []

    return NoFiles()


def grammar_seeds(format):
    """The format's files in this repository, its examples in the docs, and its tests' strings."""
    from descant.readers import FORMATS

    extension = FORMATS[format].extension
    paths = [*ROOT.glob(f"grammars/*{extension}"), *ROOT.glob(f"tests/**/*{extension}")]
    texts = [path.read_text("utf-8", "replace") for path in sorted(paths)]
    example = re.compile(rf"(?s)```(?:{format}|{extension[1:]})\b[^\n]*\n(.*?)```")
    for page in sorted(ROOT.glob("docs/*.md")):
        texts += example.findall(page.read_text("utf-8"))
    for tests in sorted(ROOT.glob(f"tests/readers/test_{format}*.py")):
        for node in ast.walk(ast.parse(tests.read_bytes())):
            match node:
                case ast.Constant(str(text)) if re.search(r"[:=→]|->", text):
                    is_bare = format == "antlr" and "grammar " not in text
                    texts.append(f"grammar G; {text}" if is_bare else text)
    return [t for t in dict.fromkeys(texts) if SHORTEST_SEED < len(t) < LONGEST_INPUT]


def fuzz(name, seconds, folder):
    """Never returns. Unless an input fails, it prints the figures when the time is up."""
    import atheris

    target = Parser(name) if name in PARSERS else Reader(name)
    with atheris.instrument_imports(include=["descant", "generated"]):
        target.load()
    seeds = target.prepare()
    if not seeds:
        sys.exit(f"{name} has no seeds")
    for number, seed in enumerate(seeds):
        Path(folder, str(number)).write_bytes(seed)
    start = time.process_time()
    tried = accepted = slowest = 0

    def try_one(data):
        nonlocal tried, accepted, slowest
        before = time.process_time()
        accepted += target.accepts(data)
        now = time.process_time()
        tried, slowest = tried + 1, max(slowest, now - before)
        if now - start >= seconds:
            print(
                f"{now - start:.0f} s, {tried:,} inputs from {len(seeds)} seeds,"
                f" {accepted:,} accepted, the slowest in {slowest:.2f} s",
                flush=True,
            )
            os._exit(0)  # libFuzzer can stop only by the clock

    flags = [f"-timeout={HANG}", f"-max_len={LONGEST_INPUT}"]
    saved_as = f"-artifact_prefix={FINDINGS / name}-"
    atheris.Setup([name, folder, saved_as, *flags], try_one)
    atheris.Fuzz()


def passes(name, seconds):
    """Runs one target, and prints its line."""
    log = FINDINGS / f"{name}.log"
    with tempfile.TemporaryDirectory() as folder, log.open("w") as errors:
        code = f"from tests.fuzz import fuzz; fuzz({name!r}, {seconds}, {folder!r})"
        done = subprocess.run(
            [sys.executable, "-c", code],
            cwd=ROOT,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
            check=False,
        )
        errors.write(done.stdout)
    if done.returncode == 0:
        print(f"{name:18} ok      {done.stdout.strip()}", flush=True)
        return True
    text = log.read_text(errors="replace")
    reason = re.search(r"(?m)^\w+(?:Error|Exception)\b.*", text)
    reason = reason or re.search("libFuzzer: .*", text)
    what = reason[0][:100] if reason else f"exit status {done.returncode}"
    print(f"{name:18} FAILED  {what}; see {log.relative_to(ROOT)}", flush=True)
    return False


def main():
    from descant.readers import FORMATS

    known = [*FORMATS, *PARSERS]
    parser = argparse.ArgumentParser(prog="python -m tests.fuzz")
    parser.add_argument("seconds", type=float, help="of processor time for each target")
    parser.add_argument("targets", nargs="*", help=f"default: {', '.join(known)}")
    args = parser.parse_args()
    if unknown := [name for name in args.targets if name not in known]:
        parser.error(f"there is no target {unknown[0]}; choose from {', '.join(known)}")
    FINDINGS.mkdir(parents=True, exist_ok=True)
    results = [passes(name, args.seconds) for name in args.targets or known]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())

"""Coverage-guided fuzzing: python -m tests.fuzz SECONDS [TARGET ...]

A reader may raise only GrammarError, and a shipped parser only ParseError. An input that
raises anything else, or hangs, is saved in the current folder.
"""

import contextlib
import importlib
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import atheris

ROOT = Path(__file__).parent.parent
READERS = ("native", "textbook", "antlr", "lark")
PARSERS = sorted(path.stem for path in (ROOT / "generated").glob("*_parser.py"))
SHORTEST_SEED = 10


def grammar_seeds(format):
    if format == "textbook":
        return [path.read_text("utf-8") for path in ROOT.glob("tests/textbook/*.bnf")]
    if format == "native":
        pages = "".join(path.read_text("utf-8") for path in ROOT.glob("docs/*.md"))
        return re.findall(r"(?s)```descant\n(.*?)```", pages)
    tests = "".join(
        p.read_text("utf-8") for p in ROOT.glob(f"tests/readers/test_{format}*.py")
    )
    strings = [
        a or b for a, b in re.findall(r'(?s)"""(.*?)"""|\'([^\'\n]*:[^\'\n]*)\'', tests)
    ]
    return [text for text in strings if len(text) > SHORTEST_SEED]


def input_seeds(parser):
    grammar = next((ROOT / "grammars").glob(parser.replace("_parser", ".*")))
    command = [
        sys.executable,
        "-m",
        "descant",
        "sample",
        grammar,
        "-n",
        "200",
        "--json",
    ]
    lines = subprocess.check_output(command, text=True).splitlines()
    return [json.loads(line) for line in lines]


def fuzz(target, seconds):
    with atheris.instrument_imports(include=["descant", "generated"]):
        module = importlib.import_module(
            "descant.pipeline" if target in READERS else f"generated.{target}"
        )

        if target in READERS:
            importlib.import_module(f"descant.readers.{target}")

    def try_one(data):
        text = data.decode("utf-8", "replace")
        if target in READERS:
            with contextlib.suppress(module.GrammarError):
                options = module.Options(format=target)
                module.analyse(module.read(None, options, text), options)
        else:
            with contextlib.suppress(module.ParseError):
                module.parse(text)

    with tempfile.TemporaryDirectory() as folder:
        seeds = grammar_seeds(target) if target in READERS else input_seeds(target)
        for number, seed in enumerate(seeds):
            Path(folder, str(number)).write_bytes(seed.encode("utf-8", "replace"))
        flags = [f"-max_total_time={seconds}", "-timeout=300", "-max_len=1500"]
        atheris.Setup([target, folder, f"-artifact_prefix={target}-", *flags], try_one)
        atheris.Fuzz()


if __name__ == "__main__":
    seconds, *targets = sys.argv[1:]
    if len(targets) == 1:
        fuzz(targets[0], seconds)
    for name in targets or (*READERS, *PARSERS):
        subprocess.run([sys.executable, "-m", "tests.fuzz", seconds, name], check=True)

"""Real grammars, on real files that the parser has never seen.

    python -m benchmarks.real [ROW ...] [--rounds N] [--module FILE] [--digest]

docs/benchmarks.md describes the rows and the method.
"""

import argparse
import hashlib
import importlib.util
import json
import multiprocessing
import os
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from benchmarks import real_files as files
from benchmarks import real_parsers as parsers
from benchmarks.measure import HEADING, ROOT, Row
from benchmarks.real_files import Unavailable

ROUNDS = 3


@dataclass
class Grammar:
    """The first of `paths` is the main file."""

    paths: list[Path]
    start: str | None = None
    indentation: bool = False


def find_grammar(name):
    """A grammar of this repository's `grammars/`, or else a folder of the corpus."""
    if name.startswith("grammars/"):
        return Grammar([ROOT / name])
    folder = files.in_corpus(name)
    case = json.loads((folder / "case.json").read_bytes())
    paths = [folder / file for file in case["grammar"]]
    return Grammar(paths, case["start"], case.get("postlex", False))


@dataclass
class Peer:
    """`side` is None for Lark, whose parser is built from the row's grammar."""

    name: str
    side: Callable | None = None


LARK = Peer("Lark LALR")
JAVALANG = Peer("javalang", parsers.javalang)
SQLGLOT = Peer("sqlglot", parsers.sqlglot)
TINYCSS2 = Peer("tinycss2", parsers.tinycss2)
PYCPARSER = Peer("pycparser", parsers.pycparser)
TOMLLIB = Peer("`tomllib`", parsers.tomllib)


@dataclass
class Case:
    grammar: str
    texts: Callable
    peer: Peer


CASES = {
    "python": Case("lark/python", files.standard_library, LARK),
    "vyper": Case("lark/vyper", files.vyper_examples, LARK),
    "mapfile": Case(
        "lark/mapfile", partial(files.corpus_files, "lark/mapfile/more"), LARK
    ),
    "java": Case("antlr/java-java8", files.java_util, JAVALANG),
    "sqlite": Case("antlr/sql-sqlite", partial(files.sql_queries, "tpc-ds"), SQLGLOT),
    "trino": Case("antlr/sql-trino", partial(files.sql_queries, "tpc-ds"), SQLGLOT),
    "css": Case("antlr/css3", partial(files.bootstrap_css, "3.4.1"), TINYCSS2),
    "toml": Case("grammars/toml.descant", files.uv_lock, TOMLLIB),
    "c": Case("grammars/c.descant", files.lua_sources, PYCPARSER),
    # The same kinds of work on other grammars and files: a gain should show here too.
    "hcl2": Case("lark/hcl2", partial(files.corpus_files, "lark/hcl2/examples"), LARK),
    "starrocks": Case(
        "antlr/sql-starrocks", partial(files.sql_queries, "tpc-h"), SQLGLOT
    ),
    "scss": Case("antlr/scss", partial(files.bootstrap_css, "4.6.2"), TINYCSS2),
}


def generator_sources():
    """Those of the descant that is installed, which need not be this checkout's."""
    for package in ("descant", "descant.templates"):
        folder = Path(importlib.util.find_spec(package).submodule_search_locations[0])
        for path in sorted(folder.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                yield path


def module_for(name, grammar):
    """The path of the generated module, cached until grammar or generator changes."""
    import descant  # Not at the top, since each side's process imports this module.

    key = hashlib.sha256(repr(grammar.start).encode())
    for path in [*grammar.paths, *generator_sources()]:
        key.update(path.read_bytes())
    module = files.cache_folder() / "modules" / f"{name}_{key.hexdigest()[:16]}.py"
    if not module.exists():
        print(f"generating {module}", file=sys.stderr)
        source = descant.generate(grammar.paths[0], start=grammar.start)
        module.parent.mkdir(exist_ok=True)
        unfinished = module.with_suffix(f".{os.getpid()}")
        unfinished.write_text(source, encoding="utf-8")
        unfinished.replace(module)
    return module


def our_side(name, module):
    module = module or module_for(name, find_grammar(CASES[name].grammar))
    return partial(parsers.generated_module, module)


def peer_side(name):
    case = CASES[name]
    if case.peer.side:
        return case.peer.side
    grammar = find_grammar(case.grammar)
    cache = files.cache_folder() / f"{name}.lark-cache"
    return partial(
        parsers.lark_lalr, grammar.paths[0], grammar.start, grammar.indentation, cache
    )


def in_fresh_process(task, side, texts):
    """In a new interpreter: no cache is warm, and no other side's objects are there."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context) as pool:
        return pool.submit(parsers.perform, task, side, texts).result()


def measure(name, rounds=ROUNDS, module=None):
    case = CASES[name]
    texts = case.texts()
    peer = peer_side(name)
    try:
        peer_accepts = in_fresh_process(parsers.accepted, peer, texts)
    except ImportError as error:
        raise Unavailable(str(error)) from None
    ours = our_side(name, module)
    we_accept = in_fresh_process(parsers.accepted, ours, texts)
    counted = [t for i, t in enumerate(texts) if we_accept[i] and peer_accepts[i]]
    counts = (
        f"{len(counted)} of {len(texts)} texts; descant rejects "
        f"{we_accept.count(False)}, the peer {peer_accepts.count(False)}"
    )
    if not counted:
        raise Unavailable(f"both sides accept {counts}")
    our_times, peer_times = [], []
    for _ in range(rounds):
        our_times.append(in_fresh_process(parsers.milliseconds, ours, counted))
        peer_times.append(in_fresh_process(parsers.milliseconds, peer, counted))
    return Row(f"`{name}`: {counts}", case.peer.name, min(our_times), min(peer_times))


def digest(name, module=None):
    """One line, equal for two versions if their verdicts and their trees are."""
    texts = CASES[name].texts()
    found = in_fresh_process(parsers.digests, our_side(name, module), texts)
    total = hashlib.sha256(repr(found).encode()).hexdigest()[:16]
    return f"{name}: {total} ({len(texts)} texts, {found.count(None)} rejected)"


def rows(names=CASES, line_for=measure):
    for name in names:
        try:
            yield line_for(name)
        except Unavailable as reason:
            yield f"| `{name}` is skipped: {reason} | | | | |"


def main():
    cli = argparse.ArgumentParser(description="Time real grammars on real files.")
    cli.add_argument(
        "names", nargs="*", metavar="ROW", help=f"{', '.join(CASES)}; by default, all"
    )
    cli.add_argument(
        "--rounds", type=int, default=ROUNDS, help="how many to take the best of"
    )
    cli.add_argument(
        "--module", type=Path, help="use this generated module, for a single row"
    )
    cli.add_argument(
        "--digest", action="store_true", help="print a digest of descant's trees"
    )
    args = cli.parse_intermixed_args()
    if not CASES.keys() >= set(args.names):
        cli.error(f"the rows are {', '.join(CASES)}")
    if args.rounds < 1:
        cli.error("--rounds must be at least 1")
    if args.module and len(args.names) != 1:
        cli.error("--module needs exactly one row")
    if args.module and not (args.module.suffix == ".py" and args.module.is_file()):
        cli.error(f"{args.module} is not a Python file")
    if args.digest:
        line_for = partial(digest, module=args.module)
    else:
        line_for = partial(measure, rounds=args.rounds, module=args.module)
        print(HEADING, flush=True)
    for line in rows(args.names or CASES, line_for):
        print(line, flush=True)


if __name__ == "__main__":
    main()

"""Checks descant's trees against ANTLR's and Lark's, on other people's grammars.

    python benchmarks/corpus.py CORPUS/antlr [NAME ...] [--convert] [--limit SECONDS]

Each folder holds a grammar, `examples/` and a `case.json`, which gives the grammar's files,
the start rule and the SHA-256 of each example's reference tree. A tree is hashed as compact
JSON: `[rule, child, ...]`, with each token as its text. Each grammar runs in a process of
its own, so that one which hangs or crashes costs only its own line.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import subprocess
import sys
import tempfile
import time
import types
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import descant


@dataclass
class Result:
    """`problem` is empty if every example gave the reference tree."""

    problem: str = ""
    generating: float = 0.0
    parsing: float = 0.0


def tree_text(tree: Any) -> str:
    """Written without recursion, since trees may be thousands of levels deep."""
    parts: list[str] = []
    pending = [tree]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            parts.append(item)
        elif hasattr(item, "children"):
            parts.append("[" + json.dumps(item.rule))
            pending.append("]")
            for child in reversed(item.children):
                pending += [child, ","]
        else:
            parts.append(json.dumps(item.text))
    return "".join(parts)


def try_grammar(grammar: Path, folder: Path, case: dict[str, Any]) -> Result:
    result, began = Result(), time.perf_counter()
    try:
        code = descant.generate(grammar, start=case["start"])
    except descant.GrammarError as refusal:
        return Result("refused: " + str(refusal).partition("\n")[0])
    result.generating = time.perf_counter() - began
    parser = sys.modules["corpus_parser"] = types.ModuleType("corpus_parser")
    exec(compile(code, "corpus_parser.py", "exec"), vars(parser))  # noqa: S102
    began = time.perf_counter()
    for name, digest in case["examples"].items():
        try:
            tree = parser.parse((folder / "examples" / name).read_bytes().decode())
        except parser.ParseError as fault:
            result.problem = f"rejects {name}: " + str(fault).partition("\n")[0]
            break
        if hashlib.sha256(tree_text(tree).encode()).hexdigest() != digest:
            result.problem = f"another tree for {name}"
            break
    result.parsing = time.perf_counter() - began
    return result


def try_case(folder: Path, convert: bool) -> Result:
    """With `convert`, the grammar is first printed in native notation."""
    case = json.loads((folder / "case.json").read_bytes())
    grammar = folder / case["grammar"][0]
    if not convert:
        return try_grammar(grammar, folder, case)
    command = ["-m", "descant", "convert", str(grammar), "--start", case["start"]]
    done = subprocess.run([sys.executable, *command], capture_output=True, check=False)
    if done.returncode:
        return Result("not converted: " + done.stderr.decode().partition("\n")[0])
    with tempfile.TemporaryDirectory() as scratch:
        native = Path(scratch, "converted.descant")
        native.write_bytes(done.stdout)
        return try_grammar(native, folder, case)


def run_case(folder: Path, convert: bool = False, limit: float = 180) -> Result:
    """`try_case` in another process, which gets `limit` seconds."""
    command = [sys.executable, __file__, str(folder), "--here"] + [
        "--convert"
    ] * convert
    try:
        done = subprocess.run(command, capture_output=True, timeout=limit, check=False)
    except subprocess.TimeoutExpired:
        return Result(f"not done in {limit:g} s")
    if done.returncode:
        last = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        return Result(f"crashed with status {done.returncode}: {last}")
    return Result(**json.loads(done.stdout))


def main() -> int:
    cli = argparse.ArgumentParser(description="Check trees against ANTLR's or Lark's.")
    cli.add_argument(
        "corpus", type=Path, help="a folder with a folder for each grammar"
    )
    cli.add_argument("names", nargs="*", help="the grammars to try; by default, all")
    cli.add_argument(
        "--convert", action="store_true", help="go through `descant convert`"
    )
    cli.add_argument(
        "--limit", type=float, default=180, help="seconds for each grammar"
    )
    cli.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    args = cli.parse_intermixed_args()
    if args.here:
        sys.setrecursionlimit(20_000)  # Some examples nest over 900 rules deep.
        print(json.dumps(asdict(try_case(args.corpus, args.convert))))
        return 0
    present = sorted(path.parent.name for path in args.corpus.glob("*/case.json"))
    if missing := [name for name in args.names if name not in present]:
        cli.error(f"{args.corpus} has no {missing[0]}/case.json")
    if not present:
        cli.error(f"no folder in {args.corpus} has a case.json")
    names, failed = args.names or present, 0
    print(f"{'grammar':32} {'generate':>8} {'parse':>8}")
    for name in names:
        result = run_case(args.corpus / name, args.convert, args.limit)
        failed += bool(result.problem)
        times = f"{result.generating:7.1f}s {result.parsing:7.2f}s"
        print(f"{name:32} {times}  {result.problem[:200] or 'ok'}", flush=True)
    print(f"{len(names) - failed} of {len(names)} give the reference trees")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())

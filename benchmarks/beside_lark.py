"""JSON and arithmetic: values, trees, memory and start-up."""

import json
import random
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from operator import attrgetter
from pathlib import Path

import descant
from benchmarks import json_peers
from benchmarks.measure import (
    ROOT,
    Row,
    corpus,
    fresh_process,
    peak_megabytes,
    race,
    same,
)
from benchmarks.real import in_fresh_process
from benchmarks.real_parsers import (
    generated_module,
    lark_with_all_tokens,
    milliseconds_to_read,
    parse_and_read,
)
from generated import json_parser

# Native notation is the same as Lark's here, but for %skip.
JSON_RULES = """
value: object | array | STRING | NUMBER | "true" | "false" | "null"
object: "{" (member ("," member)*)? "}"
member: STRING ":" value
array: "[" (value ("," value)*)? "]"
""" + json_peers.TOKENS
ARITHMETIC_RULES = """
sum: sum ("+" | "-") product | product
product: product ("*" | "/") atom | atom
atom: NUMBER | "(" sum ")"
NUMBER: /[0-9]+/
%ignore / +/
"""


def documents():
    for path in sorted((corpus() / "json/bench").glob("*.json")):
        yield path.name, path.read_text(encoding="utf-8")


def arithmetic(terms):
    rng = random.Random(0)

    def operand(depth):
        if depth and rng.random() < 0.2:
            return f"({chain(rng.randint(2, 4), depth - 1)})"
        return str(rng.randrange(1000))

    def chain(length, depth):
        rest = (f" {rng.choice('+-*/')} {operand(depth)}" for _ in range(length - 1))
        return operand(depth) + "".join(rest)

    return chain(terms, 3)


def values():
    peers = {
        "Lark LALR": json_peers.with_lark(),
        "lark-cython": json_peers.with_lark_cython(),
        "PLY": json_peers.with_ply(),
        "`json`, pure Python": json_peers.with_pure_python_decoder(),
    }
    for name, text in documents():
        same(name, json_parser.parse(text), json.loads(text))
        for beside, parse in peers.items():
            same(name, json_parser.parse(text), parse(text))
            ours = partial(json_parser.parse, text)
            yield race(f"JSON to values, {name}", beside, ours, partial(parse, text))


def preorder(tree):
    found, pending = [], [tree]
    while pending:
        part = pending.pop()
        if hasattr(part, "children"):
            found.append((getattr(part, "rule", None) or part.data, len(part.children)))
            pending += part.children
        else:
            found.append(getattr(part, "text", part))
    return found


def tree_cases():
    """For each text: its name, the text, and its grammar in both notations."""
    cases = [(name, text, JSON_RULES) for name, text in documents()]
    cases.append(("arithmetic", arithmetic(30_000), ARITHMETIC_RULES))
    for name, text, rules in cases:
        yield name, text, rules.replace("%ignore", "%skip"), rules


def tree_jobs():
    """For each text, both sides' jobs: to parse it, and then read the whole tree."""
    for name, text, native, rules in tree_cases():
        ours, peer = descant.load(text=native).parse, lark_with_all_tokens(rules).parse
        same(name, preorder(ours(text)), preorder(peer(text)))
        yield (
            name,
            partial(parse_and_read, ours, text, attrgetter("text")),
            partial(parse_and_read, peer, text, attrgetter("value")),
        )


def trees():
    for name, ours, peer in tree_jobs():
        yield race(f"Parse and read the tree, {name}", "Lark LALR", ours, peer)
    for name, text, native, rules in tree_cases():
        times = times_in_own_processes(text, native, rules)
        yield Row(f"The same, each in its own process, {name}", "Lark LALR", *times)


def times_in_own_processes(text, native, rules, rounds=7):
    with tempfile.TemporaryDirectory() as folder:
        module = Path(folder) / "parser.py"
        module.write_text(descant.generate(text=native), encoding="utf-8")
        ours = partial(milliseconds_to_read, "text"), partial(generated_module, module)
        peer = partial(milliseconds_to_read, "value"), partial(
            lark_with_all_tokens, rules
        )
        times = [
            (in_fresh_process(*ours, [text]), in_fresh_process(*peer, [text]))
            for _ in range(rounds)
        ]
    return map(min, zip(*times, strict=True))


def memory():
    for name, *jobs in tree_jobs():
        work = f"Peak memory to parse and read the tree, {name}"
        yield Row(work, "Lark LALR", *map(peak_megabytes, jobs), "MB")


def start_up():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(ROOT / "generated/json_parser.py", folder)
        (folder / "json.lark").write_text(json_peers.LARK_VALUES, encoding="utf-8")
        tool = [
            sys.executable,
            "-m",
            "lark.tools.standalone",
            "json.lark",
            "-o",
            "peer.py",
        ]
        subprocess.run(tool, cwd=folder, check=True)
        line = "parse('[1, 2]')"
        ours = fresh_process(
            folder, f"import json_parser; print(len(json_parser.{line}))"
        )
        peer = fresh_process(
            folder, f"import peer; print(len(peer.Lark_StandAlone().{line}.children))"
        )
        same("start-up", ours(), peer())
        yield race(
            "Start Python, import, parse a line", "Lark standalone", ours, peer, 21
        )

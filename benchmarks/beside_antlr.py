"""Public ANTLR grammars on their own inputs, each run in a fresh process. Needs Java."""

import json
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import descant
from benchmarks.measure import Row, corpus, fresh_process, race, same

GRAMMARS = ("json5", "sql-sqlite", "java-java8", "css3", "xml", "pascal")

# With "show" as the first argument, each script also prints its trees.
DRIVER = """
import sys
sys.setrecursionlimit(20_000)
{setup}
for path in sys.argv[2:]:
    with open(path, encoding="utf-8", newline="") as file:
        tree = parse(file.read())
    if sys.argv[1] == "show":
        print(ascii(plain(tree)))
"""
OURS = """
from ours import parse
def plain(tree):
    return [tree.rule, *map(plain, tree.children)] if hasattr(tree, "rule") else tree.text
"""
# The two stages that ANTLR's documentation advises: SLL, then full LL only if that fails.
PEER = """
import antlr4
from antlr4.error.Errors import ParseCancellationException
from {lexer} import {lexer} as Lexer
from {parser} import {parser} as Parser
def parse(text):
    tokens = antlr4.CommonTokenStream(Lexer(antlr4.InputStream(text)))
    parser = Parser(tokens)
    parser.removeErrorListeners()
    parser._interp.predictionMode = antlr4.PredictionMode.SLL
    parser._errHandler = antlr4.BailErrorStrategy()
    try:
        return parser.{start}()
    except ParseCancellationException:
        tokens.seek(0)
        return Parser(tokens).{start}()
def plain(tree):
    if isinstance(tree, antlr4.TerminalNode):
        return tree.getText()
    parts = [c for c in tree.getChildren() if getattr(c, "symbol", None) is None or c.symbol.type != -1]
    return [Parser.ruleNames[tree.getRuleIndex()], *map(plain, parts)]
"""


def one_grammar(source, folder):
    case = json.loads((source / "case.json").read_text(encoding="utf-8"))
    code = descant.generate(source / case["grammar"][0], start=case["start"])
    (folder / "ours.py").write_text(code, encoding="utf-8")
    grammars = sorted(
        Path(shutil.copy(path, folder)).name for path in source.glob("*.g4")
    )
    tool = Path(sys.executable).with_name("antlr4")
    options = ["-Dlanguage=Python3", "-no-listener"]
    subprocess.run(
        [tool, *options, *grammars], cwd=folder, check=True, capture_output=True
    )
    lexer, parser = (
        next(folder.glob(f"*{part}.py")).stem for part in ("Lexer", "Parser")
    )
    setups = OURS, PEER.format(lexer=lexer, parser=parser, start=case["start"])
    inputs = [source / "examples" / name for name in case["examples"]]

    def jobs(mode):
        return [
            fresh_process(folder, DRIVER.format(setup=s), mode, *inputs) for s in setups
        ]

    same(source.name, *(job() for job in jobs("show")))
    return race(
        f"ANTLR grammar {source.name}", "ANTLR's Python target", *jobs("time"), 21, 80
    )


def antlr():
    rows = []
    for name in GRAMMARS:
        with tempfile.TemporaryDirectory() as folder:
            rows.append(one_grammar(corpus() / "antlr" / name, Path(folder)))
        yield rows[-1]
    ours = statistics.geometric_mean(row.ours for row in rows)
    peer = statistics.geometric_mean(row.peer for row in rows)
    yield Row("Geometric mean of these", rows[0].beside, ours, peer)

"""`descant explain`"""

from __future__ import annotations

import argparse
import difflib
import json
import os
import sys

from ..explain.data import as_data
from ..explain.explanation import Explanation
from ..explain.screen import Screen
from ..explain.symbols import spelling_for
from ..explain.text import Report
from ..files import write_atomically
from ..grammar.model import Grammar
from .common import UsageError, add_grammar_options, analyse, options_from

HELP = "show a grammar's sets, LL(1) table, rewrites and conflicts"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("grammar", metavar="GRAMMAR")
    add("--rule", action="append", help="show only this rule; may be repeated")
    add("--json", action="store_true", help="print JSON in place of tables")
    add("--html", metavar="FILE", help="write a page, with railroad diagrams")
    add_grammar_options(parser)


def run(args: argparse.Namespace) -> int:
    if args.html is not None:
        if args.rule:
            raise UsageError("the page shows every rule, so --html takes no --rule")
        if os.path.exists(args.html) and os.path.samefile(args.html, args.grammar):
            raise UsageError(f"--html {args.html} would overwrite the grammar")
    options = options_from(args)
    analysis = analyse(args.grammar, options, allow_conflicts=True)
    grammar = analysis.grammar
    rules = {_rule(name, grammar) for name in args.rule or grammar.rule}
    explanation = Explanation(analysis, options.lookahead)
    screen = Screen.of(sys.stdout)
    if args.html is not None:
        from ..explain.page import page  # only this needs the diagram library

        text = page(explanation, spelling_for(analysis, options), options)
        write_atomically(args.html, text)
    if args.json:
        data = as_data(explanation, rules)
        print(json.dumps(data, indent=2, ensure_ascii=not screen.unicode))
    elif args.html is None:
        spelling = spelling_for(analysis, options, screen.unicode)
        for line in Report(explanation, rules, spelling, screen).lines():
            print(line)
    return 0


def _rule(name: str, grammar: Grammar) -> str:
    for spelled in (name, name.removeprefix("<").removesuffix(">")):
        if spelled in grammar.rule:
            return spelled
    close = difflib.get_close_matches(name, grammar.rule, 1)
    hint = f"; did you mean {close[0]}?" if close else ""
    raise UsageError(f"the grammar has no rule {name}{hint}")

"""`descant explain`"""

from __future__ import annotations

import argparse
import difflib
import json
import os
import sys

from .. import pipeline
from ..diagnostics import GrammarError
from ..explain.data import as_data, sets_as_data
from ..explain.explanation import Explanation, table_as_written
from ..explain.screen import Screen
from ..explain.symbols import spelling_for
from ..explain.text import Report
from ..files import write_atomically
from ..grammar.model import Grammar
from ..grammar.vocabulary import vocabulary_of
from ..options import Options
from .common import UsageError, add_grammar_options, analyse, options_from

HELP = "show a grammar's sets, LL(1) table, rewrites and conflicts"

# No parser can be made of such a grammar, but its sets are well defined.
_ERRORS_WITH_SETS = {"cycle", "nullable-loop", "unproductive-rule"}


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
    screen = Screen.of(sys.stdout)
    grammar = pipeline.read(args.grammar, options)
    try:
        analysis = analyse(args.grammar, options, allow_conflicts=True, grammar=grammar)
    except GrammarError as refusal:
        codes = {d.code for d in refusal.diagnostics if d.severity == "error"}
        if codes <= _ERRORS_WITH_SETS and args.html is None and not grammar.scannerless:
            _print_sets(grammar, args, options, screen)
        raise
    rules = {_rule(name, grammar) for name in args.rule or grammar.rule}
    as_read = analysis
    if grammar.scannerless:
        analysis = pipeline.by_characters(as_read, options)
    explanation = Explanation(analysis, options.lookahead)
    if args.html is not None:
        from ..explain.page import page  # only this needs the diagram library

        text = page(explanation, as_read, spelling_for(analysis, options), options)
        write_atomically(args.html, text)
    if args.json:
        data = as_data(explanation, rules)
        print(json.dumps(data, indent=2, ensure_ascii=not screen.unicode))
    elif args.html is None:
        spelling = spelling_for(analysis, options, screen.unicode)
        for line in Report(rules, spelling, screen).lines(explanation):
            print(line)
    return 0


def _print_sets(
    grammar: Grammar, args: argparse.Namespace, options: Options, screen: Screen
) -> None:
    lowered = pipeline.lower_grammar(grammar, vocabulary_of(grammar))
    rules = {_rule(name, grammar) for name in args.rule or grammar.rule}
    if args.json:
        data = sets_as_data(lowered, rules)
        print(json.dumps(data, indent=2, ensure_ascii=not screen.unicode))
    else:
        report = Report(rules, spelling_for(lowered, options, screen.unicode), screen)
        print(*report.only_sets(table_as_written(lowered)), sep="\n")
    sys.stdout.flush()


def _rule(name: str, grammar: Grammar) -> str:
    for spelled in (name, name.removeprefix("<").removesuffix(">")):
        if spelled in grammar.rule:
            return spelled
    close = difflib.get_close_matches(name, grammar.rule, 1)
    hint = f"; did you mean {close[0]}?" if close else ""
    raise UsageError(f"the grammar has no rule {name}{hint}")

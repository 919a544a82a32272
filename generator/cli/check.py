"""`descant check`"""

from __future__ import annotations

import argparse
import sys

from ..analysis.classes import class_after_rewriting, class_as_written
from ..analysis.decisions import NonLL1Choice
from ..diagnostics import for_terminal
from ..grammar.model import End, Grammar, RuleRef
from ..grammar.notation import rule_name
from ..grammar.properties import deriving, rule_bodies
from ..pipeline import Analysis
from ..planning.scannerless.module import Summary
from .common import add_api_option, add_grammar_options, analyse, options_from

HELP = "report a grammar's faults, its class, and the decisions that need lookahead"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grammar", metavar="GRAMMAR")
    add_api_option(parser)
    add_grammar_options(parser)


def run(args: argparse.Namespace) -> int:
    options = options_from(args)
    analysis = analyse(args.grammar, options, allow_conflicts=True)
    for conflict in analysis.conflicts:
        print(conflict, end="\n\n", file=sys.stderr)
    if analysis.scannerless:
        _print_scannerless(args.grammar, analysis.grammar, analysis.scannerless)
        return 0
    rewritten = analysis.rewritten
    before = class_as_written(
        analysis.grammar,
        analysis.vocabulary,
        analysis.written,
        analysis.alphabet,
        options.lookahead,
    )
    after = class_after_rewriting(
        analysis.grammar,
        rewritten.decisions,
        bool(rewritten.greedy),
        bool(rewritten.backtracking),
    )
    print(args.grammar)
    if analysis.grammar.reading:
        print(f"  read as: {analysis.grammar.reading}")
    print(f"  as written: {', '.join(before)}")
    print(f"  after rewriting: {', '.join(after)}")
    if analysis.grammar.ambiguous:
        return 0
    decisions = rewritten.decisions
    searched = dict.fromkeys(
        sorted(decisions.attempts.values(), key=lambda origin: origin.position.offset)
    )
    _list_choices(
        "decisions that need more than one token:",
        [c for c in decisions.non_ll1_in_order() if c.k and c.origin not in searched],
    )
    _list_choices(
        "choices left to the general search:",
        [NonLL1Choice(origin, None) for origin in searched],
    )
    if rewritten.greedy:
        _list_lost_sentences(analysis)
    if analysis.grammar.is_antlr and (
        remarks := _stricter_than_antlr(analysis.grammar)
    ):
        print("texts that ANTLR takes without an error, and `parse` doesn't:")
        print(*(for_terminal(f"  {remark}") for remark in remarks), sep="\n")
    return 1 if analysis.conflicts else 0


def _stricter_than_antlr(grammar: Grammar) -> list[str]:
    """These are no warnings, as the grammar is not at fault and the parser's error is clear."""
    remarks = []
    if not grammar.api:
        bodies = rule_bodies(grammar)
        open_ended = deriving(bodies, RuleRef, lambda leaf: not isinstance(leaf, End))
        remarks += [
            f"{grammar.rule[start.name].position}: {start.name} can end without EOF,"
            " and ANTLR may then leave the rest unread"
            for start in grammar.starts
            if start.name in open_ended
        ]
    if unfinished := [token for token in grammar.tokens if token.more]:
        remarks.append(
            f"{unfinished[0].position}: ANTLR drops a `more` token that ends the text"
        )
    return remarks


def _list_lost_sentences(analysis: Analysis) -> None:
    from ..analysis.lost_sentences import lost_sentences  # slow to import

    grammar, network = analysis.grammar, analysis.rewritten.decisions.network
    lost = lost_sentences(grammar, analysis.vocabulary, network)
    lines = [
        f"  {rule.position}: {rule_name(rule.name, plain=True)}: {lost[rule.name]}"
        for rule in grammar.rules
        if rule.name in lost
    ]
    if lines:
        print("sentences of the grammar that %greedy rejects:", *lines, sep="\n")


def _print_scannerless(path: str, grammar: Grammar, summary: Summary) -> None:
    after = "backtracking" if summary.guessing else "predictive"
    before = "not predictive" if summary.guessing else after
    print(f"{path}\n  read as: characters, with no scanner")
    print(f"  as written: {'left-recursive' if summary.left_recursive else before}")
    print(f"  after rewriting: {after}")
    if summary.guessing:
        print(
            "rules that guess by looking ahead; a wrong guess leads to the general search:"
        )
    for name in summary.guessing:
        at = (grammar.rule.get(name) or grammar.token[name]).position
        print(for_terminal(f"  {at}: {rule_name(name, plain=True)}"))


def _list_choices(heading: str, choices: list[NonLL1Choice]) -> None:
    lines = dict.fromkeys(
        f"  {choice.origin.position}: {rule_name(choice.origin.rule, plain=True)}: "
        f"{choice.origin.summary} takes {choice.means}"
        for choice in choices
    )
    if lines:
        print(heading, *map(for_terminal, lines), sep="\n")

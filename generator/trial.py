"""A grammar's generated parser, loaded with none of the grammar's Python.

`diff`, `sample` and `parse --trace` parse with it, so they are safe on a grammar that
nobody has read yet. Actions change what a parser builds, never which parse it finds.
Guards do, so without them it accepts every text that some verdicts of theirs would allow.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from . import pipeline
from .diagnostics import Diagnostic, GrammarError, error
from .grammar.model import (
    Drop,
    Expr,
    Grammar,
    Guard,
    Python,
    Rule,
    Scope,
    Sequence,
    transform_items,
)
from .options import Options
from .pipeline import Analysis
from .planning.names import Namespace


class TrialParser:
    """`known` is an analysis to use again, if it is of the grammar that results."""

    def __init__(
        self, grammar: Grammar, options: Options, known: Analysis | None = None
    ) -> None:
        if grammar.filter:
            raise GrammarError([_needs_filter(grammar.filter)])
        rules = tuple(map(_without_actions, grammar.rules))
        self.grammar = replace(
            grammar,
            rules=rules,
            python=(),
            context=None,
            recover=False,
            prefix=False,
            visitor=False,
            lossless=False,
        )
        if grammar.guards:
            self.grammar = _without_guards(self.grammar)
        if known and known.grammar == self.grammar:
            analysis = known
        else:
            analysis = pipeline.analyse(self.grammar, options)
        self.module = pipeline.load(analysis)
        namespace = Namespace({}, ())
        namespace.name_rules(self.grammar.rule)
        self._functions = namespace.functions

    def function(self, rule: str) -> Callable[..., Any]:
        function: Callable[..., Any] = getattr(self.module, self._functions[rule])
        return function

    def parse(self, text: str, start: str) -> Any:
        """The tree, or None if the text is rejected."""
        try:
            return self.module.parse(text, self.function(start))
        except self.module.ParseError:
            return None


def _needs_filter(name: Python) -> Diagnostic:
    return error(
        "filter-unsupported",
        f"this command runs none of the grammar's Python, and only {name.code} can tell "
        "which tokens the parser gets",
        name.position,
        "to try an input, use descant parse without --trace",
    )


def _without_guards(grammar: Grammar) -> Grammar:
    """Any guard may hold or not, so backtracking makes the choices that guards made."""

    def erase(expr: Expr) -> Expr:
        return Drop(Sequence(())) if isinstance(expr, Guard) else expr

    rules = tuple(
        replace(
            rule,
            alternatives=tuple(transform_items(a, erase) for a in rule.alternatives),
        )
        for rule in grammar.rules
    )
    return replace(grammar, rules=rules, backtrack=(Scope(implied=True),))


def _without_actions(rule: Rule) -> Rule:
    alternatives = []
    for alternative in rule.alternatives:
        if isinstance(alternative.result, Python):
            alternative = replace(alternative, result=None)
        alternatives.append(alternative)
    return replace(rule, alternatives=tuple(alternatives), type=None)

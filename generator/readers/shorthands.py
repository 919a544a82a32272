"""`%inline`, `%caseless` and counts, which are carried out on the rules of all the files."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from ..checks.wording import called, closest
from ..diagnostics import GrammarError, error, raise_errors, warning
from ..grammar.model import (
    Counted,
    Expr,
    Grammar,
    Literal,
    transform_items,
    walk,
    walk_rule,
    written_out,
)
from ..grammar.notation import show
from ..limits import check_limits

E = TypeVar("E", bound=Expr)

MAX_OPTIONAL = 16  # the optional items of a count, each of which nests in the last
MAX_WRITTEN = 1_000  # the size of a count that is written out


def expand_shorthands(grammar: Grammar) -> Grammar:
    if grammar.inline:
        grammar = _inlined(grammar)
    if grammar.caseless:
        grammar = _caseless(grammar)
    exprs = (expr for rule in grammar.rules for expr in walk_rule(rule))
    if not grammar.scannerless and any(isinstance(expr, Counted) for expr in exprs):
        grammar = _in_rules(grammar, _without_count)
        raise_errors(check_limits(grammar))
    return grammar


def _in_rules(grammar: Grammar, change: Callable[[Expr], Expr]) -> Grammar:
    rules = []
    for rule in grammar.rules:
        alternatives = tuple(transform_items(a, change) for a in rule.alternatives)
        rules.append(replace(rule, alternatives=alternatives))
    return replace(grammar, rules=tuple(rules))


def _inlined(grammar: Grammar) -> Grammar:
    problems = []
    for ref in grammar.inline:
        if ref.name not in grammar.rule:
            guess = closest(ref.name, grammar.rule)
            remedy = f"did you mean {called(guess)}?" if guess else "name a rule"
            message = f"%inline names {ref.name}, which is no rule of this grammar"
            problems.append(error("undefined-name", message, ref.position, remedy))
    raise_errors(problems)
    names = {ref.name for ref in grammar.inline}
    rules = (replace(r, splice=r.splice or r.name in names) for r in grammar.rules)
    return replace(grammar, rules=tuple(rules), inline=())


def _caseless(grammar: Grammar) -> Grammar:
    exprs = (expr for rule in grammar.rules for expr in walk_rule(rule))
    used = {expr for expr in exprs if isinstance(expr, Literal)}
    wanted: set[Literal] = set()
    strays = []
    for directive in grammar.caseless:
        named = set(directive.literals)
        wanted |= used - named if directive.excepts else named
        for literal in directive.literals:
            if literal not in used:
                message = f"%caseless names {show(literal)}, which no rule uses"
                remedy = "spell it as the rules do, or remove it"
                strays.append(
                    warning("stray-terminal", message, literal.position, remedy)
                )

    def fold(expr: E) -> E | Literal:
        if not isinstance(expr, Literal) or expr not in wanted:
            return expr
        return replace(expr, ignore_case=expr.text.lower() != expr.text.upper())

    return replace(
        _in_rules(grammar, fold),
        soft=tuple(map(fold, grammar.soft)),
        drop=tuple(map(fold, grammar.drop)),
        dynamic_tokens=tuple(map(fold, grammar.dynamic_tokens)),
        descriptions=tuple(
            replace(entry, symbol=fold(entry.symbol)) for entry in grammar.descriptions
        ),
        caseless=(),
        warnings=(*grammar.warnings, *strays),
    )


def _without_count(expr: Expr) -> Expr:
    if not isinstance(expr, Counted):
        return expr
    copies = expr.most or expr.least
    size = copies * sum(1 for _ in walk(expr.item))
    if copies - expr.least > MAX_OPTIONAL or size > MAX_WRITTEN:
        problem = error(
            "too-large",
            "this count is too large for a rule that reads tokens",
            expr.position,
            "if it counts characters, make the rule a token",
            "write * or +, and test the number in Python",
        )
        raise GrammarError([problem])
    return written_out(expr, MAX_OPTIONAL)

"""How large a grammar may be. docs/limits.md states the same figures.

Every grammar that is read passes `check_limits`, so later passes may recurse over an
expression. They may not recurse from rule to rule.
"""

from __future__ import annotations

from collections.abc import Iterable

from .diagnostics import Diagnostic, GrammarError, error
from .grammar.model import Expr, Grammar, children
from .source import Position

MAX_CHARACTERS = 2_000_000
MAX_DEFINITIONS = 5_000
MAX_DEPTH = 40
MAX_PYTHON_DEPTH = 100
MAX_SYNTAX_ERRORS = 50
MAX_COUNT = 100_000
MAX_LOOKAHEAD = 16
LOOKAHEAD_WORK = 50_000  # points visited to decide one branch
REWRITE_WORK = 500_000  # steps visited to remove left recursion
MAX_ENTRANCES = 200  # combinations of guards that a rule can start with


def check_limits(grammar: Grammar) -> list[Diagnostic]:
    found = []
    for what, definitions in (("rules", grammar.rules), ("tokens", grammar.tokens)):
        if len(definitions) > MAX_DEFINITIONS:
            found.append(
                error(
                    "too-large",
                    f"the grammar has {len(definitions):,} {what}, "
                    f"and the limit is {MAX_DEFINITIONS:,}",
                    definitions[MAX_DEFINITIONS].position,
                    "split it into several grammars",
                )
            )
    for rule in grammar.rules:
        found += _check_depth(i for a in rule.alternatives for i in a.items)
    for token in grammar.tokens:
        found += _check_depth([token.pattern] if token.pattern else [])
    return found


def too_long(at: Position) -> Diagnostic:
    return error(
        "too-large",
        f"the grammar is longer than the limit of {MAX_CHARACTERS:,} characters",
        at,
        "check that this is the grammar, and not an input for it",
    )


def too_deep(at: Position) -> Diagnostic:
    return error(
        "too-deep",
        f"groups and operators nest more than {MAX_DEPTH} deep here",
        at,
        "move the inner part to a definition of its own",
    )


def check_count(least: int, most: int | None, at: Position) -> None:
    """Raises GrammarError unless a repetition can have these bounds."""
    if max(least, most or 0) > MAX_COUNT:
        message = f"this count is beyond the limit of {MAX_COUNT:,}"
        remedy = "leave the bound out, and test the length in Python"
        raise GrammarError([error("too-large", message, at, remedy)])
    if least < 0 or (most is not None and most < least):
        remedy = "write the smaller bound first, and none below 0"
        raise GrammarError([error("syntax", "this range holds no count", at, remedy)])


def _check_depth(exprs: Iterable[Expr]) -> list[Diagnostic]:
    level = list(exprs)
    for _ in range(MAX_DEPTH + 1):
        level = [child for expr in level for child in children(expr)]
        if not level:
            return []
    return [too_deep(level[0].position)]

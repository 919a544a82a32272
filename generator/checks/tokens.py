"""How tokens are composed and used. What they match is for `scanning` to judge."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from dataclasses import replace

from ..diagnostics import Diagnostic, Note, error, warning
from ..grammar.model import (
    Drop,
    End,
    Expr,
    Grammar,
    Guard,
    Label,
    Literal,
    Regex,
    RuleRef,
    Terminal,
    TokenDef,
    TokenRef,
    walk,
    walk_rule,
)
from ..grammar.notation import as_a_rule, show
from ..grammar.properties import derives, deriving, leading
from ..grammar.vocabulary import Vocabulary, vocabulary_of
from ..graphs import cycles
from .wording import called


def check_token_structure(grammar: Grammar) -> Iterator[Diagnostic]:
    vocabulary = vocabulary_of(grammar)
    misbuilt = set()
    for token in grammar.tokens:
        if problem := _foreign_part(grammar, token):
            misbuilt.add(token.name)
            yield problem
    yield from _left_recursion(grammar, misbuilt)
    yield from _shared_literals(vocabulary)
    yield from _uses(grammar, vocabulary)
    yield from _strays(grammar)


def _foreign_part(grammar: Grammar, token: TokenDef) -> Diagnostic | None:
    """The first thing in a token that only a rule can hold."""
    for expr in token.walk():
        match expr:
            case RuleRef(name) if name in grammar.rule:
                what, remedy = f"the rule {called(name)}", "make that rule a token"
            case Label(name):
                what, remedy = f"the label '{name}'", "remove the label"
            case Drop():
                what = "'~', which drops an item from a tree"
                remedy = "to match all but some characters, write a regex: /[^abc]/"
            case Guard():
                what, remedy = "a guard", "move the guard to a rule that uses the token"
            case End():
                what, remedy = "EOF", r"write the regex /\Z/ for the end of input"
            case TokenRef(name) if name in grammar.token:
                if grammar.token[name].pattern is not None:
                    continue
                what, remedy = f"{name}, which has no pattern", f"give {name} a pattern"
            case _:
                continue
        message = f"token {token.name} can't contain {what}"
        return error("bad-token", message, expr.position, as_a_rule(token.name), remedy)
    return None


def _left_recursion(grammar: Grammar, misbuilt: set[str]) -> Iterator[Diagnostic]:
    bodies = {name: t.pattern for name, t in grammar.token.items() if t.pattern}

    def names(exprs: Iterator[Expr]) -> list[str]:
        return [e.name for e in exprs if isinstance(e, TokenRef) and e.name in bodies]

    # Regexes are only compiled in the rare grammar that has a recursive token.
    if not cycles(bodies, lambda name: names(walk(bodies[name]))):
        return
    empty = deriving(bodies, TokenRef, _matches_empty)

    def nullable(expr: Expr) -> bool:
        return derives(
            expr,
            lambda e: e.name in empty if isinstance(e, TokenRef) else _matches_empty(e),
        )

    for group in cycles(bodies, lambda name: names(leading(bodies[name], nullable))):
        if misbuilt.isdisjoint(group):
            group.sort(key=lambda name: grammar.token[name].position.offset)
            name = group[0]
            through = f", through {', '.join(group[1:9])}" if group[1:] else ""
            yield error(
                "left-recursive-token",
                f"token {name} starts with itself{through}, which only a rule may do",
                grammar.token[name].position,
                as_a_rule(name),
                "write the repetition with * or +",
            )


def _matches_empty(leaf: Expr) -> bool:
    if not isinstance(leaf, Regex):
        return isinstance(leaf, Literal) and not leaf.text
    source = re.sub(r"\\[pP]\{[^}]*\}", "x", leaf.source)
    flags = re.VERBOSE if "x" in leaf.flags else 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return re.match(source, "", flags) is not None
        except (re.error, RecursionError, OverflowError, ValueError):
            return False


def _shared_literals(vocabulary: Vocabulary) -> Iterator[Diagnostic]:
    owners: dict[tuple[str, Literal], TokenDef] = {}
    for token in vocabulary.tokens.values():
        if not isinstance(token.pattern, Literal) or token.emits or token.more:
            continue
        rivals = [
            owners.setdefault((mode, token.pattern), token) for mode in token.modes
        ]
        if first := next((rival for rival in rivals if rival is not token), None):
            yield error(
                "duplicate-token",
                f"{first.name} and {token.name} both name {show(token.pattern)}",
                token.position,
                f"remove {token.name}, and use {first.name} in its place",
                notes=[Note(f"{first.name} is defined here", first.position)],
            )


def _uses(grammar: Grammar, vocabulary: Vocabulary) -> Iterator[Diagnostic]:
    for rule in grammar.rules:
        for expr in walk_rule(rule):
            if isinstance(expr, Literal) and not expr.text:
                yield error(
                    "empty-literal",
                    f"rule {called(rule.name)} has an empty literal, which is no token",
                    expr.position,
                    "write ε, or nothing, for the empty string",
                )
            elif isinstance(expr, Terminal) and not grammar.chart_scans:
                kind = vocabulary.kind(expr)
                if kind in vocabulary.skipped and kind in vocabulary.tokens:
                    yield warning(
                        "skipped-token",
                        f"{show(expr)} is skipped, so rule {called(rule.name)} "
                        "never meets it",
                        expr.position,
                        "remove it from the rule, or stop skipping it",
                    )


def _strays(grammar: Grammar) -> Iterator[Diagnostic]:
    """A literal or regex that only `%drop` or `%describe` has is a typo, not a token."""
    if not (grammar.drop or grammar.descriptions):
        return
    others = vocabulary_of(replace(grammar, drop=()))
    known = {
        token.pattern
        for kind, token in others.tokens.items()
        if isinstance(token.pattern, Literal) or kind not in grammar.token
    }

    def is_stray(symbol: Expr) -> bool:
        return isinstance(symbol, Literal | Regex) and symbol not in known

    remedy = "spell it as the rules do, or remove it"
    for terminal in filter(is_stray, grammar.drop):
        message = f"%drop names {show(terminal)}, which no rule uses"
        yield warning("stray-terminal", message, terminal.position, remedy)
    for symbol in filter(is_stray, (entry.symbol for entry in grammar.descriptions)):
        message = f"%describe names {show(symbol)}, which no rule uses"
        yield error("stray-terminal", message, symbol.position, remedy)

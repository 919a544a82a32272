"""Specifications that are about tokens and not characters, and the white space in them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ...diagnostics import Diagnostic, error, raise_errors, warning
from ...grammar.model import (
    Expr,
    Grammar,
    Literal,
    Regex,
    Rule,
    RuleRef,
    Scope,
    TokenDef,
    TokenRef,
    walk_rule,
)
from ...grammar.properties import reachable_rules
from ...graphs import reachable
from .definitions import bodies_of, changed, named_tokens, uses_of, without

_SKIPS = "in a .descant file, %import this one, and name what is skipped with %skip"
_BLANKS = {" ", "\t", "\r", "\n"}


def has_tokens(grammar: Grammar) -> bool:
    has_terminals = any(file.has_terminals for file in grammar.specifications)
    return has_terminals or bool(grammar.skip or named_tokens(grammar))


def with_tokens(grammar: Grammar) -> Grammar:
    """A rule becomes a token if a directive names it as one, or if a token uses it."""
    bodies = bodies_of(grammar)
    roots = [ref.name for ref in named_tokens(grammar)] + list(grammar.token)
    lexical = reachable((n for n in roots if n in bodies), uses_of(bodies).__getitem__)
    raise_errors(list(_starts_among(lexical, grammar)))
    declared = {token.name for token in grammar.tokens if token.declared}
    tokens = [t for t in grammar.tokens if t.pattern or t.name not in grammar.rule]
    tokens += [
        TokenDef(r.name, bodies[r.name], r.name in declared, position=r.position)
        for r in grammar.rules
        if r.name in lexical
    ]
    rules = tuple(rule for rule in grammar.rules if rule.name not in lexical)

    def link(expr: Expr) -> Expr:
        if isinstance(expr, RuleRef) and expr.name in lexical:
            return TokenRef(expr.name, position=expr.position)
        return expr

    grammar = changed(replace(grammar, rules=rules, tokens=tuple(tokens)), link)
    # An unused rule that spells out characters would give the scanner stray tokens.
    used = reachable_rules(grammar)
    idle = [rule for rule in grammar.rules if rule.name not in used]
    unused = {rule.name for rule in idle if _spells_characters(rule)}
    return replace(
        without(grammar, unused),
        backtrack=(*grammar.backtrack, Scope(implied=True)),
    )


def _starts_among(lexical: dict[str, None], grammar: Grammar) -> Iterator[Diagnostic]:
    for start in grammar.starts:
        if start.name in lexical and start.name in grammar.rule:
            yield error(
                "bad-token",
                f"{start.name} is the start rule, but it is a token or a part of one",
                grammar.rule[start.name].position,
                "name another start with %start, or write a rule that uses this token",
            )


def _spells_characters(rule: Rule) -> bool:
    """Whether a specification wrote it with a class, a range or a difference."""
    return bool(rule.printed) and any(isinstance(e, Regex) for e in walk_rule(rule))


def missed_white_space(grammar: Grammar) -> Iterator[Diagnostic]:
    """Warnings where the prose of a specification probably says more than its rules."""
    used = [grammar.rule[name] for name in reachable_rules(grammar)]
    unspaced = {name for file in grammar.specifications for name in file.unspaced}
    if grammar.skip or grammar.comments:
        for rule in used:
            if rule.name in unspaced or _spells_characters(rule):
                message = (
                    f"rule {rule.name} spells out characters, but is not a token, "
                )
                message += "so skipped text may come between them"
                remedy = f"name it, or a rule that it is part of, in %token {rule.name}"
                yield warning("white-space", message, rule.position, remedy)
    elif not grammar.scannerless:
        message = "this grammar has tokens, but nothing is skipped between them"
        yield warning("white-space", message, grammar.position, _SKIPS)
    elif _expects_skipping(grammar, used, unspaced):
        message = "this grammar seems to be about tokens, but it is read "
        message += "character by character, with nothing skipped"
        remedies = (
            f"{_SKIPS}, and the tokens with %token",
            "if that is right, %import it from a file that says %scannerless",
        )
        yield warning("white-space", message, grammar.position, *remedies)


def _expects_skipping(grammar: Grammar, used: list[Rule], unspaced: set[str]) -> bool:
    """Whether it marks where skipping stops, or only rules that it never uses are blank."""

    def is_blank(rule: Rule) -> bool:
        leaves = [
            e for e in walk_rule(rule) if isinstance(e, Literal | Regex | RuleRef)
        ]
        texts = {e.text if isinstance(e, Literal) else "" for e in leaves}
        return " " in texts and texts <= _BLANKS

    if any(file.notation == "abnf" for file in grammar.specifications):
        return False  # ABNF always spells out its white space.
    if unspaced:
        return True
    return any(map(is_blank, grammar.rules)) and not any(map(is_blank, used))

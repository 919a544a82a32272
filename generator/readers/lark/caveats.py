"""Warnings for the grammars that descant can't read quite as Lark does."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ...checks.derivations import check_derivations
from ...diagnostics import Diagnostic, warning
from ...grammar.model import (
    Choice,
    Drop,
    Grammar,
    Option,
    Repeat,
    TokenRef,
    walk,
    walk_rule,
)
from ...grammar.properties import reachable_rules
from ...source import Position
from .productions import Productions
from .rules import Drafts
from .terminals import Terminals


def lark_differs(message: str, at: Position, *remedies: str) -> Diagnostic:
    return warning("lark-differs", message, at, *remedies)


def terminal_caveats(grammar: Grammar, terminals: Terminals) -> Iterator[Diagnostic]:
    """For the terminals that Lark leaves to a post-lexer."""
    made = grammar.indentation.terminals if grammar.indentation else ()
    rules = (grammar.rule[name] for name in reachable_rules(grammar))
    exprs = dict.fromkeys(expr for rule in rules for expr in walk_rule(rule))
    used = [
        terminals.table[expr.name]
        for expr in exprs
        if isinstance(expr, TokenRef) and expr not in made
    ]
    for terminal in used:
        if not terminal.piece:
            yield lark_differs(
                f"{terminal.key} is only declared, and without a post-lexer it never matches",
                terminal.position,
                "give it a pattern",
                "generate with --api lark, and pass the post-lexer",
            )
    blocks = [t for t in used if t.key.lstrip("_") in ("INDENT", "DEDENT") and t.piece]
    if len(blocks) == 2:
        indent, dedent = (terminal.key for terminal in blocks)
        yield lark_differs(
            f"{indent} and {dedent} have patterns, so indentation doesn't make them, "
            "as it would with Lark's Indenter",
            blocks[0].position,
            f"if the grammar is for an Indenter, replace both by `%declare {indent} {dedent}`",
        )
    if grammar.indentation and not grammar.raw_indent:
        yield lark_differs(
            "indentation follows Python's rules, and Lark's Indenter differs in how it "
            "counts tabs, and at the first and the last line",
            grammar.indentation.position,
            "pass --option parser=lalr or parser=earley, to get the Indenter's rules",
        )


def loop_caveats(productions: Productions) -> Iterator[Diagnostic]:
    """Equal loops are one rule to Lark, which filters tokens as the first one says."""
    for first, *others in productions.loops.values():
        for other in others:
            if _filtered(other) != _filtered(first):
                yield lark_differs(
                    "Lark filters the tokens of this loop as it does those of the same "
                    f"loop on line {first.position.line}, but descant does as written",
                    other.position,
                    "move the repeated part of one of them to a rule of its own",
                )


def _filtered(repeat: Repeat) -> list[bool]:
    dropped = {id(expr.item) for expr in walk(repeat) if isinstance(expr, Drop)}
    return [id(expr) in dropped for expr in walk(repeat) if isinstance(expr, TokenRef)]


def endless_caveats(grammar: Grammar, code: str) -> Iterator[Diagnostic]:
    """For the faults of this code, which descant repairs by leaving out endless trees."""
    for fault in check_derivations(_in_use(grammar)):
        if fault.code == code:
            yield lark_differs(
                "this can repeat without reading a token, so a text has endless trees, "
                "and descant may not pick the one that Lark picks",
                fault.position,
                "make each repetition read a token",
            )


def _in_use(grammar: Grammar) -> Grammar:
    used = reachable_rules(grammar)
    return replace(grammar, rules=tuple(grammar.rule[name] for name in used))


def earley_caveats(grammar: Grammar, drafts: Drafts) -> Iterator[Diagnostic]:
    """For the rules that descant must reshape, which can change its choice of tree."""
    yield from endless_caveats(grammar, "nullable-loop")
    for rule in _in_use(grammar).rules:
        is_template = rule.collapse and rule.name in drafts.node_names
        if is_template and any(isinstance(e, Option | Choice) for e in walk_rule(rule)):
            yield lark_differs(
                "descant reorders the options of a template that has a `?`, so a text "
                "with several trees may not get the one that Lark picks",
                rule.position,
                "take the `?` off the template, if the grammar is ambiguous here",
            )

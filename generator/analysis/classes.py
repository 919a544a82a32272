"""Which textbook classes a grammar belongs to, as written and after rewriting."""

from __future__ import annotations

from collections.abc import Callable

from ..grammar import model
from ..grammar.model import Expr, Grammar
from ..grammar.vocabulary import Vocabulary
from ..graphs import cycles, reachable
from ..ir.steps import Routines
from .decisions import Decisions, decide
from .sets import Sets, TokenAlphabet


def class_as_written(
    grammar: Grammar,
    vocabulary: Vocabulary,
    written: Routines,
    alphabet: TokenAlphabet,
    k: int,
) -> list[str]:
    starts = tuple(start.name for start in grammar.starts)
    used = reachable(starts, lambda name: written[name].callees)
    routines = {name: written[name] for name in used}
    rules = [
        [_plain(a.items) for a in grammar.rule[name].alternatives] for name in used
    ]
    found = []
    if _all(rules, lambda symbols: all(map(_is_token, symbols[:-1]))):
        found.append("right-linear")
    if _all(rules, lambda symbols: all(map(_is_token, symbols[1:]))):
        found.append("left-linear")
    if _all(rules, lambda symbols: bool(symbols) and _is_token(symbols[0])):
        firsts = [[_kind(s[0], vocabulary) for s in rule if s] for rule in rules]
        if all(len(set(kinds)) == len(kinds) for kinds in firsts):
            found.append("S-grammar")
    sets = Sets(routines, alphabet)

    if cycles(routines, lambda name: sets.first_calls(routines[name].steps)):
        return [*found, "left-recursive"]
    decisions = decide(routines, sets, starts, k, lambda *_: False)
    return [*found, "not predictive" if decisions.conflicts else _ll(decisions)]


def class_after_rewriting(
    grammar: model.Grammar, decisions: Decisions, greedy: bool, backtracking: bool
) -> list[str]:
    if grammar.ambiguous:
        return ["unchanged, as a chart makes the choices"]
    if decisions.conflicts:
        return ["conflicts remain"]
    found = ["backtracking" if backtracking else _ll(decisions)]
    return [*found, "greedy"] if greedy else found


def _ll(decisions: Decisions) -> str:
    return f"LL({decisions.k})"


def _plain(items: tuple[Expr, ...]) -> list[Expr] | None:
    """The symbols of an alternative that uses no EBNF operator."""
    symbols = []
    for item in items:
        while isinstance(item, model.Label | model.Drop):
            item = item.item
        if isinstance(item, model.RuleRef | model.Terminal):
            symbols.append(item)
        elif not isinstance(item, model.Assertion):
            return None
    return list(symbols)


def _all(
    rules: list[list[list[Expr] | None]], test: Callable[[list[Expr]], bool]
) -> bool:
    return all(
        symbols is not None and test(symbols) for rule in rules for symbols in rule
    )


def _is_token(symbol: Expr) -> bool:
    return isinstance(symbol, model.Terminal)


def _kind(symbol: Expr, vocabulary: Vocabulary) -> str:
    assert isinstance(symbol, model.Terminal)
    return vocabulary.kind(symbol)

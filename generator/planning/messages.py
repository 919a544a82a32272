"""What a module's error messages call its tokens and rules."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ..grammar import model
from ..grammar.model import Grammar, RuleRef
from ..grammar.properties import is_nullable, leading, nullable_rules, rule_bodies
from ..grammar.vocabulary import EOF, Vocabulary
from ..graphs import reachable
from ..ir import steps
from ..ir.steps import Routines, Steps
from .code import Expr, Global
from .outline import Outline
from .unterminated import Unterminated, plan_unterminated


@dataclass(frozen=True)
class Messages:
    """`shown` has the kinds that aren't written as a quoted text.

    `rules` describes keys of the outline. `starts_with` is for the functions that a
    rewrite has left without the calls they began with: the outermost described rules
    that each starts with, as written.
    """

    shown: dict[str, str]
    describes_tokens: bool
    rules: list[tuple[Expr, str]]
    starts_with: dict[str, list[str]]
    unterminated: Unterminated


def plan_messages(
    grammar: Grammar,
    vocabulary: Vocabulary,
    routines: Routines,
    functions: dict[str, str],
    outline: Outline,
) -> Messages:
    tokens: dict[str, str] = {}
    rules: dict[str, str] = {}
    for entry in grammar.descriptions:
        if isinstance(entry.symbol, RuleRef):
            rules[entry.symbol.name] = entry.text
        else:
            tokens[vocabulary.kind(entry.symbol)] = entry.text
    shown = {EOF: "end of input"}
    for kind in vocabulary.kinds[1:]:
        literal = vocabulary.literal(kind)
        if kind in tokens or not (literal and literal.text == kind):
            shown[kind] = tokens.get(kind, vocabulary.show(kind))
    keys: list[tuple[Expr, str]] = []
    for rule, text in rules.items():
        keys.append((Global(functions[rule]), text))
        keys += [(key, text) for key in outline.operands.get(rule, ())]
    starts_with = {
        functions[rule]: [functions[name] for name in names]
        for rule, names in _hidden_starts(grammar, routines, rules)
    }
    unterminated = plan_unterminated(grammar, vocabulary, tokens)
    return Messages(shown, bool(tokens), keys, starts_with, unterminated)


def _hidden_starts(
    grammar: Grammar, routines: Routines, described: dict[str, str]
) -> Iterator[tuple[str, list[str]]]:
    if not described:
        return
    nullable = nullable_rules(grammar)

    def first_rules(body: model.Expr) -> list[str]:
        first = leading(body, lambda expr: is_nullable(expr, nullable))
        return [expr.name for expr in first if isinstance(expr, RuleRef)]

    written = {rule: first_rules(body) for rule, body in rule_bodies(grammar).items()}
    for rule, names in written.items():
        routine = routines[routines[rule].operand or rule]
        lost = set(names) - {rule} - _first_calls(routine.steps, nullable)[0]
        if lost and rule not in described:
            reached = reachable(names, lambda n: [] if n in described else written[n])
            if outermost := [name for name in reached if name in described]:
                yield rule, outermost


def _first_calls(body: Steps, nullable: set[str]) -> tuple[set[str], bool]:
    """The routines that may be called before a token is read, and if none need be."""
    calls: set[str] = set()
    for step in body:
        passes = not isinstance(step, steps.Match)
        if isinstance(step, steps.Call):
            calls.add(step.routine)
            passes = step.routine in nullable
        elif isinstance(step, steps.Fork):
            ways = [_first_calls(step.head + b.steps, nullable) for b in step.branches]
            calls = calls.union(*(inside for inside, _ in ways))
            passes = any(empty for _, empty in ways)
        if not passes:
            return calls, False
    return calls, True

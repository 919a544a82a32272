"""What a module's error messages call its tokens and rules."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ..grammar import model
from ..grammar.model import MAIN_MODE, Grammar, RuleRef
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
    modes: dict[str, tuple[str, ...]]  # of the kinds that aren't just in the main one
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
    if layout := grammar.indentation:
        tokens[layout.newline.name] = "end of line"
        tokens[layout.indent.name] = "an indented line"
        tokens[layout.dedent.name] = "the end of the block"
    rules: dict[str, str] = {}
    for entry in grammar.descriptions:
        if isinstance(entry.symbol, RuleRef):
            rules[entry.symbol.name] = entry.text
        else:
            tokens[vocabulary.kind(entry.symbol)] = entry.text
    shown = {EOF: "end of input"}
    for kind in vocabulary.kinds[1:]:
        literal = vocabulary.literal(kind)
        if kind in tokens:
            shown[kind] = tokens[kind]
        elif not literal:
            shown[kind] = kind
        elif literal.text != kind:
            shown[kind] = _as_typed(literal.text)
    keys: list[tuple[Expr, str]] = []
    for rule, text in rules.items():
        keys.append((Global(functions[rule]), text))
        keys += [(key, text) for key in outline.operands.get(rule, ())]
    starts_with = {
        functions[rule]: [functions[name] for name in names]
        for rule, names in _hidden_starts(grammar, routines, rules)
    }
    unterminated = plan_unterminated(grammar, vocabulary, tokens)
    modes = _modes_by_kind(vocabulary)
    return Messages(shown, bool(tokens), modes, keys, starts_with, unterminated)


def _as_typed(text: str) -> str:
    """In quotes, as the module's `quoted` writes it."""
    shown = re.sub(r"[\0-\x1f\x7f-\x9f]", lambda code: repr(code[0])[1:-1], text)
    return f"'{shown}'" if '"' in shown else f'"{shown}"'


def _modes_by_kind(vocabulary: Vocabulary) -> dict[str, tuple[str, ...]]:
    """The modes in which each kind can come next. One that no pattern gives has none."""
    tokens = vocabulary.tokens.values()
    unseen = [t for t in tokens if t.more or t.emitted_kind in vocabulary.skipped]

    def entered_from(mode: str) -> list[str]:
        """By a token that the parser doesn't see. A `%pop` may enter any mode."""
        changing = (t for t in unseen for c in t.mode_changes if c.mode in (mode, None))
        return [origin for token in changing for origin in token.modes]

    own: dict[str, list[str]] = {kind: [] for kind in vocabulary.kinds}
    for token in tokens:
        if token.pattern and token.emitted_kind in own:
            own[token.emitted_kind] += token.modes
    modes = {kind: tuple(reachable(own[kind], entered_from)) for kind in own}
    return {kind: of for kind, of in modes.items() if of != (MAIN_MODE,)}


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

"""What it costs `recover` to make up each kind of token; docs/errors.md has the method."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from ..grammar import model
from ..grammar.model import Grammar, Terminal
from ..grammar.vocabulary import Vocabulary
from ..graphs import reachable
from ..scanning import ScannerPlan

# Skipping a token costs 4. A word, or text that an action reads, makes up a meaning.
PUNCTUATION = 3
PATTERN = 5
MEANINGFUL_LITERAL = 7
PATTERN_IN_ACTION = 12
SOFT_KEYWORD = 13  # never ahead of the name that it can also be


@dataclass(frozen=True)
class Recovery:
    """`costs` is in order of preference. `spellings` has the literals that actions read."""

    costs: dict[str, int]
    spellings: dict[str, str]


def plan_recovery(
    grammar: Grammar, vocabulary: Vocabulary, scanner: ScannerPlan
) -> Recovery:
    def kinds(*exprs: model.Expr) -> list[str]:
        terminals = (e for e in model.walk(*exprs) if isinstance(e, Terminal))
        return [vocabulary.kind(terminal) for terminal in terminals]

    # Of tokens that do equally well, a separator or terminator is the likeliest.
    uses: Counter[str] = Counter()
    for alternative in (a for rule in grammar.rules for a in rule.alternatives):
        uses.update(kinds(*alternative.items) + kinds(*alternative.items[-1:]))
        for expr in model.walk(*alternative.items):
            if isinstance(expr, model.Repeat) and expr.separator:
                uses.update(kinds(expr.separator) * 2)
    read = set(kinds(*_read_by_actions(grammar)))
    layout = scanner.layout
    blank = (layout.newline, layout.indent, layout.dedent) if layout else ()

    def cost(kind: str) -> int:
        literal = vocabulary.literal(kind)
        if kind in scanner.soft:
            return SOFT_KEYWORD
        if literal:
            is_word = len(literal.text) > 2 or bool(re.search(r"(?a)\w", literal.text))
            return MEANINGFUL_LITERAL if is_word or kind in read else PUNCTUATION
        if kind in blank:
            return PUNCTUATION
        return PATTERN_IN_ACTION if kind in read else PATTERN

    costs = {kind: cost(kind) for kind in vocabulary.kinds[1:]}
    literals = {kind: vocabulary.literal(kind) for kind in costs if kind in read}
    return Recovery(
        dict(sorted(costs.items(), key=lambda item: (item[1], -uses[item[0]]))),
        {kind: literal.text for kind, literal in literals.items() if literal},
    )


def _read_by_actions(grammar: Grammar) -> Iterator[Terminal]:
    """The tokens that reach an action which does more than hand them on."""
    handed_on: dict[str, list[model.Expr]] = {name: [] for name in grammar.rule}
    used: list[model.Expr] = []
    for rule in grammar.rules:
        for alternative in rule.alternatives:
            result, items = alternative.result, alternative.items
            if isinstance(result, model.Python):
                is_bare = result.code.strip().isidentifier()
                for expr in model.walk(*items):
                    if isinstance(expr, model.Label):
                        (handed_on[rule.name] if is_bare else used).append(expr.item)
            elif rule.collapse and len(items) == 1 and not result:
                handed_on[rule.name] += items

    def sources(expr: model.Expr) -> list[model.Expr]:
        if isinstance(expr, model.RuleRef):
            return handed_on[expr.name]
        return (
            [expr.item] if isinstance(expr, model.Repeat) else [*model.children(expr)]
        )

    return (expr for expr in reachable(used, sources) if isinstance(expr, Terminal))

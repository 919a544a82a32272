"""The table `context_shapes`, from which `--api antlr` learns what a Node doesn't say."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ..grammar import model
from ..grammar.model import Grammar, Rule
from ..grammar.vocabulary import EOF, Vocabulary
from .antlr_classes import AntlrClasses, python_name
from .code import Constant, Dictionary, Expr, Global, Listing, Row, Support


def plan_shapes(
    grammar: Grammar,
    vocabulary: Vocabulary,
    classes: AntlrClasses,
    functions: Mapping[str, str],
) -> Dictionary:
    """Only for the rules that have a label of either sort, or EOF."""
    entries: list[tuple[Expr, Expr]] = []
    for method in classes.rules:
        rule = grammar.rule[method.rule]
        if not _needs_shapes(rule):
            continue
        contexts = {context.label: context for context in method.contexts}
        rows = []
        for alternative in sorted(rule.alternatives, key=lambda each: each.late):
            context = contexts[alternative.label]
            shapes = _Shapes(grammar, vocabulary, functions, context.labels)
            name = Global(f"{classes.parser}.{context.name}")
            rows.append(Row((name, *shapes.items(model.Sequence(alternative.items)))))
        entries.append((Constant(rule.name), Listing(tuple(rows))))
    return Dictionary(tuple(entries))


def _needs_shapes(rule: Rule) -> bool:
    return any(alternative.label for alternative in rule.alternatives) or any(
        isinstance(expr, model.Label | model.End) for expr in model.walk_rule(rule)
    )


@dataclass(frozen=True)
class _Shapes:
    grammar: Grammar
    vocabulary: Vocabulary
    functions: Mapping[str, str]
    labels: frozenset[str]

    def items(self, expr: model.Expr) -> tuple[Expr, ...]:
        parts = expr.items if isinstance(expr, model.Sequence) else (expr,)
        return tuple(map(self.shape, parts))

    def shape(self, expr: model.Expr) -> Expr:
        match expr:
            case model.Literal() | model.Regex() | model.TokenRef():
                return Constant(self.vocabulary.kind(expr))
            case model.End():
                return Constant(EOF)
            case model.RuleRef(name) if name.startswith("_"):
                return self.helper(self.grammar.rule[name])
            case model.RuleRef(name):
                return Global(self.functions[name])
            case model.Choice(options):
                return Listing(tuple(map(self.shape, options)))
            case model.Option(item, lazy):
                return self.suffixed("?", lazy, item)
            case model.Repeat(item, at_least_one, lazy=lazy):
                return self.suffixed("+" if at_least_one else "*", lazy, item)
            case model.Label(name, item) if name in self.labels:
                label = Constant(python_name(name))
                return Support("Labelled", (label, self.shape(item)))
            case model.Label(_, item):
                return self.shape(item)
        assert isinstance(expr, model.Sequence)
        return Row(self.items(expr))

    def suffixed(self, sign: str, lazy: bool, item: model.Expr) -> Expr:
        suffix = Constant(sign + "?" if lazy else sign)
        return Support("Suffixed", (suffix, *self.items(item)))

    def helper(self, rule: Rule) -> Expr:
        """A rule that the reader added, whose one child takes its place in the tree."""
        [body] = rule.alternatives[0].items
        if not isinstance(body, model.Choice):
            return self.shape(body)
        kind = self.vocabulary.kind
        inside = {kind(o) for o in body.options if isinstance(o, model.Terminal)}
        scanned = dict.fromkeys(
            token.emitted_kind
            for token in self.vocabulary.tokens.values()
            if token.pattern and not token.more
            if token.name not in self.vocabulary.skipped
        )
        others = [kind for kind in scanned if kind not in inside]
        return Support("AllBut", tuple(map(Constant, others)))

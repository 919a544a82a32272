"""The generated parser of a grammar, made to build the whole derivation tree.

Classes, actions, labels and tree shaping are taken out first. They change what is built,
never which parse is found, and without them none of the grammar's Python runs.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from ..diagnostics import Diagnostic, GrammarError, error
from ..grammar import model
from ..grammar.model import Alias, Expr, Grammar, Guard, Rule
from ..grammar.vocabulary import EOF
from ..ir.steps import Call, Match
from ..options import Options
from ..trial import TrialParser
from .productions import END, Body, Symbol


@dataclass(frozen=True)
class InputToken:
    """Where scanning failed, `kind` is none of the grammar's."""

    kind: str
    text: str


@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    symbol: Symbol
    children: list[Tree] = field(default_factory=list)

    @property
    def body(self) -> Body:
        return tuple(child.symbol for child in self.children)


def _needs_guard(guard: Guard) -> Diagnostic:
    return error(
        "guard-unsupported",
        "this command runs none of the grammar's Python, and only the guards can tell "
        "which way the parser goes",
        guard.position,
        "to try an input, use descant parse without --trace",
    )


class PlainParser:
    def __init__(self, grammar: Grammar, options: Options) -> None:
        if grammar.guards:
            raise GrammarError([_needs_guard(grammar.guards[0])])
        self.grammar = grammar
        rules = tuple(map(_plain_rule, grammar.rules))
        parser = TrialParser(replace(grammar, rules=rules, drop=()), options)
        self.module = parser.module
        self.start = parser.function(grammar.starts[0].name)
        self._node_kinds = {
            _node_kind(rule, alternative).name: _node_kind(rule, alternative)
            for rule in rules
            for alternative in rule.alternatives
        }

    def tokens(self, text: str) -> list[InputToken]:
        """Up to the end of input or the first that is in error, and then `EOF`."""
        module = self.module
        scanner = module.Parser(module.Source(text), self.start, None)
        found: list[InputToken] = []
        for token in scanner.tokens if self.grammar.ambiguous else scanner.all_tokens():
            if token.kind == EOF:
                break
            found.append(InputToken(token.kind, token.text))
            if not token.kind:
                break
        return [*found, InputToken(EOF, "")]

    def parse(self, text: str, filename: str | None) -> Tree | str:
        """The tree, or the message of the parser's error."""
        try:
            node = self.module.parse(text, self.start, filename=filename)
        except self.module.ParseError as error:
            return str(error)
        top: list[Tree] = []
        pending: list[tuple[Any, list[Tree]]] = [(node, top)]
        while pending:
            node, siblings = pending.pop()
            if node is END:
                siblings.append(Tree(END))
            elif isinstance(node, self.module.Token):
                siblings.append(Tree(Match(None, (node.kind,))))
            else:
                kind = self._node_kinds[node.rule]
                siblings.append(Tree(Call(None, kind.rule)))
                children = list(node.children)
                if kind.ends_with_eof:
                    children.append(END)
                pending += [(child, siblings[-1].children) for child in children[::-1]]
        return top[0]


@dataclass(frozen=True)
class _NodeKind:
    """A node keeps no `EOF`, so alternatives that end with one get a name of their own."""

    rule: str
    ends_with_eof: bool

    @property
    def name(self) -> str:
        return f"$ {self.rule}" if self.ends_with_eof else f" {self.rule}"


def _node_kind(rule: Rule, alternative: model.Alternative) -> _NodeKind:
    return _NodeKind(rule.name, alternative.items[-1:] == (model.End(),))


def _plain_rule(rule: Rule) -> Rule:
    alternatives = []
    for alternative in rule.alternatives:
        plain = model.transform_items(alternative, _unwrapped)
        alternatives.append(replace(plain, result=Alias(_node_kind(rule, plain).name)))
    return Rule(rule.name, tuple(alternatives), position=rule.position)


def _unwrapped(expr: Expr) -> Expr:
    return expr.item if isinstance(expr, model.Label | model.Drop) else expr

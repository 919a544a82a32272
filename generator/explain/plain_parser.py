"""The generated parser of a grammar, made to build the whole derivation tree.

Classes, actions, labels and tree shaping are taken out first. They change what is built,
never which parse is found, and without them none of the grammar's Python runs.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from .. import pipeline
from ..grammar import model
from ..grammar.model import Alias, Expr, Grammar, Rule
from ..grammar.vocabulary import EOF
from ..ir.steps import Call, Match
from ..options import Options
from ..planning.names import Namespace
from .productions import END, Body, Symbol


@dataclass(frozen=True)
class Lexeme:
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


class PlainParser:
    def __init__(self, grammar: Grammar, options: Options) -> None:
        self.grammar = grammar
        rules = tuple(map(_plain_rule, grammar.rules))
        plain = replace(grammar, rules=rules, python=(), drop=(), recover=False)
        analysis = pipeline.analyse(plain, options)
        self.module = pipeline.load(analysis)
        function = Namespace(analysis.written, ()).functions[grammar.starts[0].name]
        self.start = getattr(self.module, function)

    def tokens(self, text: str) -> list[Lexeme]:
        """Up to the end of input or the first that is in error, and then `EOF`."""
        module = self.module
        state = [module.initial_state(self.start)] if self.grammar.contextual else []
        scanner = module.Parser(text, *state)
        found: list[Lexeme] = []
        while scanner.kind != EOF and (not found or found[-1].kind):
            token = scanner.take()
            found.append(Lexeme(token.kind, token.text))
        return [*found, Lexeme(EOF, "")]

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
                ends, _, rule = node.rule.partition(" ")
                siblings.append(Tree(Call(None, rule)))
                children = node.children + [END] * (ends == "$")
                pending += [(child, siblings[-1].children) for child in children[::-1]]
        return top[0]


def _plain_rule(rule: Rule) -> Rule:
    """A node keeps no `EOF`, so its name says whether the alternative ends with one."""
    alternatives = []
    for alternative in rule.alternatives:
        items = tuple(map(_plain, alternative.items))
        name = f"{'$' * (items[-1:] == (model.End(),))} {rule.name}"
        alternatives.append(replace(alternative, items=items, result=Alias(name)))
    return Rule(rule.name, tuple(alternatives), position=rule.position)


def _plain(expr: Expr) -> Expr:
    match expr:
        case model.Label(_, item) | model.Drop(item):
            return _plain(item)
        case model.Sequence(items):
            return replace(expr, items=tuple(map(_plain, items)))
        case model.Choice(options):
            return replace(expr, options=tuple(map(_plain, options)))
        case model.Option(item):
            return replace(expr, item=_plain(item))
        case model.Repeat(item, separator=separator):
            between = separator and _plain(separator)
            return replace(expr, item=_plain(item), separator=between)
    return expr

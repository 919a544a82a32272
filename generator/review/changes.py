"""What differs between the definitions of two grammars, comments and layout aside."""

from __future__ import annotations

import typing
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher

from typing_extensions import assert_never

from ..grammar.model import Expr, Scope
from ..grammar.notation import Printer, quote, rule_name
from ..grammar.value_types import Atom, ListOf, Named, RuleValue, TupleOf, Type
from ..pipeline import Analysis

Subject = typing.Literal["rule", "token", "class", "directive"]
TOKEN_ORDER = "order of tokens"

_Definitions = dict[str, list[str]]  # the lines that describe each name
_PRINTER = Printer(plain=True)


@dataclass(frozen=True)
class Change:
    """`lines` start with "-" for what went and "+" for what came."""

    subject: Subject
    name: str
    verb: typing.Literal["added", "removed", "changed"]
    lines: tuple[str, ...]


def changes(old: Analysis, new: Analysis) -> list[Change]:
    shared = old.vocabulary.tokens.keys() & new.vocabulary.tokens.keys()
    return [
        *_compare("rule", _rules(old), _rules(new)),
        *_compare("token", _tokens(old), _tokens(new)),
        *_compare("class", _classes(old), _classes(new)),
        *_compare("directive", _directives(old, shared), _directives(new, shared)),
    ]


def _compare(
    subject: Subject, old: _Definitions, new: _Definitions
) -> Iterator[Change]:
    for name in {**new, **old}:
        before, after = old.get(name, []), new.get(name, [])
        lines: list[str] = []
        matcher = SequenceMatcher(None, before, after, autojunk=False)
        for tag, start, end, new_start, new_end in matcher.get_opcodes():
            if tag != "equal":
                lines += (f"- {line}" for line in before[start:end])
                lines += (f"+ {line}" for line in after[new_start:new_end])
        if name not in old:
            yield Change(subject, name, "added", tuple(lines))
        elif name not in new:
            yield Change(subject, name, "removed", tuple(lines))
        elif lines:
            yield Change(subject, name, "changed", tuple(lines))


def _rules(analysis: Analysis) -> _Definitions:
    return {
        rule.name: [
            f"{_PRINTER.head(rule)} {_PRINTER.alternative(alternative)}"
            for alternative in rule.alternatives
        ]
        for rule in analysis.grammar.rules
    }


def _tokens(analysis: Analysis) -> _Definitions:
    """A token with no name goes by its pattern, so it needs no lines."""
    named = analysis.grammar.token
    found = {name: _PRINTER.token(token).split("\n") for name, token in named.items()}
    for kind, token in analysis.vocabulary.tokens.items():
        if kind not in named and token.pattern:
            found[_PRINTER.expr(token.pattern)] = []
    return found


def _classes(analysis: Analysis) -> _Definitions:
    return {
        name: [f"{field}: {_type(type_)}" for field, type_ in fields.items()]
        for name, fields in analysis.types.classes.items()
    }


def _type(type_: Type) -> str:
    return " | ".join(
        sorted(map(_atom, type_), key=lambda name: (name == "None", name))
    )


def _atom(atom: Atom) -> str:
    match atom:
        case Named(name):
            return name
        case RuleValue(rule):
            return rule_name(rule, plain=True)
        case ListOf(item):
            return f"list[{_type(item)}]"
        case TupleOf(items):
            return f"tuple[{', '.join(map(_type, items))}]"
        case _:
            assert_never(atom)


def _directives(analysis: Analysis, shared_kinds: set[str]) -> _Definitions:
    grammar, vocabulary = analysis.grammar, analysis.vocabulary

    def shown(exprs: Iterable[Expr]) -> list[str]:
        return [_PRINTER.expr(expr) for expr in exprs]

    def covered(scopes: tuple[Scope, ...]) -> list[str]:
        return sorted(
            {name for s in scopes for name in shown(s.rules) or ["all rules"]}
        )

    found = {
        "%start": shown(grammar.starts),
        "%skip": sorted(shown(grammar.skip)),
        "%comments": sorted(shown(grammar.comments)),
        "%drop": sorted(shown(grammar.drop)),
        "%inline": sorted(
            r.name for r in grammar.rules if r.splice and r.name[0] != "_"
        ),
        "%soft": sorted(shown(grammar.soft)),
        "%dynamic": (
            ["all tokens"]
            if grammar.all_dynamic
            else sorted(shown(grammar.dynamic_tokens))
        ),
        "%greedy": covered(grammar.greedy),
        "%backtrack": covered(grammar.backtrack),
        "%describe": sorted(
            f"{_PRINTER.expr(entry.symbol)} {quote(entry.text)}"
            for entry in grammar.descriptions
        ),
        "%python": [
            line for block in grammar.python for line in block.code.split("\n")
        ],
        # The earlier of two patterns wins a tie. A literal wins wherever it is defined.
        TOKEN_ORDER: [
            kind
            for kind in vocabulary.tokens
            if kind in shared_kinds and not vocabulary.literal(kind)
        ],
    }
    if layout := grammar.indentation:
        found["%indent"] = [" ".join(shown(layout.terminals))]
    if grammar.context:
        found["%context"] = [grammar.context.code]
    if grammar.filter:
        found["%filter"] = [grammar.filter.code]
    flags = {
        "%contextual": grammar.contextual,
        "%recover": grammar.recover,
        "%prefix": grammar.prefix,
        "%visitor": grammar.visitor,
        "%lossless": grammar.lossless,
        "%partial_words": grammar.partial_words,
        "%raw_indent": grammar.raw_indent,
        "%ambiguous": grammar.ambiguous,
        "%scannerless": grammar.scannerless,
    }
    return {
        **{name: lines for name, lines in found.items() if lines},
        **{name: [] for name, is_set in flags.items() if is_set},
    }

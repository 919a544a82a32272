"""The names that a grammar's own Python defines and uses.

Support code gives way to all of them, so only the module's interface can clash.
"""

from __future__ import annotations

import ast
import keyword
import symtable
from collections.abc import Iterator
from dataclasses import dataclass

from ..checks.actions import bound_names
from ..diagnostics import Diagnostic, error
from ..grammar import model
from ..grammar.actions import read_action
from ..grammar.guards import GUARD_NAMES, guards_with_labels
from ..grammar.model import Grammar
from ..source import Position

_NODE_MEMBERS = ("span", "walk", "pretty")


@dataclass(frozen=True)
class AuthorNames:
    """`defined` by `%python` blocks; `used` from outside the code that uses them."""

    defined: frozenset[str]
    used: frozenset[str]
    labels: frozenset[str]


def author_names(grammar: Grammar) -> AuthorNames:
    defined: set[str] = set()
    used: set[str] = set()
    labels: set[str] = set()
    for block in grammar.python:
        defined |= bound_names(ast.parse(block.code))
        used |= _global_uses(block.code)
    if grammar.context:
        used.add(grammar.context.code)
    for rule in grammar.rules:
        if rule.type:
            used.update(read_action(rule.type.code).uses)
        for alternative in rule.alternatives:
            own_labels = _labels(alternative).keys()
            labels |= own_labels
            for guard, _ in guards_with_labels(alternative):
                names = read_action(guard.test.code).uses.keys()
                used |= names - own_labels - GUARD_NAMES
            if isinstance(alternative.result, model.Python):
                used |= read_action(alternative.result.code).uses.keys() - own_labels
    return AuthorNames(frozenset(defined), frozenset(used), frozenset(labels))


def name_clashes(grammar: Grammar, interface: set[str]) -> Iterator[Diagnostic]:
    """`interface` has the names that users of the module count on."""
    defined: set[str] = set()
    for block in grammar.python:
        names = bound_names(ast.parse(block.code))
        defined |= names
        for name in sorted(names & interface):
            yield _clash("the %python name", name, block.position)
    for rule in grammar.rules:
        for alternative in rule.alternatives:
            result = alternative.result
            if not isinstance(result, model.Class):
                continue
            if result.name in interface or result.name in defined:
                yield _clash("class", result.name, result.position)
            labels = _labels(alternative)
            for name, label in labels.items():
                has_twin = keyword.iskeyword(name) and f"{name}_" in labels
                is_taken = name in _NODE_MEMBERS or (
                    grammar.visitor and name == "_source"
                )
                if is_taken or name.startswith("__") or has_twin:
                    yield _clash("field", name, label.position)


def _clash(what: str, name: str, at: Position) -> Diagnostic:
    message = f"{what} {name} clashes with a name that the generated module uses"
    return error("name-clash", message, at, f"call it something other than {name}")


def _labels(alternative: model.Alternative) -> dict[str, model.Label]:
    items = model.walk(*alternative.items)
    return {item.name: item for item in items if isinstance(item, model.Label)}


def _global_uses(code: str) -> set[str]:
    found = set()
    scopes = [symtable.symtable(code, "<%python>", "exec")]
    for scope in scopes:
        scopes += scope.get_children()
        for symbol in scope.get_symbols():
            if symbol.is_global() and symbol.is_referenced():
                found.add(symbol.get_name())
    return found

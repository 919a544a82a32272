"""Prose values and undefined rules: errors if the start needs them, and else left out."""

from __future__ import annotations

from pathlib import PurePath

from ...checks.wording import MAX_SUGGESTIONS, closest
from ...diagnostics import Diagnostic, Note, error, raise_errors
from ...grammar.model import Grammar, RuleRef, TokenRef, walk
from ...grammar.notation import quote
from ...graphs import reachable
from ...source import Position
from .definitions import bodies_of, references, root_names, uses_of, without
from .parts import Prose


def without_missing(grammar: Grammar) -> Grammar:
    """An undefined name in a native file is left for the checks to report."""
    bodies = bodies_of(grammar)
    uses = uses_of(bodies)
    roots = root_names(grammar)
    needed = reachable((name for name in roots if name in bodies), uses.__getitem__)
    sources = {file.source for file in grammar.specifications}
    problems = []
    incomplete = []
    undefined: dict[str, list[RuleRef | TokenRef]] = {}
    for name, body in bodies.items():
        for expr in walk(body):
            if isinstance(expr, Prose):
                incomplete.append(name)
                if expr.fault or name in needed:
                    problems.append(expr.fault or _prose(name, expr))
        for ref in references(body):
            is_defined = ref.name in bodies or ref.name in grammar.token
            if not is_defined and ref.position.source in sources:
                incomplete.append(name)
                if name in needed:
                    undefined.setdefault(ref.name, []).append(ref)
    for count, (name, refs) in enumerate(undefined.items()):
        guess = closest(name, bodies) if count < MAX_SUGGESTIONS else None
        problems.append(_undefined(refs, guess))
    raise_errors(problems)
    return without(grammar, incomplete)


def _prose(name: str, prose: Prose) -> Diagnostic:
    message = f"rule {name} is given in words, which descant can't read: {prose.text}"
    return error("prose-value", message, prose.position, *_supply(name, prose.position))


def _undefined(uses: list[RuleRef | TokenRef], guess: str | None) -> Diagnostic:
    name, at = uses[0].name, uses[0].position
    remedies = _supply(name, at)
    if guess:
        remedies.append(f"if it is a misprint for {guess}: %override {name}: {guess}")
    notes = [Note("it is also used here", use.position) for use in uses[1:4]]
    message = f"rule {name} is not defined"
    return error("undefined-name", message, at, *remedies, notes=notes)


def _supply(name: str, at: Position) -> list[str]:
    file = PurePath(at.source.name)
    other = quote("other" + (file.suffix or ".abnf"))
    lines = f"\n      %import {quote(file.name)}\n      %override {name}: ..."
    return [
        f"generate from a .descant file that supplies it in native notation:{lines}",
        f"if another document defines it, add that to the same file: %import {other}",
    ]

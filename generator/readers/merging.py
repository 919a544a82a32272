"""Joins the grammars of several files into one, and carries out `%extend` and `%override`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, Generic, TypeVar

from ..checks.wording import called, closest
from ..diagnostics import Diagnostic, Note, error, raise_errors
from ..grammar.model import (
    Choice,
    Expr,
    Grammar,
    Located,
    Rule,
    RuleRef,
    Scope,
    Terminal,
    TokenDef,
    TokenRef,
)
from ..grammar.properties import calls
from ..grammar.vocabulary import vocabulary_of
from ..graphs import reachable
from ..source import Position
from .imports import Part, names_in
from .specifications.parts import is_only_prose

D = TypeVar("D", Rule, TokenDef)

# The fields of a grammar that aren't simply gathered from all the files.
_NOT_GATHERED = {
    "position",
    "rules",
    "tokens",
    "starts",
    "muted",
    "is_antlr",
    "has_annotations",
}


def merge(grammars: dict[Part, Grammar]) -> Grammar:
    """Each part comes after those that it imports."""
    *imported, main = grammars
    rules = _Definitions(_extended_rule)
    tokens = _Definitions(_extended_token)
    used: set[RuleRef | TokenRef] = set()
    for part, grammar in grammars.items():
        rules.add(part, grammar.rules, used)
        tokens.add(part, grammar.tokens, used)
        used.update(names_in(grammar))
    problems = [*rules.problems(), *tokens.problems()]
    directives = _gather_directives(grammars, problems)
    raise_errors(problems)

    declared = {t.name for g in grammars.values() for t in g.tokens if t.declared}
    whole = replace(
        grammars[main],
        **directives,
        rules=tuple(rules.current.values()),
        tokens=tuple(
            replace(token, declared=token.name in declared)
            for token in tokens.current.values()
        ),
    )
    # An importer may use any share of a grammar, so the rest is not at fault.
    muted_in = {
        source: grammars[part].muted | {"unreachable-rule"}
        for part in imported
        for source in _file_names(grammars[part])
    }
    return replace(
        whole,
        starts=_starts(grammars, whole),
        greedy=_implied_elsewhere(whole.greedy, main),
        backtrack=_implied_elsewhere(whole.backtrack, main),
        token_order=_token_order(grammars),
        muted_in=muted_in,
    )


@dataclass(frozen=True)
class _Author:
    """A place where a name is defined, extended or overridden."""

    part: Part
    position: Position


class _Definitions(Generic[D]):
    """The rules or the tokens. A name keeps the place of its first definition."""

    def __init__(self, extended: Callable[[D, D], D]) -> None:
        self.extended: Callable[[D, D], D] = extended
        self.current: dict[str, D] = {}
        self.authors: dict[str, list[_Author]] = {}
        self.faults: list[Diagnostic] = []
        # An `%override` that stands above all the authors of a name resolves their clash.
        self.clashes: dict[str, Diagnostic] = {}

    def problems(self) -> list[Diagnostic]:
        return [*self.faults, *self.clashes.values()]

    def add(
        self, part: Part, definitions: tuple[D, ...], used: set[RuleRef | TokenRef]
    ) -> None:
        """`used` has the names in the earlier files. Extensions come last."""
        for definition in sorted(definitions, key=lambda d: d.amends == "extend"):
            if isinstance(definition, TokenDef) and definition.pattern is None:
                self.current.setdefault(definition.name, definition)
                continue
            if definition.amends is None:
                self._define(part, definition)
            elif definition.name in self.current and definition.amends == "extend":
                base = self.current[definition.name]
                self.current[base.name] = self.extended(base, definition)
            elif definition.amends == "override" and _ref(definition) in used:
                self._override(part, definition)
            else:
                self.faults.append(self._nothing_to_amend(definition))
                continue
            author = _Author(part, definition.position)
            self.authors.setdefault(definition.name, []).append(author)

    def _define(self, part: Part, definition: D) -> None:
        name = definition.name
        if name not in self.authors or is_only_prose(self.current[name]):
            self.current[name] = definition
            return
        if is_only_prose(definition):
            return  # It points to a definition in another document, which is here.
        first = self.authors[name][0]
        if first.part is part:
            remedies = ["join the alternatives with '|', or rename one of the two"]
        elif first.part in part.beneath:
            remedies = [
                "put %override before it, to replace the imported one",
                "put %extend before it, to add its alternatives to the imported one",
                "rename it",
            ]
        elif definition == self.current[name]:
            return  # Two grammars may each spell out the same common definition.
        else:
            remedies = [_OVERRIDE_ABOVE, "rename one of the two"]
        self._clash(definition, "is defined twice", first, remedies)

    def _override(self, part: Part, definition: D) -> None:
        name = definition.name
        unseen = [a for a in self.authors.get(name, ()) if a.part not in part.beneath]
        self.current[name] = replace(definition, amends=None)
        if not unseen:
            self.clashes.pop(name, None)
        elif unseen[0].part is part:
            self._clash(definition, "is defined twice", unseen[0], ["keep one of them"])
        else:
            what = (
                "is overridden here, and changed by a file that this one doesn't import"
            )
            remedies = [_OVERRIDE_ABOVE, "import that file here, so that this one wins"]
            self._clash(definition, what, unseen[0], remedies)

    def _clash(
        self, definition: D, what: str, other: _Author, remedies: list[str]
    ) -> None:
        problem = error(
            "duplicate-rule" if isinstance(definition, Rule) else "duplicate-token",
            f"{_described(definition)} {what}",
            definition.position,
            *remedies,
            notes=[Note("the other definition is here", other.position)],
        )
        self.clashes.setdefault(definition.name, problem)

    def _nothing_to_amend(self, definition: D) -> Diagnostic:
        remedies = [
            f"remove %{definition.amends}, to define it here",
            "%import the grammar that defines it",
        ]
        if guess := closest(definition.name, self.current):
            remedies.insert(0, f"did you mean {guess}?")
        message = f"there is no {_described(definition)} to {definition.amends}"
        return error("undefined-name", message, definition.position, *remedies)


_OVERRIDE_ABOVE = "write an %override for it in the file that imports both"


def _ref(definition: Rule | TokenDef) -> RuleRef | TokenRef:
    if isinstance(definition, Rule):
        return RuleRef(definition.name)
    return TokenRef(definition.name)


def _described(definition: Rule | TokenDef) -> str:
    if isinstance(definition, Rule):
        return f"rule {called(definition.name)}"
    return f"token {definition.name}"


def _extended_rule(base: Rule, extension: Rule) -> Rule:
    """The new alternatives come last. But a table tends to end in its atoms, so those that
    open the extension with `%same` go after the last operator that has an annotation.
    """
    old, new = list(base.alternatives), list(extension.alternatives)
    annotated = [index for index, a in enumerate(old) if a.is_annotated]
    place = annotated[-1] + 1 if annotated else len(old)
    while new and new[0].same_level:
        old.insert(place, new.pop(0))
        place += 1
    all_printed = base.printed and extension.printed
    return replace(
        base,
        alternatives=(*old, *new),
        collapse=base.collapse or extension.collapse,
        type=extension.type or base.type,
        printed=f"{base.printed}\n{extension.printed}" if all_printed else "",
    )


def _extended_token(base: TokenDef, extension: TokenDef) -> TokenDef:
    options: list[Expr] = []
    for pattern in (base.pattern, extension.pattern):
        if isinstance(pattern, Choice):
            options += pattern.options
        elif pattern is not None:
            options.append(pattern)
    if len(options) == 1:
        return replace(base, pattern=options[0])
    return replace(base, pattern=Choice(tuple(options), position=base.position))


def _gather_directives(
    grammars: dict[Part, Grammar], problems: list[Diagnostic]
) -> dict[str, Any]:
    """By the type of each field: switches and lists add up, and the rest take one value."""
    gathered: dict[str, Any] = {}
    for name in (f.name for f in fields(Grammar) if f.name not in _NOT_GATHERED):
        given = {part: getattr(grammar, name) for part, grammar in grammars.items()}
        given = {part: value for part, value in given.items() if value}
        if not given:
            continue
        *_, last = given.values()
        if isinstance(last, tuple):
            items = (item for value in given.values() for item in value)
            gathered[name] = tuple(dict.fromkeys(items))
            continue
        gathered[name] = last
        if isinstance(last, Located):
            problems += _disagreements(given)
    return gathered


def _disagreements(given: dict[Part, Located]) -> Iterator[Diagnostic]:
    """For a directive that a grammar has once. An importer's replaces those it imports."""
    replaced = {lower for part in given for lower in part.beneath}
    first, *others = (value for part, value in given.items() if part not in replaced)
    for other in others:
        if other != first:
            yield error(
                "bad-import",
                "two imported grammars differ in this directive, and there can be only one",
                other.position,
                "write the one that you want in the file that imports both",
                notes=[Note("the other is here", first.position)],
            )


def _starts(grammars: dict[Part, Grammar], whole: Grammar) -> tuple[RuleRef, ...]:
    """Without `%start`, a file starts at its first rule, unless the imported rules have
    come to use that. Then it starts where its first import does.
    """
    callees = calls(whole)
    starts: dict[Part, tuple[RuleRef, ...]] = {}
    for part, grammar in grammars.items():
        offered = [starts[other] for _, other in part.imports if starts[other]]
        inherited = offered[0] if offered else ()
        roots = [rule.name for other in part.beneath for rule in grammars[other].rules]
        own = [rule for rule in grammar.rules if not rule.amends]
        if grammar.starts:
            starts[part] = grammar.starts
        elif own and own[0].name not in reachable(roots, callees.__getitem__):
            starts[part] = (RuleRef(own[0].name, position=own[0].position),)
        else:
            starts[part] = inherited
    *_, of_main = starts.values()
    first = tuple(
        RuleRef(rule.name, position=rule.position) for rule in whole.rules[:1]
    )
    return of_main or first


def _implied_elsewhere(scopes: tuple[Scope, ...], main: Part) -> tuple[Scope, ...]:
    """An importer can't remove a directive that its changes have made idle."""
    return tuple(
        scope if scope.position.source is main.source else replace(scope, implied=True)
        for scope in scopes
    )


def _token_order(grammars: dict[Part, Grammar]) -> tuple[Terminal, ...]:
    """Each file's own order, with the tokens of an import where its `%import` is."""
    orders: dict[Part, list[Terminal]] = {}
    for part, grammar in grammars.items():
        # A fragment needs a place too, as another file may use it as a token.
        tokens = tuple(replace(token, declared=True) for token in grammar.tokens)
        order: list[Terminal] = []
        imports = list(part.imports)
        for token in vocabulary_of(replace(grammar, tokens=tokens)).tokens.values():
            while imports and imports[0][0] < token.position.offset:
                order += orders[imports.pop(0)[1]]
            if token.name in grammar.token:
                order.append(TokenRef(token.name))
            elif isinstance(token.pattern, Terminal):
                order.append(token.pattern)
        for _, other in imports:
            order += orders[other]
        orders[part] = list(dict.fromkeys(order))
    *_, of_main = orders.values()
    return tuple(of_main)


def _file_names(grammar: Grammar) -> set[str]:
    """One part is several files where its format has imports of its own."""
    located = (grammar, *grammar.rules, *grammar.tokens)
    return {item.position.source.name for item in located}

"""Types as annotations. A rule that gives several classes lends its name to their union."""

from __future__ import annotations

from typing_extensions import assert_never

from ..grammar.value_types import (
    ANY,
    NEVER,
    Atom,
    ListOf,
    Named,
    RuleValue,
    TupleOf,
    Type,
    Types,
)
from .code import Annotation
from .names import Namespace, word_for


class Annotations:
    def __init__(
        self, types: Types, namespace: Namespace, reserved: frozenset[str]
    ) -> None:
        self.types = types
        self.aliases: dict[str, str] = {}
        for rule, type_ in types.rules.items():
            named = [atom for atom in type_ if isinstance(atom, Named)]
            has_class = any(atom.name in types.classes for atom in named)
            # A declared type may exist only for the type checker.
            if len(type_) > 1 and has_class and not self.declares(type_):
                self.aliases[rule] = ""
        for rule in (name for name in types.grammar.rule if name in self.aliases):
            stem = word_for(rule).title().replace("_", "")
            if stem in namespace.taken or stem in reserved:
                stem += "Value"
            self.aliases[rule] = namespace.claim(stem)

    def definitions(self) -> dict[str, Annotation]:
        return {
            self.aliases[rule]: self.of(self.types.rules[rule], aliases=False)
            for rule in self.types.grammar.rule
            if rule in self.aliases
        }

    def of(self, type_: Type, aliases: bool = True) -> Annotation:
        members: set[Annotation] = set()
        for atom in type_:
            found = self.atom(atom, aliases)
            if found.name:
                members.add(found)
            else:
                members.update(found.parts)
        if Annotation("Any") in members or not members:
            return Annotation("Any")
        ordered = sorted(
            members, key=lambda member: (member.name == "None", repr(member))
        )
        return ordered[0] if len(ordered) == 1 else Annotation("", tuple(ordered))

    def atom(self, atom: Atom, aliases: bool) -> Annotation:
        match atom:
            case Named(name):
                return Annotation(name)
            case RuleValue(rule) if aliases and rule in self.aliases:
                return Annotation(self.aliases[rule])
            case RuleValue(rule):
                return self.of(self.types.rules[rule], aliases)
            case ListOf(item):
                return Annotation("list", (self.of(item, aliases),))
            case TupleOf(items):
                return Annotation("tuple", tuple(self.of(i, aliases) for i in items))
            case _:
                assert_never(atom)

    def is_any(self, type_: Type) -> bool:
        return self.of(type_) == self.of(ANY)

    def declares(self, type_: Type) -> bool:
        def inner(atom: Atom) -> Type:
            if isinstance(atom, TupleOf):
                return NEVER.union(*atom.items)
            if isinstance(atom, RuleValue):
                return self.types.rules[atom.rule]
            return atom.item if isinstance(atom, ListOf) else NEVER

        return any(
            atom.declared if isinstance(atom, Named) else self.declares(inner(atom))
            for atom in type_
        )

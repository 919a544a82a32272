"""The type of each rule's value and each class's fields, inferred from the grammar.

A type is a union of atoms. `RuleValue` stands for whatever a rule returns, so that
types can be recursive and can be written by the rule's name.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from typing_extensions import assert_never

from ..graphs import components, reachable
from . import model
from .actions import union_members
from .model import Alternative, Expr, Grammar, Rule
from .vocabulary import Vocabulary


@dataclass(frozen=True)
class Named:
    """A class; or if `declared`, what the author wrote in `name[type]`."""

    name: str
    declared: bool = False


@dataclass(frozen=True)
class RuleValue:
    rule: str


@dataclass(frozen=True)
class ListOf:
    item: Type


@dataclass(frozen=True)
class TupleOf:
    items: tuple[Type, ...]


Atom = Named | RuleValue | ListOf | TupleOf
Type = frozenset[Atom]


def only(atom: Atom) -> Type:
    return frozenset([atom])


NEVER: Type = frozenset()
ANY, NONE, NODE, TOKEN, TEXT, OFFSET = (
    only(Named(name)) for name in ("Any", "None", "Node", "Token", "str", "int")
)
SPAN = only(TupleOf((OFFSET, OFFSET)))


def list_item(type_: Type) -> Type | None:
    """The type of the items, if this is nothing but lists."""
    lists = [atom for atom in type_ if isinstance(atom, ListOf)]
    if not lists or len(lists) < len(type_):
        return None
    return NEVER.union(*(atom.item for atom in lists))


def valued_items(items: tuple[Expr, ...]) -> list[Expr]:
    """The items of a labelled group that make up its value."""
    kept = [item for item in items if not isinstance(item, model.Assertion)]
    return [item for item in kept if not isinstance(item, model.Drop)]


def builds_node(alternative: Alternative) -> bool:
    return not isinstance(alternative.result, model.Class | model.Python)


def always_set(name: str, expr: Expr) -> bool:
    """Whether every path through the expression passes this label."""
    match expr:
        case model.Label(label) if label == name:
            return True
        case model.Choice(options):
            return all(always_set(name, option) for option in options)
        case model.Option() | model.Repeat():
            return False
        case _:
            return any(always_set(name, child) for child in model.children(expr))


class Types:
    def __init__(self, grammar: Grammar, vocabulary: Vocabulary) -> None:
        self.grammar = grammar
        self.vocabulary = vocabulary
        self.dropped = frozenset(map(vocabulary.kind, grammar.drop))
        self.alternatives = [a for rule in grammar.rules for a in rule.alternatives]

    @cached_property
    def child(self) -> Type:
        """What a `Node` can hold."""
        plain = NODE | TOKEN
        exprs = (expr for a in self.alternatives for expr in model.walk(*a.items))
        if any(isinstance(expr, model.Placeholder) for expr in exprs):
            plain |= NONE
        for rule in self.grammar.rules:
            for alternative in rule.alternatives:
                if not builds_node(alternative):
                    type_ = self._declared(rule) or self._alternative(rule, alternative)
                    if any(not isinstance(atom, RuleValue) for atom in type_ - plain):
                        return ANY
        return plain

    @cached_property
    def classes(self) -> dict[str, dict[str, Type]]:
        """Each class's fields, in the order they first appear."""
        uses: dict[str, list[dict[str, Type]]] = {}
        for alternative in self.alternatives:
            if isinstance(alternative.result, model.Class):
                labels = self.labels(alternative)
                uses.setdefault(alternative.result.name, []).append(labels)
        return {
            name: {field: _field(field, shapes) for shape in shapes for field in shape}
            for name, shapes in uses.items()
        }

    @cached_property
    def rules(self) -> dict[str, Type]:
        """Each rule's type, with no `RuleValue` but inside lists and tuples."""
        own = {rule.name: self._rule(rule) for rule in self.grammar.rules}

        def passed_on(name: str) -> list[str]:
            return [atom.rule for atom in own[name] if isinstance(atom, RuleValue)]

        flat: dict[str, Type] = {}
        for group in components(own, passed_on):
            atoms = NEVER.union(
                *(own[name] for name in group),
                *(flat.get(r, NEVER) for name in group for r in passed_on(name)),
            )
            atoms = frozenset(a for a in atoms if not isinstance(a, RuleValue))
            flat.update(dict.fromkeys(group, ANY if atoms.issuperset(ANY) else atoms))
        for name in own:
            # A list that holds its own kind has no finite spelling.
            inside = reachable(_mentioned(flat[name]), lambda r: _mentioned(flat[r]))
            if name in inside:
                flat[name] = ANY
        return flat

    def splices(self, name: str) -> bool:
        """Whether the rule's nodes are replaced by their children; no other value is."""
        rule = self.grammar.rule[name]
        return rule.splice and any(map(builds_node, rule.alternatives))

    @cached_property
    def inlined_labels(self) -> frozenset[str]:
        """The inlined rules that can bring labelled children to their parents."""
        users: dict[str | None, list[str | None]] = {}
        for rule in self.grammar.rules:
            if not self.splices(rule.name):
                continue
            for alternative in filter(builds_node, rule.alternatives):
                for expr in model.walk(*alternative.items):
                    if isinstance(expr, model.Label):
                        users.setdefault(None, []).append(rule.name)
                    elif isinstance(expr, model.RuleRef):
                        users.setdefault(expr.name, []).append(rule.name)
        found = reachable([None], lambda name: users.get(name, ()))
        return frozenset(name for name in found if name is not None)

    def has_labelled_children(self, alternative: Alternative) -> bool:
        return any(
            isinstance(expr, model.Label)
            or (isinstance(expr, model.RuleRef) and expr.name in self.inlined_labels)
            for expr in model.walk(*alternative.items)
        )

    def only_nodes(self, name: str) -> bool:
        return all(map(builds_node, self.grammar.rule[name].alternatives))

    def fixed_children(self, alternative: Alternative) -> list[Expr] | None:
        """The symbols that become children, unless their number depends on the input."""
        found: list[Expr] = []
        for item in alternative.items:
            symbol = item.item if isinstance(item, model.Label) else item
            if isinstance(symbol, model.RuleRef):
                if symbol is item and self.splices(symbol.name):
                    return None
                found.append(item)
            elif isinstance(symbol, model.Terminal):
                if self.vocabulary.kind(symbol) not in self.dropped:
                    found.append(item)
            elif not isinstance(symbol, model.Assertion | model.Drop):
                return None
        return found

    def labels(self, alternative: Alternative) -> dict[str, Type]:
        found: dict[str, Type] = {}
        appended = set()
        for expr in model.walk(*alternative.items):
            if isinstance(expr, model.Label):
                type_ = self._elements(expr.item) if expr.append else self.of(expr.item)
                found[expr.name] = found.get(expr.name, NEVER) | type_
                if expr.append:
                    appended.add(expr.name)
        for name, type_ in found.items():
            if name in appended:
                found[name] = only(ListOf(type_))
            elif not always_set(name, model.Sequence(alternative.items)):
                found[name] |= NONE
        return found

    def of(self, expr: Expr) -> Type:
        """The value that a label on this expression gets."""
        match expr:
            case model.Literal() | model.Regex() | model.TokenRef():
                return TOKEN
            case model.RuleRef(name):
                return only(RuleValue(name))
            case model.End() | model.Guard():
                return NONE
            case model.Sequence(items):
                parts = tuple(map(self.of, valued_items(items)))
                if len(parts) > 1:
                    return only(TupleOf(parts))
                return parts[0] if parts else NONE
            case model.Choice(options):
                return NEVER.union(*map(self.of, options))
            case model.Option(item):
                return self.of(item) | NONE
            case model.Repeat(item):
                return only(ListOf(self.of(item)))
            case model.Label(_, item) | model.Drop(item):
                return self.of(item)
            case _:
                assert_never(expr)

    def _elements(self, expr: Expr) -> Type:
        """What `+=` appends: each item of a repetition, and an option only if present."""
        match expr:
            case model.Option(item):
                return self._elements(item)
            case model.Repeat(item):
                return self.of(item)
            case _:
                return self.of(expr)

    def _rule(self, rule: Rule) -> Type:
        inferred = (self._alternative(rule, a) for a in rule.alternatives)
        return self._declared(rule) or NEVER.union(*inferred)

    def _declared(self, rule: Rule) -> Type:
        members = union_members(rule.type.code) if rule.type else []
        return frozenset(Named(name, name not in self._known) for name in members)

    @cached_property
    def _known(self) -> set[str]:
        results = (alternative.result for alternative in self.alternatives)
        classes = {result.name for result in results if isinstance(result, model.Class)}
        return classes | {"Any", "None", "Node", "Token", "str", "int"}

    def _alternative(self, rule: Rule, alternative: Alternative) -> Type:
        match alternative.result:
            case model.Class(name):
                return only(Named(name))
            case model.Python(code):
                return self.labels(alternative).get(code.strip(), ANY)
            case None if rule.collapse and not rule.splice:
                children = self.fixed_children(alternative)
                if children is None:
                    return self._any_child(alternative)
                return self.of(children[0]) if len(children) == 1 else NODE
            case _:
                return NODE

    def _any_child(self, alternative: Alternative) -> Type:
        if self.child != ANY:
            return self.child
        found = NODE
        for expr in model.walk(*alternative.items):
            if isinstance(expr, model.RuleRef | model.Terminal):
                spliced = isinstance(expr, model.RuleRef) and self.splices(expr.name)
                found |= ANY if spliced else self.of(expr)
            elif isinstance(expr, model.Placeholder):
                found |= NONE
        return found


def _field(name: str, shapes: list[dict[str, Type]]) -> Type:
    """Where an alternative lacks the label, a list field is empty and any other is None."""
    type_ = NEVER.union(*(shape[name] for shape in shapes if name in shape))
    if (item := list_item(type_)) is not None:
        return only(ListOf(item))
    return type_ if all(name in shape for shape in shapes) else type_ | NONE


def _mentioned(type_: Type) -> set[str]:
    found = set()
    for atom in type_:
        if isinstance(atom, RuleValue):
            found.add(atom.rule)
        elif isinstance(atom, ListOf):
            found |= _mentioned(atom.item)
        elif isinstance(atom, TupleOf):
            found.update(*map(_mentioned, atom.items))
    return found

"""What `%visitor` adds: a method for each kind of node, and the accessors of each class."""

from __future__ import annotations

from dataclasses import dataclass

from ..grammar import model
from ..grammar.model import Alternative, Grammar, Rule
from ..grammar.value_types import NODE, Named, Type, Types, only
from .annotations import Annotations
from .code import Annotation
from .layers import Layer
from .names import Namespace, identifier

VISITOR_CLASSES = frozenset({"Visitor", "Transformer"})
# Each accessor, and the support class that provides it.
_ACCESSORS = {
    "find": "HasFind",
    "find_all": "HasFindAll",
    "text": "HasText",
    "line": "HasLine",
    "column": "HasColumn",
}


@dataclass(frozen=True)
class Visitors:
    """`methods` has the type of each method's node, by the name after `visit_`."""

    has_classes: bool  # false if another tool's classes have their names
    methods: dict[str, Annotation]
    type_variable: str
    mixins: dict[str, list[str]]  # for each class
    respelled: dict[str, str]  # the names that are no identifiers, or are taken
    built_by: dict[str, set[str]]  # the classes and aliases of each rule


def plan_visitors(
    types: Types, annotations: Annotations, module_names: Namespace, layer: Layer
) -> Visitors:
    grammar = types.grammar
    whole = _rules_kept_whole(grammar)
    nodes: dict[str, Type] = {}
    built_by: dict[str, set[str]] = {}
    for rule in grammar.rules:
        for alternative in rule.alternatives:
            match alternative.result:
                case model.Class(name):
                    type_ = only(Named(name))
                case model.Alias(name) if rule.name in whole:
                    type_ = NODE
                case None if rule.name in whole and _may_build(
                    types, rule, alternative
                ):
                    name, type_ = rule.name, NODE
                case _:
                    continue
            nodes[name] = nodes.get(name, type_) | type_
            if name != rule.name:
                built_by.setdefault(rule.name, set()).add(name)

    namespace = Namespace({}, ["Token"])
    # A name that needs no change has first call on its method.
    in_order = sorted(nodes, key=lambda name: identifier(name) != name)
    spelling = {name: namespace.claim(identifier(name)) for name in in_order}
    return Visitors(
        has_classes=VISITOR_CLASSES.isdisjoint(layer.public),
        methods={spelling[name]: annotations.of(nodes[name]) for name in nodes},
        type_variable=module_names.claim("ValueT"),
        mixins={name: _mixins(fields) for name, fields in types.classes.items()},
        respelled={name: spelling[name] for name in nodes if spelling[name] != name},
        built_by=built_by,
    )


def _rules_kept_whole(grammar: Grammar) -> set[str]:
    """An inlined rule has a Node of its own only under a label, or as a start."""
    names = {rule.name for rule in grammar.rules if not rule.splice}
    names.update(start.name for start in grammar.starts)
    for rule in grammar.rules:
        for label in model.walk_rule(rule):
            if isinstance(label, model.Label):
                parts = model.walk(label)
                names.update(p.name for p in parts if isinstance(p, model.RuleRef))
    return names


def _may_build(types: Types, rule: Rule, alternative: Alternative) -> bool:
    """False if the alternative is always replaced by its one child."""
    if rule.splice or not rule.collapse:
        return True
    children = types.fixed_children(alternative)
    return children is None or len(children) != 1


def _mixins(fields: dict[str, Type]) -> list[str]:
    """A field wins over the accessor of the same name."""
    if fields.keys().isdisjoint(_ACCESSORS):
        return ["Accessors"]
    return [mixin for name, mixin in _ACCESSORS.items() if name not in fields]

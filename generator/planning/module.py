"""The plan of a whole module. Every choice is made here, so that templates make none."""

from __future__ import annotations

import ast
import builtins
from dataclasses import dataclass, field

from ..analysis.decisions import Decisions
from ..checks.actions import bound_names
from ..diagnostics import raise_errors
from ..grammar import model
from ..grammar.model import Grammar
from ..grammar.value_types import Types
from ..grammar.vocabulary import Vocabulary
from ..scanning import plan_dynamic_scanner, plan_scanner
from .annotations import Annotations
from .antlr_layer import plan_antlr_layer
from .author_names import AuthorNames, author_names, name_clashes
from .chart import chart_files
from .code import (
    Annotation,
    Attribute,
    Build,
    Code,
    KindIn,
    Method,
    descend,
)
from .conditions import Conditions, KindSet
from .features import Features, support_files
from .functions import Function, plan_functions
from .imports import COMMON_IMPORTS, Import, split_imports
from .lark_layer import plan_lark_layer
from .layers import Layer
from .messages import plan_messages
from .names import RESERVED_TYPES, Namespace, field_name
from .outline import plan_outline
from .recovery import plan_recovery
from .tables import plan_tables, visitor_tables
from .visitors import VISITOR_CLASSES, Visitors, plan_visitors

_ANY = Annotation("Any")
_NODE = Annotation("Node")


@dataclass(frozen=True)
class EntryPoints:
    """`parse`, and the functions like it. `start` is the function of the default rule."""

    start: str
    returns: Annotation  # for the default rule
    has_one_type: bool  # whether all rules give that
    recover: bool = False
    comments: bool = False
    comments_take_start: bool = False
    takes_mode: bool = False
    context_maker: str | None = None
    filter: bool = False
    lossless: bool = False
    prefix: bool = False

    @property
    def returns_of_any(self) -> Annotation:
        return self.returns if self.has_one_type else _ANY


@dataclass(frozen=True, kw_only=True)
class Module:
    entry_points: EntryPoints
    classes: dict[str, dict[str, Annotation]] = field(default_factory=dict)
    aliases: dict[str, Annotation] = field(default_factory=dict)
    visitors: Visitors | None
    imports: list[Import] = field(default_factory=list)  # the author's
    python: list[str] = field(default_factory=list)
    kind_sets: list[KindSet] = field(default_factory=list)
    constants: dict[str, Code] = field(default_factory=dict)
    functions: list[Function]
    tables: dict[str, Code]
    features: Features
    layer: Layer = field(default_factory=Layer)
    support_files: list[str]
    support_roots: frozenset[str]  # the names that users or the author's code need
    parser_members: frozenset[str]  # those that the functions use
    own_names: frozenset[str]  # that the grammar takes at the top level, imports aside
    labels: frozenset[str] = frozenset()


def plan_module(
    grammar: Grammar, vocabulary: Vocabulary, types: Types, decisions: Decisions
) -> Module:
    """Raises GrammarError if the author has taken a name of the module's interface."""
    author = author_names(grammar)
    routines = decisions.routines
    taken = [name for name in author.defined if not name.startswith("parse_")]
    namespace = Namespace(routines, [*types.classes, *taken])
    reserved = RESERVED_TYPES | VISITOR_CLASSES if grammar.visitor else RESERVED_TYPES
    annotations = Annotations(types, namespace, reserved)
    namespace.taken |= RESERVED_TYPES
    conditions = Conditions(routines, decisions.network.sets, namespace)
    functions = plan_functions(grammar, conditions, annotations)
    outline = plan_outline(conditions, decisions, grammar)
    kind_sets = conditions.kind_sets()

    code = list(descend(*(s for function in functions for s in function.body)))
    members = _parser_members(code)
    builds = {part.name for part in code if isinstance(part, Build)}
    returns = {function.returns for function in functions}
    backtracking = bool(decisions.backtracking)
    if grammar.chart_scans:
        scanner = plan_dynamic_scanner(grammar, vocabulary)
    else:
        looks_ahead = backtracking or grammar.ambiguous or "peek" in members
        # Guards look at listed tokens, and ANTLR's layer hands the parser a list.
        needs_list = looks_ahead or bool(grammar.guards or grammar.antlr)
        scanner = plan_scanner(grammar, vocabulary, needs_list)
    features = Features(
        nodes="Node" in builds | author.used or _NODE in returns or grammar.visitor,
        classes=bool(types.classes),
        actions=any(isinstance(a.result, model.Python) for a in types.alternatives),
        deferred_actions="agenda" in members,
        rejects="reject" in author.used - author.defined,
        not_starts=not decisions.inexact.isdisjoint(grammar.rule),
        restricted=frozenset(outline.restricted),
        guards=bool(grammar.guards),
        filter=bool(grammar.filter),
        backtracking=backtracking,
        chart=chart_files(grammar, scanner),
        recovery=grammar.recover,
        prefix=grammar.prefix,
        visitor=grammar.visitor,
    )
    messages = plan_messages(
        grammar, vocabulary, routines, namespace.functions, outline
    )
    recovery = plan_recovery(grammar, vocabulary, scanner) if grammar.recover else None
    not_starts = {
        namespace.functions[rule]: rule
        for rule in grammar.rule
        if rule in decisions.inexact
    }
    start = grammar.starts[0].name
    rule_types = {annotations.of(routines[rule].result.type) for rule in grammar.rule}
    entry_points = EntryPoints(
        start=namespace.functions[start],
        returns=annotations.of(routines[start].result.type),
        has_one_type=len(rule_types) == 1,
        recover=grammar.recover,
        comments=bool(scanner.comments),
        comments_take_start=scanner.contextual,
        takes_mode=scanner.has_modes,
        context_maker=grammar.context.code if grammar.context else None,
        filter=grammar.filter is not None,
        prefix=grammar.prefix,
        lossless=grammar.lossless,
    )

    layer = Layer()
    if grammar.lark:
        layer = plan_lark_layer(grammar, vocabulary, scanner, namespace.functions)
    elif grammar.antlr:
        layer = plan_antlr_layer(grammar, grammar.antlr, vocabulary, namespace)
    public = _public_support(features, entry_points, author)
    interface = {*public, *_entry_names(entry_points)}
    interface.update(namespace.functions[rule] for rule in grammar.rule)
    if grammar.visitor:
        interface |= VISITOR_CLASSES
    raise_errors(list(name_clashes(grammar, interface)))
    blocks = [split_imports(block.code) for block in grammar.python]
    python = [rest for _, rest in blocks if rest]
    own_names = (
        namespace.taken - RESERVED_TYPES - author.defined
    ) | types.classes.keys()
    own_names |= {name for rest in python for name in bound_names(ast.parse(rest))}
    borrowed = (author.used - author.defined - own_names) & COMMON_IMPORTS.keys()
    child = annotations.of(types.child)
    tables = plan_tables(scanner, messages, outline, recovery, not_starts, child)
    visitors = None
    if grammar.visitor:
        visitors = plan_visitors(types, annotations, namespace, layer)
        tables |= visitor_tables(visitors)
    return Module(
        entry_points=entry_points,
        classes={
            name: {field_name(label): annotations.of(t) for label, t in fields.items()}
            for name, fields in types.classes.items()
        },
        aliases=annotations.definitions(),
        visitors=visitors,
        imports=[item for imports, _ in blocks for item in imports],
        python=python,
        kind_sets=kind_sets,
        functions=functions,
        tables={**tables, **layer.tables},
        features=features,
        layer=layer,
        support_files=[*support_files(features, scanner, messages), *layer.files],
        support_roots=frozenset({*public, *borrowed, *layer.public.values()}),
        parser_members=frozenset(members),
        own_names=frozenset(own_names | _from_star_imports(author) - interface),
        labels=author.labels,
    )


def _parser_members(code: list[Code]) -> set[str]:
    """For `p.agenda.mark()`, both `agenda` and `mark`."""
    members = set()
    for part in code:
        if isinstance(part, Method | Attribute):
            members.update(part.name.split("."))
        elif isinstance(part, KindIn) and part.distance:
            members.add("peek")
    return members


def _public_support(
    features: Features, entry_points: EntryPoints, author: AuthorNames
) -> set[str]:
    names = {"ParseError", "Token", "locate"}
    if features.nodes:
        names.add("Node")
    if features.rejects:
        names.add("reject")
    if entry_points.filter and "make_token" in author.used - author.defined:
        names.add("make_token")
    if entry_points.lossless:
        names |= {"edit", "code_span", "comments_of", "Comments"}
    return names


def _entry_names(entry_points: EntryPoints) -> set[str]:
    names = {"parse"}
    if entry_points.recover:
        names.add("recover")
    if entry_points.comments:
        names.add("comments")
    if entry_points.prefix:
        names.add("prefix")
    if entry_points.lossless:
        names.add("tokens")
    return names


def _from_star_imports(author: AuthorNames) -> frozenset[str]:
    """After `from x import *`, any name that the author uses may be from there."""
    if "*" not in author.defined:
        return frozenset()
    return author.used - author.defined - {*COMMON_IMPORTS, *dir(builtins)}

"""The plan of a whole scannerless module."""

from __future__ import annotations

from dataclasses import dataclass

from ...grammar.model import Grammar
from ...grammar.value_types import Types
from ...scannerless.continuations import Continuations
from ...scannerless.left_recursion import left_cycles, without_left_recursion
from ...scannerless.lowering import Lowering
from ...scannerless.terms import Key
from ..annotations import Annotations
from ..code import Annotation, Code, Global, Method, descend
from ..features import Features
from ..layers import Layer
from ..module import EntryPoints, Module
from ..names import RESERVED_TYPES, Namespace
from ..tables import Entries, visitor_tables
from ..visitors import VISITOR_CLASSES, plan_visitors
from .functions import Functions
from .table import Table, character_ranges


@dataclass(frozen=True)
class Summary:
    """What `descant check` says of the plan. Both lists are in the grammar's order."""

    left_recursive: list[str]
    guessing: list[str]


def plan_scannerless(grammar: Grammar, types: Types) -> tuple[Module, Summary]:
    lowering = Lowering(grammar)
    recursive = {key.name for keys in left_cycles(lowering.definitions) for key in keys}
    definitions = without_left_recursion(lowering)
    network = Continuations(definitions, (Key(start.name) for start in grammar.starts))
    namespace = Namespace({}, ())
    namespace.name_rules(grammar.rule)
    annotations = Annotations(types, namespace, RESERVED_TYPES | VISITOR_CLASSES)
    planner = Functions(grammar, network, namespace)
    functions = planner.plan()
    code = list(descend(*(s for function in functions for s in function.body)))

    # Without the search, a list that is written as right recursion would have a limit.
    searches = bool(planner.guessing) or planner.stretches.has_recursion
    tables: dict[str, Code] = {
        "Child": annotations.of(types.child),
        "grammar_table": Entries(Table(planner, has_marks=searches).entries()),
        "CHARACTER_RANGES": character_ranges(network),
    }
    visitors = None
    if grammar.visitor:
        visitors = plan_visitors(types, annotations, namespace, Layer())
        tables |= visitor_tables(visitors)
    used = {part.name for part in code if isinstance(part, Global)}
    sets = {name: chars for name, chars in planner.tests.sets.items() if name in used}
    module = Module(
        entry_points=EntryPoints(
            start=namespace.functions[grammar.starts[0].name],
            returns=Annotation("Node"),
            has_one_type=True,
        ),
        visitors=visitors,
        constants={**sets, **planner.regexes.constants},
        functions=functions,
        tables=tables,
        features=Features(nodes=True, visitor=grammar.visitor, scannerless=True),
        support_files=_support_files(grammar.visitor, searches),
        support_roots=frozenset({"ParseError", "Token", "Node", "locate"}),
        parser_members=frozenset(p.name for p in code if isinstance(p, Method)),
        own_names=frozenset(namespace.taken - set(namespace.functions.values())),
    )
    names = [*grammar.rule, *grammar.token]
    summary = Summary(
        [name for name in names if name in recursive],
        [name for name in names if name in planner.guessing],
    )
    return module, summary


def _support_files(visitor: bool, searches: bool) -> list[str]:
    wanted = {
        "trees/tokens": True,
        "trees/nodes": True,
        "trees/accessors": visitor,
        "trees/visiting": visitor,
        "running/whole": True,
        "errors/syntax": True,
        "errors/display": True,
        "errors/source": True,
        "recogniser/states": True,
        "recogniser/points": True,
        "recogniser/ambiguous": True,
        "backtracking/first_parse": searches,
        "backtracking/readings": searches,
        "backtracking/automaton": searches,
        "backtracking/search": searches,
        "scannerless/running": True,
        "scannerless/reading": True,
        "scannerless/accessors": visitor,
        "scannerless/searching": searches,
        "scannerless/errors": True,
        "scannerless/table": True,
    }
    return [file for file, is_wanted in wanted.items() if is_wanted]

"""The plan of a whole module. Every choice is made here, so that templates make none."""

from __future__ import annotations

import ast
from dataclasses import dataclass

from ..analysis.decisions import Decisions
from ..checks.actions import bound_names
from ..grammar import model
from ..grammar.actions import read_action
from ..grammar.model import Grammar
from ..grammar.value_types import Types
from ..grammar.vocabulary import Vocabulary
from ..scanning import Needs, ScannerPlan, plan_scanner
from .annotations import Annotations
from .code import Annotation, Attribute, Build, KindIn, Method, descend
from .conditions import Conditions, KindSet
from .functions import Function, plan_functions
from .imports import Import, split_imports
from .messages import Messages, plan_messages
from .names import Namespace, field_name, support_types
from .outline import Outline, plan_outline
from .recovery import Recovery, plan_recovery


@dataclass(frozen=True)
class Backtracking:
    """With `guesses`, a branch that may be right is taken, and the parse is done again
    if that fails. That is only sound with no actions and no soft keywords.
    """

    guesses: bool


@dataclass(frozen=True)
class Module:
    imports: list[Import]  # the author's
    python: list[str]
    classes: dict[str, dict[str, Annotation]]
    aliases: dict[str, Annotation]
    child: Annotation | None  # None if no Node is ever built
    kind_sets: list[KindSet]
    functions: list[Function]
    start: str
    returns: Annotation
    not_starts: dict[str, str]
    outline: Outline
    scanner: ScannerPlan
    backtracking: Backtracking | None
    messages: Messages
    recovery: Recovery | None
    runs_actions: bool
    rejects: bool
    splices_some: bool
    small_nodes: bool

    @property
    def has_trees(self) -> bool:
        return self.child is not None or bool(self.classes)

    @property
    def has_type_variable(self) -> bool:
        generic = self.has_generators or self.has_agenda or self.backtracking
        return bool(generic) or not self.has_one_type

    @property
    def runs_without_typing(self) -> bool:
        """Importing `typing` can take as long as parsing a small text, so plain trees,
        whose interface names nothing from it, leave it to the type checker.
        """
        own_code = self.runs_actions or self.classes or self.python or self.imports
        plain = self.has_one_type and self.returns == Annotation("Node")
        return plain and not own_code and not self.recovery

    @property
    def has_agenda(self) -> bool:
        return "agenda.mark" in self.scanner.needs.methods

    @property
    def has_one_type(self) -> bool:
        return all(function.returns == self.returns for function in self.functions)

    @property
    def has_generators(self) -> bool:
        return any(function.generator for function in self.functions)

    @property
    def limits_depth(self) -> bool:
        """Whether the recogniser runs ahead of the functions, so no RecursionError stops it."""
        return bool(self.backtracking) or self.scanner.contextual


def plan_module(
    grammar: Grammar, vocabulary: Vocabulary, types: Types, decisions: Decisions
) -> Module:
    blocks = [ast.parse(block.code) for block in grammar.python]
    defined = {name for block in blocks for name in bound_names(block)}
    routines = decisions.routines
    namespace = Namespace(
        routines, [*types.classes, *(n for n in defined if not n.startswith("parse_"))]
    )
    annotations = Annotations(types, namespace, support_types())
    namespace.taken |= support_types()
    conditions = Conditions(routines, decisions.network.sets, namespace)
    functions = plan_functions(grammar, conditions, annotations)
    outline = plan_outline(conditions, decisions, list(grammar.rule))
    code = list(descend(*(s for function in functions for s in function.body)))

    actions = [
        a.result for a in types.alternatives if isinstance(a.result, model.Python)
    ]
    mentioned = {name for action in actions for name in read_action(action.code).uses}
    mentioned.update(
        n.id for b in blocks for n in ast.walk(b) if isinstance(n, ast.Name)
    )
    mentioned.update(
        n for r in grammar.rules if r.type for n in read_action(r.type.code).uses
    )
    builds = {part.name for part in code if isinstance(part, Build)}
    methods = {part.name for part in code if isinstance(part, Method | Attribute)}
    has_nodes = (
        "Node" in builds | mentioned
        or "new_node" in builds
        or "take_node" in methods
        or any(f.returns == Annotation("Node") for f in functions)
    )
    if any(isinstance(part, KindIn) and part.distance for part in code):
        methods.add("peek")
    if "leading_span" in methods:
        methods.add("span")
    backtracking = None
    if decisions.backtracking:
        runs_code = any(part.form == "Snippet" for part in code)
        backtracking = Backtracking(not runs_code and not conditions.alphabet.soft)
    needs = Needs(
        frozenset(methods),
        lookahead=bool(backtracking) or "peek" in methods,
        context="context" in methods,
        subclassed=bool(backtracking),
    )
    split = [split_imports(block.code) for block in grammar.python]
    start = grammar.starts[0].name
    scanner = plan_scanner(grammar, vocabulary, needs)
    return Module(
        imports=[item for imports, _ in split for item in imports],
        python=[rest for _, rest in split if rest],
        classes={
            name: {field_name(label): annotations.of(t) for label, t in fields.items()}
            for name, fields in types.classes.items()
        },
        aliases=annotations.definitions(),
        child=annotations.of(types.child) if has_nodes else None,
        kind_sets=conditions.kind_sets(),
        functions=functions,
        start=namespace.functions[start],
        returns=annotations.of(routines[start].result.type),
        not_starts={
            namespace.functions[r]: r for r in grammar.rule if r in decisions.inexact
        },
        outline=outline,
        scanner=scanner,
        backtracking=backtracking,
        messages=plan_messages(
            grammar, vocabulary, routines, namespace.functions, outline
        ),
        recovery=(
            plan_recovery(grammar, vocabulary, scanner) if grammar.recover else None
        ),
        runs_actions=bool(actions),
        splices_some="spliced" in builds,
        small_nodes="new_node" in builds,
        rejects="reject" in mentioned - defined,
    )

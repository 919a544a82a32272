"""One function for each rule, in the author's order, with its helpers after it."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..analysis.right_recursion import list_cycles, with_own_endings
from ..grammar.actions import read_action
from ..grammar.guards import GUARD_NAMES
from ..grammar.model import Alias, Grammar, Rule
from ..grammar.notation import rule_name
from ..grammar.properties import reachable_rules
from ..grammar.value_types import ANY
from ..graphs import reachable
from ..ir.steps import Compute, Guard, Routine, RunAction, Schedule, Steps, walk
from .annotations import Annotations
from .bodies import UNKNOWN, Body
from .chains import as_chain, as_generator
from .code import (
    Annotation,
    Block,
    Build,
    Draft,
    Expr,
    Global,
    Local,
    Method,
    Return,
    Snippet,
    descend,
    swap,
)
from .conditions import Conditions
from .docstrings import rule_docstring, wrap
from .lists import as_loop, can_loop, recursion_sites
from .locals import name_locals
from .names import Namespace, identifier
from .operators import as_table, has_chains, table_steps
from .tidying import join_cases, tidy


@dataclass(frozen=True)
class Function:
    name: str
    rule: str
    parameters: dict[str, Annotation]
    has_level: bool
    returns: Annotation
    doc: tuple[str, ...]
    body: Block


def plan_functions(
    grammar: Grammar, conditions: Conditions, annotations: Annotations
) -> list[Function]:
    routines, namespace = conditions.routines, conditions.namespace
    lists = list_cycles(routines, conditions.sets)
    # Left recursion that no rewrite has removed runs on a stack of its own.
    stacked = {n for name in conditions.left_cycles for n in lists.get(name, [name])}
    lists = {name: members for name, members in lists.items() if name not in stacked}
    operands = {routine.operand for routine in routines.values()}
    order = {name: index for index, name in enumerate(grammar.rule)}
    defers = any(
        isinstance(step, Compute) and isinstance(step.operation, Schedule)
        for routine in routines.values()
        for step in walk(routine.steps)
    )
    starts = [start.name for start in grammar.starts]
    called = reachable(starts, lambda name: routines[name].callees)
    inlined = reachable_rules(grammar).keys() - called.keys()
    bodies = {}
    for routine in sorted(routines.values(), key=lambda routine: order[routine.rule]):
        if routine.name in operands:
            continue
        steps = routine.steps
        if routine.operand:
            steps = table_steps(routine, routines[routine.operand])
        steps = with_own_endings(steps, lists.get(routine.name, ()))
        bodies[routine.name] = Body(replace(routine, steps=steps), conditions, defers)

    def is_loop(body: Body) -> bool:
        routine = body.routine
        has_one_name = _has_one_name(grammar.rule[routine.rule])
        return len(lists[routine.name]) == 1 and can_loop(body, has_one_name)

    beginnings = {
        name: namespace.claim(f"begin_{identifier(body.routine.title)}")
        for name, body in bodies.items()
        if name in lists and not is_loop(body)
    }
    spliced = {
        name
        for name in beginnings
        if any(site.splices for site in recursion_sites(bodies[name], lists[name]))
    }
    generators = {
        name: namespace.claim(f"steps_of_{identifier(body.routine.title)}")
        for name, body in bodies.items()
        if name in stacked
    }
    functions = []
    for name, body in bodies.items():
        routine = body.routine
        if routine.helper:
            doc = tuple(wrap(routine.purpose))
        else:
            doc = rule_docstring(grammar.rule[name], name in inlined)
        parameters = tuple(body.parameters.values())
        returns = annotations.of(routine.result.type)
        whole = Draft(namespace.functions[name], parameters, returns, doc)
        if name in generators:
            drafts = as_generator(body, whole, generators)
        elif name in beginnings:
            cycle = {member: beginnings[member] for member in lists[name]}
            drafts = as_chain(body, whole, cycle, not spliced.isdisjoint(cycle))
        elif name in lists:
            block = as_loop(body, _has_one_name(grammar.rule[routine.rule]))
            drafts = [replace(whole, block=block)]
        elif has_chains(body.steps):
            drafts = [replace(whole, block=as_table(body))]
        else:
            start = body.start()
            block = body.run(body.steps, start, body.result, UNKNOWN, body.returning)
            drafts = [replace(whole, block=block)]
        for draft in drafts:
            functions += _finished(draft, body, annotations)
        functions += _guard_functions(routine, conditions, annotations)
    return functions


def _finished(draft: Draft, body: Body, annotations: Annotations) -> list[Function]:
    """The function, and after it those of the actions that can't be inline."""
    routine, namespace = body.routine, body.conditions.namespace
    reserved = (namespace.taken, _globals_of_actions(body.steps))
    block = name_locals(
        tidy(draft.block), list(draft.parameters), reserved, annotations
    )
    block, actions = _extract_actions(
        join_cases(block), routine.rule, namespace, annotations
    )
    parameters = {"p": Annotation("Parser", from_support=True)}
    parameters |= {local.name: annotations.of(local.type) for local in draft.parameters}
    has_level = bool(routine.operand)
    function = Function(
        draft.name, routine.rule, parameters, has_level, draft.returns, draft.doc, block
    )
    return [function, *actions]


def _guard_functions(
    routine: Routine, conditions: Conditions, annotations: Annotations
) -> list[Function]:
    """Those of the routine's rule, which follow the rule's own function."""
    guards, found = conditions.guards, []
    for guard, name in guards.functions_of(routine.name):
        parameters, test = guards.function(guard)
        body, parts = _extract_actions(
            (Return(test),), routine.rule, conditions.namespace, annotations
        )
        found.append(
            Function(
                name,
                routine.rule,
                {"p": Annotation("Parser", from_support=True)}
                | {local.name: annotations.of(local.type) for local in parameters},
                has_level=False,
                returns=Annotation("Any"),
                doc=(f"A guard of {rule_name(routine.rule, plain=True)}.",),
                body=body,
            )
        )
        found += parts
    return found


def _has_one_name(rule: Rule) -> bool:
    results = (alternative.result for alternative in rule.alternatives)
    return len({r.name if isinstance(r, Alias) else rule.name for r in results}) == 1


def _extract_actions(
    block: Block, rule: str, namespace: Namespace, annotations: Annotations
) -> tuple[Block, list[Function]]:
    """Give a function of its own to each action that can't be inlined where it is used."""
    made: dict[object, Function] = {}
    for snippet in [code for code in descend(*block) if isinstance(code, Snippet)]:
        variables = [
            v if isinstance(v, Local) else Local("", ANY) for v in snippet.values
        ]
        if not snippet.alone and snippet.names == tuple(v.name for v in variables):
            continue
        types = tuple(annotations.of(variable.type) for variable in variables)
        key = snippet.parts, snippet.names, types
        if key not in made:
            made[key] = Function(
                namespace.claim(f"action_of_{identifier(rule)}"),
                rule,
                dict(zip(snippet.names, types, strict=True)),
                has_level=False,
                returns=annotations.of(snippet.type),
                doc=(f"An action of {rule_name(rule, plain=True)}.",),
                body=(Return(Snippet(snippet.parts)),),
            )
        call: Expr = Build(made[key].name, snippet.values)
        if snippet.deferred:
            call = Method("agenda.defer", (Global(made[key].name), *snippet.values))
        block = tuple(swap(statement, snippet, call) for statement in block)
    return block, list(made.values())


def _globals_of_actions(steps: Steps) -> set[str]:
    """Names that no variable may take, as an action means something else by them."""
    found: set[str] = set()
    for step in walk(steps):
        if isinstance(step, Compute) and isinstance(step.operation, RunAction):
            uses = read_action(step.operation.code.code).uses
            found.update(name for name in uses if name not in step.operation.labels)
        elif isinstance(step, Guard):
            uses = read_action(step.written.test.code).uses
            found.update(uses.keys() - step.labels - GUARD_NAMES)
    return found

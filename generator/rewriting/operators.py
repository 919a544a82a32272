"""Operator tables, as `operand (operator operand | postfix)*`.

That flat form has the table's language and is what decisions are made on. The levels on
its branches and calls turn it into precedence climbing when code is planned.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..diagnostics import GrammarError, error
from ..grammar.model import Alternative, Rule
from ..ir.steps import (
    Branch,
    Call,
    Compute,
    Fork,
    Helper,
    Op,
    Restriction,
    Role,
    Routine,
    Routines,
    Steps,
    Var,
    either,
    first_reading,
    has_guard,
    inline,
    last_reading,
    substitute,
    tail_calls,
    walk,
)
from .corners import Beginning, Corners, Lead
from .left_recursion import hides_recursion
from .policy import Policy
from .right_grouping import last_calls
from .sharing import shapes


@dataclass
class _Level:
    """Levels count from 1, the loosest."""

    number: int = 0
    associativity: str | None = None


def is_ambiguous_table(routine: Routine) -> bool:
    """Whether an alternative both starts and ends with the rule itself."""
    for branch in _alternatives(routine):
        first, last = first_reading(branch.steps), last_reading(branch.steps)
        ends = (_calls(branch.steps, index, routine.name) for index in (first, last))
        if first < last and all(ends):
            return True
    return False


def build_table(rule: Rule, group: list[str], corners: Corners, policy: Policy) -> bool:
    """Rewrite the rule in `corners.routines`. `group` is its left-recursive cycle.

    Says whether `%backtrack` made an operator of a rule such as `minus: "-" e`.

    A rule without associativity annotations gets the grouping that a search from the top finds first: each
    alternative binds looser than the next, and groups to the left.
    """
    routine = corners.routines[rule.name]
    helper = Helper(rule.name, Role.OPERAND)
    greedy, has_prefix_rule = rule.name in policy.greedy, False
    value = Var("left", routine.result.type)
    leads = [_own_leads(b, routine, group, corners) for b in _alternatives(routine)]
    levels = _levels(rule, leads)
    beginning = Beginning(lead for own in leads for lead in own)
    unchained = max(
        (level.number for level in levels if level.associativity == "nonassoc"),
        default=0,
    )
    takes_prefix_rules = rule.name in policy.backtrack and not unchained
    order = sorted(range(len(leads)), key=lambda index: rule.alternatives[index].late)
    entries = [(lead, levels[index]) for index in order for lead in leads[index]]
    if not rule.is_operator_table:
        entries.sort(key=lambda entry: _tightest_first(*entry))
    operands: list[Branch] = []
    operators: list[Branch] = []
    for lead, level in entries:
        steps = lead.after(value, beginning) if lead.call else lead.rest
        steps = substitute(steps, {routine.result: value})
        if level.number and not (greedy and _dangles(lead, level, entries)):
            default = "left" if lead.call else "right"
            least = level.number
            if (level.associativity or default) != "right":
                least += 1
            closed = level.associativity == "nonassoc" or (
                not lead.call and least <= unchained
            )
            operand = Call(None, helper.name, level=least, closed=closed)
            steps = _with_operand(steps, rule.name, operand)
        elif takes_prefix_rules and not lead.call:
            inlined = _prefix_rule_inlined(steps, rule.name, corners.routines)
            if inlined:
                # Its operand takes every operator that it can, as that of the loosest does.
                operand = Call(None, helper.name, level=1)
                steps, has_prefix_rule = (
                    _with_operand(inlined, rule.name, operand),
                    True,
                )
        if level.associativity == "nonassoc":
            peers = [peer for peer, other in entries if other is level and peer.call]
            steps += _none_of(peers, corners)
        if lead.call:
            operators.append(Branch(steps, lead.origin, level=level.number))
        else:
            operands.append(Branch(steps, lead.origin))
    stop = Branch((), replace(operators[0].origin, skips=True), exit=True)
    steps = (
        *beginning.steps,
        Call(value, helper.name),
        Fork((*operators, stop)),
        Compute(routine.result, Op.COPY, (value,)),
    )
    corners.routines[rule.name] = replace(routine, steps=steps, operand=helper.name)
    made = routine.make_helper(helper, "operand", either(operands))
    corners.routines[helper.name] = replace(made, result=value)
    corners.sets.add({helper.name: made})
    return has_prefix_rule


def _prefix_rule_inlined(steps: Steps, table: str, routines: Routines) -> Steps | None:
    """If the steps only call a rule that reads some tokens and then ends with the table."""
    index = first_reading(steps)
    call = steps[index] if index == last_reading(steps) else None
    if not isinstance(call, Call):
        return None
    own = routines[call.routine].steps
    calls = [step for step in walk(own) if isinstance(step, Call)]
    if has_guard(own) or last_calls(own) != [table] * len(calls):
        return None
    return steps[:index] + inline(call, routines[call.routine]) + steps[index + 1 :]


def _tightest_first(lead: Lead, level: _Level) -> int:
    """A sort key, which leaves the operands in their order."""
    return -level.number if lead.call else 0


def _with_operand(steps: Steps, rule: str, operand: Call) -> Steps:
    """Where the steps end with the rule, also in a group or an option, it is an operand."""
    last = last_reading(steps)
    step = steps[last] if last >= 0 else None
    if isinstance(step, Call) and step.routine == rule:
        step = replace(operand, target=step.target)
    elif isinstance(step, Fork) and not step.loops:
        step = step.map(lambda body: _with_operand(body, rule, operand))
    else:
        return steps
    return (*steps[:last], step, *steps[last + 1 :])


def _dangles(lead: Lead, level: _Level, entries: list[tuple[Lead, _Level]]) -> bool:
    """Whether this is `"if" e "then" e`, looser than any infix, beside a longer form.
    Its last `e` is then a whole one, so that the two can share it.
    """
    own = shapes(lead.rest)
    if lead.call or any(o.call and lv.number < level.number for o, lv in entries):
        return False
    others = (shapes(other.rest) for other, _ in entries if not other.call)
    return any(len(other) > len(own) and other[: len(own)] == own for other in others)


def _alternatives(routine: Routine) -> tuple[Branch, ...]:
    match routine.steps:
        case (Fork(branches),) if isinstance(branches[0].origin.subject, Alternative):
            return branches
    return (Branch(routine.steps, routine.origin),)


def _calls(steps: Steps, index: int, name: str) -> bool:
    step = steps[index] if 0 <= index < len(steps) else None
    return isinstance(step, Call) and step.routine == name


def _own_leads(
    branch: Branch, routine: Routine, group: list[str], corners: Corners
) -> list[Lead]:
    """Leads that start with the table itself or with nothing recursive: a rule such as
    `call: expr "(" ")"` is read as one more operator.
    """
    found = []
    leads = corners.leads(branch.steps, branch.origin, group)
    pending = [(lead, frozenset[str]()) for lead in reversed(leads)]
    while pending:
        lead, path = pending.pop()
        call = lead.call
        if (call and call.routine in path) or hides_recursion(corners, lead, group):
            message = (
                f"the operator table {routine.rule} is left-recursive in a way that "
                "can't be read as operators"
            )
            remedy = f"write each operator as an alternative of {routine.rule} itself"
            at = lead.origin.position
            raise GrammarError([error("operator-recursion", message, at, remedy)])
        if call is None or call.routine == routine.name:
            found.append(lead)
            continue
        steps = (
            *lead.before,
            *inline(call, corners.routines[call.routine]),
            *lead.rest,
        )
        leads = corners.leads(steps, lead.origin, group)
        pending += [(inner, path | {call.routine}) for inner in reversed(leads)]
    return found


def _levels(rule: Rule, leads: list[list[Lead]]) -> list[_Level]:
    """The level of each alternative; number 0 for those that aren't operators."""
    levels: list[_Level] = []
    distinct: list[_Level] = []
    for alternative, own in zip(rule.alternatives, leads, strict=True):
        level = levels[-1] if alternative.same_level else _Level()
        level.associativity = level.associativity or alternative.associativity
        levels.append(level)
        is_operator = any(
            lead.call or any(c.routine == rule.name for c in tail_calls(lead.rest))
            for lead in own
        )
        if is_operator and not (distinct and distinct[-1] is level):
            distinct.append(level)
    loosest_first = reversed(distinct) if rule.is_operator_table else distinct
    for number, level in enumerate(loosest_first, 1):
        level.number = number
    return levels


def _none_of(peers: list[Lead], corners: Corners) -> Steps:
    first = 0
    for peer in peers:
        first |= corners.sets.opening(peer.rest).first
    return (Restriction(corners.sets.alphabet.names(first)),) if first else ()

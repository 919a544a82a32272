"""The function of a right-recursive list, as a loop that keeps the stack flat."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from dataclasses import dataclass

from ..grammar.value_types import ListOf, TupleOf, list_item, only
from ..ir.liveness import Live, written
from ..ir.steps import (
    SPANS,
    Call,
    Compute,
    Effect,
    Fork,
    MakeNode,
    Op,
    Steps,
    Var,
    last_reading,
    walk,
)
from ..rewriting.sharing import signature
from .bodies import UNKNOWN, Body, Ending
from .code import (
    Append,
    Assign,
    Block,
    Break,
    Listing,
    Local,
    Return,
    Row,
    Unwind,
    While,
)
from .values import Values, spread


@dataclass(frozen=True)
class Site:
    """A recursive call: what must be `saved` to run the `rest` once it has returned."""

    call: Call
    rest: Steps
    saved: tuple[Var, ...]
    splices: bool

    @property
    def signature(self) -> Hashable:
        steps = (self.call, *self.rest)
        return signature(steps, {*written(steps), *self.saved})


def can_loop(body: Body, has_one_name: bool) -> bool:
    sites = recursion_sites(body, [body.routine.name])
    if not sites or body.routine.parameters:
        return False
    if sites[0].splices and not (has_one_name and _splices_itself(sites[0])):
        return False  # each item would copy the children of all that follow it
    return len({site.signature for site in sites}) == 1 and bool(sites[0].saved)


def as_loop(body: Body, has_one_name: bool) -> Block:
    """Read the items in a loop, then build their values from the last to the first.

    A spliced list needs only one Node, if all the rule's alternatives name theirs alike.
    """
    result = body.routine.result
    site = recursion_sites(body, [body.routine.name])[0]
    value = Local("result", result.type)
    flat = has_one_name and _splices_itself(site)
    item = (
        site.saved[0].type
        if len(site.saved) == 1
        else only(TupleOf(tuple(v.type for v in site.saved)))
    )
    if flat:
        # The children, and their labels if the Node keeps those.
        lists = [var for var in site.saved if list_item(var.type)]
        pendings = [
            Local("pending" if len(lists) == 1 else var.hint, var.type) for var in lists
        ]
    else:
        pendings = [Local("pending", only(ListOf(item)))]

    def finish(values: Values) -> None:
        values.code += [Assign(values.held[result], value), Break()]

    def recurse(values: Values, call: Call, rest: Steps) -> None:
        saved = tuple(values.held[var] for var in _site(body, call, rest).saved)
        if flat:
            additions = [spread(each) for each in saved[: len(pendings)]]
        else:
            additions = [saved if len(saved) == 1 else (Row(saved),)]
        for items, pending in zip(additions, pendings, strict=True):
            if items:
                values.code.append(Append(items, pending))

    values = body.start()
    outer = values.branch()
    ending = Ending(finish, (body.routine.name,), recurse)
    reading = While(None, body.run(body.steps, values, body.result, UNKNOWN, ending))
    targets = tuple(Local(var.hint, var.type, var.label) for var in site.saved)
    if site.call.target:
        outer.held[site.call.target] = value
    outer.code += [Assign(Listing(()), pending) for pending in pendings]
    if flat:
        outer.held.update(zip(site.saved, pendings, strict=False))
        for start in site.saved[len(pendings) :]:
            outer.compute(Compute(start, Op.HERE), Live())
        outer.code += [Assign(None, value), reading]
        return body.run(site.rest, outer, body.result, UNKNOWN, body.returning)
    inner = outer.branch()
    inner.held.update(zip(site.saved, targets, strict=True))
    ending = Ending(lambda v: v.code.append(Assign(v.held[result], value)))
    building = Unwind(
        pendings[0], targets, body.run(site.rest, inner, body.result, UNKNOWN, ending)
    )
    return (*outer.code, Assign(None, value), reading, building, Return(value))


def _splices_itself(site: Site) -> bool:
    """`_items: item "," _items` has one list of children, not one for each item."""
    operations = [step.operation for step in site.rest if isinstance(step, Compute)]
    if operations[:2] == [Op.LABELS, Op.APPEND]:
        del operations[:2]
    match operations:
        case [Op.SPLICE, MakeNode()]:
            return True
        case [Op.SPLICE, span, MakeNode()]:
            return span in SPANS
    return False


def _site(body: Body, call: Call, rest: Steps) -> Site:
    live = body.liveness.before((call, *rest), body.result)
    computes = (step for step in walk(rest) if isinstance(step, Compute))
    in_order = (var for step in computes for var in (step.target, *step.args))
    saved = tuple(dict.fromkeys(var for var in in_order if var in live))
    return Site(call, rest, saved, only_splices(call, rest, body.routine.result))


def only_splices(call: Call, rest: Steps, result: Var) -> bool:
    """Whether `rest` only makes a Node whose children end with those of the call's value."""
    value, children, has_node = call.target, None, False
    for step in rest:
        if not isinstance(step, Compute) or isinstance(step.operation, Effect):
            return False
        operation, source = step.operation, step.args[0] if step.args else None
        if step.target is children:
            return False
        if value and source is value and operation is Op.COPY:
            value = step.target
        elif value and source is value and operation in (Op.SPLICE, Op.SPLICE_IF_NODE):
            value, children = None, step.target
        elif isinstance(operation, MakeNode) and source is children:
            if operation.collapse:
                return False
            value, children, has_node = step.target, None, True
    return has_node and value is result


def recursion_sites(body: Body, members: Collection[str]) -> list[Site]:
    """Where the routine ends in a call of one of the `members`."""
    return _sites(body, body.steps, members)


def _sites(body: Body, steps: Steps, members: Collection[str]) -> list[Site]:
    last = last_reading(steps)
    step = steps[last] if last >= 0 else None
    if isinstance(step, Call) and step.routine in members:
        return [_site(body, step, steps[last + 1 :])]
    if isinstance(step, Fork) and not step.loops:
        return [
            site
            for branch in step.branches
            for site in _sites(body, branch.steps, members)
        ]
    return []

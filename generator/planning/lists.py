"""The function of a right-recursive list, as a loop that keeps the stack flat."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

from ..grammar.value_types import ListOf, TupleOf, list_item, only
from ..ir.liveness import Live, written
from ..ir.steps import (
    SPANS,
    Call,
    Compute,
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
class _Site:
    """A recursive call: what must be `saved` to run the `rest` once it has returned."""

    call: Call
    rest: Steps
    saved: tuple[Var, ...]

    @property
    def signature(self) -> Hashable:
        steps = (self.call, *self.rest)
        return signature(steps, {*written(steps), *self.saved})


def can_loop(body: Body) -> bool:
    sites = _sites(body, body.steps)
    if not sites or body.routine.parameters:
        return False
    return len({site.signature for site in sites}) == 1 and bool(sites[0].saved)


def as_loop(body: Body, has_one_name: bool) -> Block:
    """Read the items in a loop, then build their values from the last to the first.

    A spliced list needs only one Node, if all the rule's alternatives name theirs alike.
    """
    result = body.routine.result
    site = _sites(body, body.steps)[0]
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


def _splices_itself(site: _Site) -> bool:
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


def _site(body: Body, call: Call, rest: Steps) -> _Site:
    live = body.liveness.before((call, *rest), body.result)
    computes = (step for step in walk(rest) if isinstance(step, Compute))
    in_order = (var for step in computes for var in (step.target, *step.args))
    return _Site(
        call, rest, tuple(dict.fromkeys(var for var in in_order if var in live))
    )


def _sites(body: Body, steps: Steps) -> list[_Site]:
    last = last_reading(steps)
    step = steps[last] if last >= 0 else None
    if isinstance(step, Call) and step.routine == body.routine.name:
        return [_site(body, step, steps[last + 1 :])]
    if isinstance(step, Fork) and not step.loops:
        return [site for branch in step.branches for site in _sites(body, branch.steps)]
    return []

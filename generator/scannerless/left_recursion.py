"""Paull's algorithm. `Close` builds the nodes, so trees keep the shape of the rules.

A call at the very start of a definition can be replaced by the callee's body and a `Close`,
since all that has been read by then is the callee's. `a = a x / y` so becomes
`(y Close) *(x Close)`. A turn of that loop must read something, which also cuts cycles.
"""

from __future__ import annotations

from dataclasses import replace

from ..graphs import cycles
from .lowering import Lowering
from .terms import (
    EMPTY,
    NOTHING,
    Alt,
    Blank,
    Call,
    Definitions,
    Key,
    Rep,
    Seq,
    Term,
    ToFront,
    alt,
    callees,
    corners,
    rep,
    rest_of,
    seq,
)


def left_cycles(definitions: Definitions) -> list[list[Key]]:
    return cycles(definitions, lambda key: list(corners(definitions[key].body)))


def without_left_recursion(lowering: Lowering) -> Definitions:
    definitions = lowering.definitions

    def redefine(key: Key, body: Term, closes: bool) -> None:
        body = lowering.checked(body, key)
        definitions[key] = replace(definitions[key], body=body, closes=closes)
        for callee in callees(body):
            lowering.define(callee)

    # First, no recursive call may hide behind something that can be empty.
    for group in left_cycles(definitions):
        for key in group:
            old = definitions[key]
            empty = seq(lowering.when_empty(old.body)) if old.body.nullable else NOTHING
            redefine(key, alt([lowering.nonempty(old.body), empty]), old.closes)

    order = {name: index for index, name in enumerate(lowering.bodies)}
    for group in left_cycles(definitions):
        # The first rule comes last, so it is the one that gets the whole loop.
        group.sort(key=lambda key: (order[key.name], key.nonempty), reverse=True)
        for index, key in enumerate(group):
            body = definitions[key].closed_body()
            if not set(corners(body)).intersection(group[: index + 1]):
                continue
            for earlier in group[:index]:
                tail, others = _split(body, earlier)
                inner = definitions[earlier].closed_body()
                body = lowering.checked(alt([seq([inner, tail]), others]), key)
            tail, others = _split(body, key)
            turn = lowering.nonempty(tail) if tail.nullable else tail
            redefine(
                key, seq([others, rep(turn, 0, None)]), not definitions[key].inlined
            )
    return definitions


def _split(term: Term, corner: Key) -> tuple[Term, Term]:
    """What follows the corner in the matches that start with it, and the other matches."""
    if corner not in corners(term):
        return NOTHING, term
    match term:
        case Call():
            return EMPTY, NOTHING
        case Alt(options):
            tails, others = zip(*(_split(o, corner) for o in options), strict=True)
            return alt(tails), alt(others)
        case Rep(item):
            return _split(seq([item, rest_of(term)]), corner)
    assert isinstance(term, Seq)
    index = next(i for i, item in enumerate(term.items) if not isinstance(item, Blank))
    blanks, after = term.items[:index], term.items[index + 1 :]
    tail, other = _split(term.items[index], corner)
    moved = [part for blank in reversed(blanks) for part in (blank, ToFront())]
    return seq([*moved, tail, *after]), seq([*blanks, other, *after])

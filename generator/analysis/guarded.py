"""Which tokens a branch wins by its guards, and what is then left for lookahead."""

from __future__ import annotations

from dataclasses import dataclass

from ..ir.steps import (
    ANY_TOKEN,
    Branch,
    Call,
    Compute,
    Fork,
    Guard,
    GuardCase,
    GuardTest,
    Restriction,
)
from .entrances import Blind, Entrance
from .network import Network, Point
from .sets import EOF_BIT


@dataclass(frozen=True)
class GuardedBranch:
    """`rivals` are the competing branches, less the tokens that the `test` decides.

    The test `comes_first` if the author's alternative or option starts with its guards.
    Otherwise they follow a prefix that has been factored out, and decide only where
    lookahead can't. `lost` has a bit for each undeclared start that the test is wrong for.
    """

    test: GuardTest
    rivals: list[Point]
    comes_first: bool
    blind: Blind | None
    lost: int


def guarded_branch(
    network: Network, point: Point, index: int, rivals: list[Point]
) -> GuardedBranch | None:
    """None if guards have no say in taking branch `index` of the fork at `point`."""
    if not network.entrances.guarded:
        return None
    fork, onward = point.step, point.onward
    assert isinstance(fork, Fork) and onward
    branch = fork.branches[index]
    # Any rule may be the start, and so be followed by the end of the input.
    follow = network.follow[point.routine] | EOF_BIT
    openings = network.entrances.of(branch.until_next_choice(fork.head))
    tokens = {
        way: o.then(onward.opening).predict(follow) for way, o in openings.items()
    }
    fitting = guarded = 0
    for way, mask in tokens.items():
        fitting |= mask
        guarded |= mask if way.is_guarded else 0
    for way, mask in tokens.items():
        guarded &= ANY_TOKEN if way.is_guarded else ~mask
    if not guarded:
        return None

    # Whether the branch fits a token that only a caller would read may depend on the caller.
    read_by_rivals = 0
    for rival in rivals:
        read_by_rivals |= rival.first
    of_callers = guarded & read_by_rivals & ~point.next[index].first
    if of_callers:
        guarded &= ~of_callers | network.always_follow[point.routine]
    lost = 0
    if guarded & of_callers:
        lost = network.ends[point.routine] & ~network.declared

    # A guard of another rule can't tell apart two branches that both start with that rule.
    borrowed = {
        g.name for way in tokens for g in way.guards if not branch.origin.has(g)
    }
    contested = 0
    left = []
    for rival in rivals:
        if borrowed and borrowed & _first_guards(network, rival, not branch.greedy):
            left.append(rival)
        else:
            contested |= guarded & rival.opening.predict(follow)
            left.append(_without(network, rival, guarded))

    ways = {way: mask for way, mask in tokens.items() if mask & contested}
    own = _own_guards(branch, list(tokens))
    if not ways and not own:
        return None
    blind = next((way.blind for way in ways if not way.guards), None)
    comes_first = not blind and all(
        way.guards[0].name in branch.origin.guards for way in ways
    )
    cases = _cases(ways, len(own), contested, fitting)
    return GuardedBranch(GuardTest(own, cases), left, comes_first, blind, lost)


def _own_guards(branch: Branch, ways: list[Entrance]) -> tuple[Guard, ...]:
    """Those among the first steps of the branch, which every entrance passes."""
    own: list[Guard] = []
    for step in branch.steps:
        if isinstance(step, Guard) and all(step in way.guards for way in ways):
            own.append(step)
        elif not isinstance(step, Compute | Restriction):
            break
    return tuple(own)


def _cases(
    ways: dict[Entrance, int], skipped: int, contested: int, fitting: int
) -> tuple[GuardCase, ...]:
    """The contested tokens, grouped by their guards, less the first `skipped` of those."""
    masks: dict[tuple[tuple[Guard, ...], ...], int] = {}
    while contested:
        bit = contested & -contested
        contested ^= bit
        guards = (way.guards[skipped:] for way, mask in ways.items() if mask & bit)
        options = tuple(dict.fromkeys(guards))
        if all(options):
            masks[options] = masks.get(options, 0) | bit
    return tuple(
        GuardCase(ANY_TOKEN if mask == fitting else mask, options)
        for options, mask in masks.items()
    )


def _first_guards(network: Network, start: Point, may_return: bool) -> set[str]:
    """The guards that the parser can come to from a point, before it reads a token."""
    found = set()
    places = [(start, may_return)]
    seen = set(places)
    for point, returns in places:
        step, onward = point.step, point.next
        if isinstance(step, Guard):
            found.add(step.name)
        if (
            step is not None
            and not isinstance(step, Fork)
            and not network.sets.nullable((step,))
        ):
            onward = []
        if step is None and returns:
            onward = network.returns[point.routine]
        following = [(after, returns) for after in onward]
        if isinstance(step, Call):
            following.append((network.entry[step.routine], False))
        places += [place for place in following if place not in seen]
        seen.update(following)
    return found


def _without(network: Network, rival: Point, tokens: int) -> Point:
    alphabet = network.sets.alphabet
    step = Restriction(alphabet.names(tokens))
    first, passes = rival.first & ~tokens, rival.passes & ~tokens
    return Point(rival.routine, step, first, passes, alphabet.allowed(step), [rival])

"""Nullable, FIRST, FOLLOW and PREDICT, for routines as written or as rewritten.

A set of token kinds is an int with one bit a kind.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from typing_extensions import assert_never

from ..graphs import components, cycles
from ..ir.steps import (
    Call,
    Compute,
    Fork,
    Guard,
    Match,
    Restriction,
    Routines,
    Step,
    Steps,
    Stop,
    left_edge,
)

EOF_BIT = 1


class TokenAlphabet:
    """`kinds` starts with EOF. `soft` maps each soft keyword to the name it can be."""

    def __init__(self, kinds: Iterable[str], soft: dict[str, str]) -> None:
        self.kinds = tuple(dict.fromkeys(kinds))
        self.soft = soft
        self.everything = (1 << len(self.kinds)) - 1
        self.bit = {kind: 1 << index for index, kind in enumerate(self.kinds)}
        self._accepted = dict(self.bit)
        for keyword, name in soft.items():
            self._accepted[name] |= self.bit[keyword]

    def mask(self, kinds: Iterable[str]) -> int:
        """What the scanner may give where these kinds are wanted."""
        mask = 0
        for kind in kinds:
            mask |= self._accepted[kind]
        return mask

    def allowed(self, restriction: Restriction) -> int:
        mask = sum(self.bit[kind] for kind in restriction.kinds)
        return mask if restriction.only else self.everything & ~mask

    def names(self, mask: int) -> tuple[str, ...]:
        found = []
        while mask:
            lowest = mask & -mask
            found.append(self.kinds[lowest.bit_length() - 1])
            mask ^= lowest
        return tuple(found)


class Opening(NamedTuple):
    """FIRST, and the next tokens before which the steps can match nothing.

    `passes` is all or none, as "nullable" would be, unless a restriction narrows it.
    """

    first: int
    passes: int

    def then(self, other: Opening) -> Opening:
        return Opening(self.predict(other.first), self.passes & other.passes)

    def either(self, other: Opening) -> Opening:
        return Opening(self.first | other.first, self.passes | other.passes)

    def predict(self, follow: int) -> int:
        return self.first | self.passes & follow


IMPOSSIBLE = Opening(0, 0)


class Sets:
    """FIRST and nullability of every routine, and of any steps that call them."""

    def __init__(self, routines: Routines, alphabet: TokenAlphabet) -> None:
        self.alphabet = alphabet
        self.empty = Opening(0, alphabet.everything)
        self.of: dict[str, Opening] = {}
        self.add(routines)

    def add(self, routines: Routines) -> None:
        """Take in routines that call one another, or ones already known."""
        self.of.update(dict.fromkeys(routines, IMPOSSIBLE))

        def callees(name: str) -> list[str]:
            return [callee for callee in routines[name].callees if callee in routines]

        for group in components(routines, callees):
            changed = True
            while changed:
                changed = False
                for name in reversed(group):
                    opening = self.opening(routines[name].steps)
                    changed |= opening != self.of[name]
                    self.of[name] = opening

    def opening(self, steps: Steps) -> Opening:
        found = self.empty
        for step in steps:
            if not isinstance(step, Compute):
                found = found.then(self.step(step))
                if not found.passes:
                    break
        return found

    def nullable(self, steps: Steps) -> bool:
        return bool(self.opening(steps).passes)

    def first_calls(self, steps: Steps) -> list[str]:
        """The routines that the steps can call before they have read anything."""
        edge = left_edge(steps, self.nullable)
        return [step.routine for step in edge if isinstance(step, Call)]

    def left_cycles(self, routines: Routines) -> dict[str, list[str]]:
        """For each left-recursive routine, all those of its cycle, in the given order."""
        order = {name: index for index, name in enumerate(routines)}
        found = {}
        for group in cycles(routines, lambda n: self.first_calls(routines[n].steps)):
            found.update(dict.fromkeys(group, sorted(group, key=order.__getitem__)))
        return found

    def step(self, step: Step) -> Opening:
        match step:
            case Compute() | Guard() | Stop():
                return self.empty
            case Match(_, kinds):
                return Opening(self.alphabet.mask(kinds), 0)
            case Call(_, routine):
                return self.of[routine]
            case Restriction():
                return Opening(0, self.alphabet.allowed(step))
            case Fork():
                head = self.opening(step.head)
                return head.then(self.decision(step)) if head.passes else head
            case _:
                assert_never(step)

    def decision(self, fork: Fork) -> Opening:
        """The opening of a fork from after its head."""
        found = IMPOSSIBLE
        for branch in fork.branches:
            found = found.either(self.opening(branch.until_next_choice(fork.head)))
        return found

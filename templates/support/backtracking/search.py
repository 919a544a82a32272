"""The last resort, for a text that is too ambiguous for the automaton."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

from ..errors.syntax import Mismatch
from ..recogniser.ambiguous import steps_from
from ..recogniser.points import RULE_END, RulePoint, entry_of
from ..recogniser.states import initial_state, state_after
from .readings import Answers, Choices, answers_for


def search(start: object, kinds: list[str]) -> list[Answers]:
    """As `first_parse`: slower on most texts, but cubic at worst."""
    return Search(start, kinds).run()


class Answer(NamedTuple):
    """Whether the Attempt of this name is taken, at the token of this index."""

    name: str
    position: int
    is_taken: bool


# The answers along a rule so far: none, one, or two trails in a row.
Trail: TypeAlias = Answer | tuple[Any, Any] | None


def answers_along(trail: Trail, length: int) -> list[Answers]:
    """The answers at each of so many tokens."""
    choices: list[Choices] = [()] * length
    pending = [trail]
    while pending:
        trail = pending.pop()
        if isinstance(trail, Answer):
            choices[trail.position] += ((trail.name, trail.is_taken),)
        elif trail:
            pending += reversed(trail)
    return [answers_for(each) for each in choices]


class OpenCall:
    """A rule that the search is inside, and how its caller goes on."""

    __slots__ = ("caller", "ends", "resume", "trail")

    def __init__(
        self, resume: RulePoint, trail: Trail, caller: OpenCall | None
    ) -> None:
        self.resume = resume
        self.trail = trail
        self.caller = caller
        self.ends: dict[int, Trail] | None = None  # for the memo, if it is wanted there


class SearchPath(NamedTuple):
    """A way to go on: from a point of the rule of `call`, at the token `position`."""

    point: RulePoint
    position: int
    trail: Trail
    call: OpenCall


class RuleMemo(NamedTuple):
    """Where a rule that starts at some token can end, best first.

    `ends` is complete once the search has gone back to the path that was `top` of the
    `height` pending ones when the rule was called.
    """

    ends: dict[int, Trail]
    height: int
    top: SearchPath | None


class Search:
    """Depth first, in the grammar's order of preference.

    Wherever it has had to go back, it remembers what it has tried and where each rule
    can end. So it is cubic at worst, and usually linear.
    """

    def __init__(self, start: object, kinds: list[str]) -> None:
        self.start = start
        self.kinds = kinds
        self.pending: list[SearchPath] = []
        self.tried: set[tuple[RulePoint, int, OpenCall]] = set()
        self.memos: dict[tuple[object, int], RuleMemo] = {}
        self.furthest = -1  # the furthest dead end

    def run(self) -> list[Answers]:
        outermost = OpenCall(RULE_END, None, None)
        self.pending.append(SearchPath(entry_of(self.start), 0, None, outermost))
        tried_by_then, is_checked = 0, False
        while self.pending:
            outcome = self.follow(*self.pending.pop())
            if isinstance(outcome, list):
                return outcome
            if outcome > self.furthest:
                self.furthest, tried_by_then = outcome, len(self.tried)
            elif len(self.tried) > tried_by_then + 1000 and not is_checked:
                # Trying everything is a slow way to learn that the text is wrong.
                if not is_sentence(self.start, self.kinds):
                    break
                is_checked = True
        raise Mismatch

    def follow(
        self, point: RulePoint, index: int, trail: Trail, call: OpenCall
    ) -> list[Answers] | int:
        """Take the best step each time, until the text is parsed or at a dead end."""
        while steps := steps_from(point, self.kinds[index]):
            if index <= self.furthest:
                if (point, index, call) in self.tried:
                    break
                self.tried.add((point, index, call))
            point = steps[0]
            for later in steps[:0:-1]:
                self.pending.append(SearchPath(later, index, trail, call))
            if point.kinds:
                point, index = point.after[0], index + 1
            elif point.attempt:
                name = point.attempt
                point, others = point.after
                passed = trail, Answer(name, index, False)
                self.pending.append(SearchPath(others, index, passed, call))
                trail = trail, Answer(name, index, True)
            elif point is RULE_END:
                if call.caller is None:
                    if self.kinds[index] != "EOF":
                        break
                    return answers_along(trail, len(self.kinds))
                if call.ends is not None:
                    if index in call.ends:
                        break
                    call.ends[index] = trail
                trail = (call.trail, trail) if trail else call.trail
                point, call = call.resume, call.caller
            elif point.after[0] is RULE_END:
                point = entry_of(point.rule)
            else:
                call = OpenCall(point.after[0], trail, call)
                if index <= self.furthest and self.recall(point.rule, index, call):
                    break
                point, trail = entry_of(point.rule), None
        return index

    def recall(self, rule: object, index: int, call: OpenCall) -> bool:
        """Go on from each known end of the rule; or else start a memo, and say False."""
        assert call.caller
        memo = self.memos.get((rule, index))
        if memo and self.is_complete(memo):
            for end, inside in reversed(memo.ends.items()):
                trail = call.trail, inside
                self.pending.append(SearchPath(call.resume, end, trail, call.caller))
            return True
        call.ends = {}
        top = self.pending[-1] if self.pending else None
        self.memos[rule, index] = RuleMemo(call.ends, len(self.pending), top)
        return False

    def is_complete(self, memo: RuleMemo) -> bool:
        if memo.top is None:
            return False
        if len(self.pending) < memo.height:
            return True
        return self.pending[memo.height - 1] is not memo.top


def is_sentence(start: object, kinds: list[str]) -> bool:
    state = initial_state(start)
    for kind in kinds:
        state = state_after(state, kind)
    return bool(state.threads)

"""Resolving every fork: by one token, by the fewest more that will do, or by backtracking.

A fork is a chain of yes-or-no questions, each telling one branch from those after it, so
only the branches that need more than a token pay for it.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

from ..grammar.vocabulary import EOF
from ..graphs import reachable
from ..ir.steps import (
    Branch,
    Fork,
    GuardTest,
    LookaheadTest,
    Origin,
    Routines,
    Step,
    Steps,
    callers,
    transform,
)
from .entrances import Blind
from .guarded import guarded_branch
from .lookahead import Overlap, separate
from .network import Network, Point
from .sets import EOF_BIT, Sets, TokenAlphabet

# In a grammar that backtracks anyway, no condition has more parts than this.
_READABLE_TEST = 4


@dataclass(frozen=True)
class Question:
    """Whether to take branch `index` of a fork, rather than a competing one in `rivals`.

    `lost` has a bit for each undeclared start rule that the answer is wrong for. The
    branch must pass the `guards` too. A `blind` guard would decide, if only it could run.
    """

    index: int
    rivals: tuple[int, ...]
    answer: LookaheadTest | Overlap
    lost: int = 0
    guards: GuardTest | None = None
    blind: Blind | None = None


@dataclass(frozen=True)
class Conflict:
    point: Point
    index: int
    rival: int
    overlap: Overlap
    blind: Blind | None = None

    @property
    def origins(self) -> tuple[Origin, Origin]:
        fork = self.point.step
        assert isinstance(fork, Fork)
        return fork.branches[self.index].origin, fork.branches[self.rival].origin

    @property
    def places(self) -> Hashable:
        """Equal for the copies that rewrites make of one of the author's choices."""
        return frozenset((o.position, o.skips, o.text) for o in self.origins)


@dataclass(frozen=True)
class NonLL1Choice:
    """A branch that one token can't decide. It takes `k` tokens, or if None, backtracking."""

    origin: Origin
    k: int | None

    @property
    def means(self) -> str:
        return f"{self.k} tokens" if self.k else "backtracking"


@dataclass
class Decisions:
    """`routines` have their tests filled in. `backtracking` names the routines that
    backtrack, and `inexact` the rules that can be the start only if `%start` says so.
    `attempts` has the branches that `viable` is asked about, by the name that it is given.
    """

    network: Network
    exact: frozenset[str] = frozenset()  # as given to `decide`
    routines: Routines = field(default_factory=dict)
    non_ll1: list[NonLL1Choice] = field(default_factory=list)
    conflicts: list[Conflict] = field(default_factory=list)
    backtracking: set[str] = field(default_factory=set)
    attempts: dict[str, Origin] = field(default_factory=dict)
    inexact: set[str] = field(default_factory=set)

    @property
    def k(self) -> int:
        """The most tokens of lookahead that any test uses."""
        return max((choice.k or 1 for choice in self.non_ll1), default=1)

    def backtracking_rules(self) -> set[str]:
        """The rules that backtrack, and those whose inlined branches do."""
        rules = {self.routines[name].rule for name in self.backtracking}
        return rules | {c.origin.rule for c in self.non_ll1 if c.k is None}

    def non_ll1_in_order(self) -> list[NonLL1Choice]:
        """By position in the grammar."""
        return sorted(self.non_ll1, key=lambda choice: choice.origin.position.offset)


def distinct_conflicts(decisions: Decisions) -> list[list[Conflict]]:
    """Grouped by their cause.

    A rewrite may have copied one of the author's choices into several routines, and
    branches that conflict with the same competitor have one cause.
    """
    firsts: dict[tuple[Point, int], Conflict] = {}
    groups: dict[Hashable, list[Conflict]] = {}
    for conflict in decisions.conflicts:
        first = firsts.setdefault((conflict.point, conflict.rival), conflict)
        groups.setdefault(first.places, []).append(conflict)
    return list(groups.values())


def questions(network: Network, point: Point, k: int) -> tuple[list[Question], int]:
    """The questions to ask in order, and the branch to take if all are answered no."""
    fork = point.step
    assert isinstance(fork, Fork)
    order = list(range(len(fork.branches)))
    predict = [network.predict(entry) for entry in point.next]

    def ask(index: int, later: list[int]) -> Question:
        may_end = point.next[index].passes & EOF_BIT
        rivals = tuple(
            other
            for other in later
            if predict[index] & predict[other] or may_end & point.next[other].passes
        )
        entries = [point.next[other] for other in rivals]
        guarded = guarded_branch(network, point, index, entries)
        if guarded is None or not guarded.comes_first:
            answer, lost = separate(network, point.next[index], entries, k)
            if guarded is None or isinstance(answer, LookaheadTest):
                return Question(index, rivals, answer, lost)
            if guarded.blind:
                return Question(index, rivals, answer, blind=guarded.blind)
        answer, lost = separate(network, point.next[index], guarded.rivals, k)
        return Question(index, rivals, answer, lost | guarded.lost, guarded.test)

    # The branch that can be empty goes last, where it needs no FOLLOW set.
    def emptiness(index: int) -> tuple[int, int]:
        steps = fork.branches[index].until_next_choice(fork.head)
        return network.sets.opening(steps).passes.bit_count(), index

    default = max(order, key=emptiness)
    first = ask(default, order[default + 1 :])
    # Among guards, the order says which of two branches that fit is taken.
    is_fixed = first.rivals and network.entrances.are_guarded(
        (Fork(fork.branches),) + fork.head
    )
    if isinstance(first.answer, LookaheadTest) and not is_fixed:
        order.append(order.pop(default))
    return [ask(i, order[n + 1 :]) for n, i in enumerate(order[:-1])], order[-1]


def first_conflict(
    network: Network, name: str, steps: Steps, k: int
) -> tuple[Point, int] | None:
    """If these were the routine's steps: a fork left unresolved, and a token it is on."""
    made: list[Point] = []
    network.link(steps, network.end[name], made)
    for point in reversed(made):
        if isinstance(point.step, Fork):
            for question in questions(network, point, k)[0]:
                if isinstance(question.answer, Overlap):
                    return point, network.sets.alphabet.bit[question.answer.kinds[0]]
    return None


def decide(
    routines: Routines,
    sets: Sets,
    starts: tuple[str, ...],
    k: int,
    may_backtrack: Callable[[str, Origin], bool],
    exact: frozenset[str] = frozenset(),
) -> Decisions:
    """`may_backtrack` is asked with a routine's name and the origin of a branch in it.

    The `exact` rules backtrack wherever a test would be wrong for an undeclared start.
    """
    # Rewrites may use one fork in two places, and each place is a decision of its own.
    routines = {
        name: replace(routine, steps=transform(routine.steps, lambda step: step))
        for name, routine in routines.items()
    }
    return _Decider(Network(routines, sets, starts), k, may_backtrack, exact).decide()


def decide_by_chart(
    routines: Routines, sets: Sets, starts: tuple[str, ...]
) -> Decisions:
    """The branches keep their order, and each that the next token doesn't tell from the
    later ones is an attempt. The routines may be left-recursive.
    """
    network = Network(routines, sets, starts, routines)
    decider = _ChartDecider(network, 1, lambda *_: True)
    for name, routine in routines.items():
        steps = decider.steps(routine.steps)
        decider.found.routines[name] = replace(routine, steps=steps)
    return decider.found


class _Decider:
    def __init__(
        self,
        network: Network,
        k: int,
        may_backtrack: Callable[[str, Origin], bool],
        exact: frozenset[str] = frozenset(),
    ) -> None:
        self.network = network
        self.routines = network.routines
        self.k = k
        self.may_backtrack = may_backtrack
        self.found = Decisions(network, exact)
        self.unused = [name for name in self.routines if name not in network.live]
        self.called_by_unused = reachable(
            self.unused, lambda n: self.routines[n].callees
        )
        self.lost = 0
        self.guard_tests: set[str] = set()
        self.wrong_for_unused: list[str] = []

    @cached_property
    def wide(self) -> Network:
        """With the contexts of unused rules too, as any of them may be the start."""
        network = self.network
        return Network(self.routines, network.sets, network.starts, self.unused)

    @cached_property
    def strict(self) -> Network:
        """With soft keywords read as keywords only."""
        sets = Sets(self.routines, TokenAlphabet(self.network.sets.alphabet.kinds, {}))
        return Network(self.routines, sets, self.network.starts)

    def decide(self) -> Decisions:
        found = self.found
        found.routines.update(self.routines)
        # Unused rules come last, as they backtrack only if the others already do.
        for name in sorted(self.routines, key=lambda n: n not in self.network.live):
            routine = self.routines[name]
            found.routines[name] = replace(routine, steps=self.steps(routine.steps))
        if found.backtracking and not self.network.entrances.guarded:
            for name, routine in found.routines.items():
                steps = self.readable(routine.steps, name)
                found.routines[name] = replace(routine, steps=steps)
        bits = self.network.routine_bit
        found.inexact.update(name for name in bits if self.lost & bits[name])
        affected = callers(self.routines, self.wrong_for_unused)
        found.inexact.update(affected.keys() & self.unused)
        return found

    def steps(self, steps: Steps) -> Steps:
        return tuple(self.fork(s) if isinstance(s, Fork) else s for s in steps)

    def fork(self, fork: Fork) -> Step:
        point = self.network.forks[fork]
        name = point.routine
        backtracks = self.is_exact(point)
        if name in self.network.live:
            asked, last = self.questions(self.network, point)
            for question in asked:
                if self.record(point, question):
                    backtracks = True
        if name in self.called_by_unused:
            wider, wider_last = self.questions(self.wide, self.wide.forks[fork])
            unresolved = [q for q in wider if isinstance(q.answer, Overlap)]
            if name not in self.network.live:
                asked, last = wider, wider_last
                backtracks = bool(self.found.backtracking) and all(
                    self.may_backtrack(name, fork.branches[q.index].origin)
                    for q in unresolved
                )
            if backtracks or not unresolved:
                asked, last = wider, wider_last
            else:
                self.wrong_for_unused.append(name)
        head = self.steps(fork.head)
        branches = [self.branch(point, question, backtracks) for question in asked]
        branches.append(fork.branches[last])
        return Fork(
            tuple(replace(b, steps=self.steps(b.steps)) for b in branches), head
        )

    def is_exact(self, point: Point) -> bool:
        """Never beside guards, which backtracking could make unsafe."""
        rule = self.routines[point.routine].rule
        return rule in self.found.exact and not self.network.entrances.guarded

    def questions(self, network: Network, point: Point) -> tuple[list[Question], int]:
        asked, last = questions(network, point, self.k)
        if self.is_exact(point):
            asked = [replace(q, answer=Overlap((EOF,))) if q.lost else q for q in asked]
        return asked, last

    def record(self, point: Point, question: Question) -> bool:
        """Note what a question takes to answer, and say whether that is backtracking."""
        assert isinstance(point.step, Fork)
        origin, answer = point.step.branches[question.index].origin, question.answer
        if isinstance(answer, LookaheadTest):
            if answer.depth > 1:
                self.found.non_ll1.append(NonLL1Choice(origin, answer.depth))
            return False
        if question.blind or not (
            self.may_backtrack(point.routine, origin)
            or self.only_soft(point.step, question)
        ):
            self.found.conflicts.append(self.conflict(point, question))
            return False
        self.found.non_ll1.append(NonLL1Choice(origin, None))
        return True

    def only_soft(self, fork: Fork, question: Question) -> bool:
        """`%soft` itself says which reading of a keyword wins."""
        if not self.network.sets.alphabet.soft:
            return False
        entries = self.strict.forks[fork].next
        rivals = [entries[rival] for rival in question.rivals]
        answer, _ = separate(self.strict, entries[question.index], rivals, self.k)
        return isinstance(answer, LookaheadTest)

    def conflict(self, point: Point, question: Question) -> Conflict:
        entry = point.next[question.index]
        for rival in question.rivals:
            rivals = [point.next[rival]]
            if question.guards and (
                guarded := guarded_branch(self.network, point, question.index, rivals)
            ):
                rivals = guarded.rivals
            answer, _ = separate(self.network, entry, rivals, self.k)
            if isinstance(answer, Overlap):
                return Conflict(point, question.index, rival, answer, question.blind)
        assert isinstance(question.answer, Overlap)
        return Conflict(point, question.index, question.rivals[0], question.answer)

    def branch(self, point: Point, question: Question, backtracks: bool) -> Branch:
        assert isinstance(point.step, Fork)
        branch, answer = point.step.branches[question.index], question.answer
        if isinstance(answer, LookaheadTest):
            self.lost |= question.lost
            guards = question.guards and self.named(question.guards, branch.origin)
            return replace(branch, test=answer, guards=guards)
        if not backtracks:
            # The function has to exist, though nothing will reach this decision.
            return replace(
                branch, test=LookaheadTest(point.next[question.index].first, 0)
            )
        self.found.backtracking.add(point.routine)
        return replace(branch, attempt=self.attempt(point.routine, branch.origin))

    def named(self, test: GuardTest, origin: Origin) -> GuardTest:
        """A test that is just one guard goes by the name of that."""
        if test.is_one_guard:
            return replace(test, name=test.own[0].name)
        name = numbered(f"{origin.rule}: {origin.summary}", self.guard_tests)
        self.guard_tests.add(name)
        return replace(test, name=name)

    def readable(self, steps: Steps, routine: str) -> Steps:
        def simplify(branch: Branch) -> Branch:
            intricate = branch.test and branch.test.size > _READABLE_TEST
            if intricate and self.may_backtrack(routine, branch.origin):
                branch = replace(
                    branch, test=None, attempt=self.attempt(routine, branch.origin)
                )
            return replace(branch, steps=self.readable(branch.steps, routine))

        return tuple(
            (
                Fork(tuple(map(simplify, s.branches)), self.readable(s.head, routine))
                if isinstance(s, Fork)
                else s
            )
            for s in steps
        )

    def attempt(self, routine: str, origin: Origin) -> str:
        stem = f"{self.routines[routine].title}: {origin.summary}"
        name = numbered(stem, self.found.attempts)
        self.found.attempts[name] = origin
        return name


class _ChartDecider(_Decider):
    def fork(self, fork: Fork) -> Step:
        point = self.network.forks[fork]
        branches = list(fork.branches)
        for index, branch in enumerate(branches[:-1]):
            entry, later = point.next[index], 0
            for rival in point.next[index + 1 :]:
                later |= self.network.predict(rival)
            is_nullable = self.network.sets.nullable(
                branch.until_next_choice(fork.head)
            )
            if is_nullable or entry.first & later:
                attempt = self.attempt(point.routine, branch.origin)
                branches[index] = replace(branch, attempt=attempt)
            else:
                branches[index] = replace(
                    branch, test=LookaheadTest(entry.first, later)
                )
        return Fork(tuple(branches), fork.head).map(self.steps)


def numbered(stem: str, taken: Container[str]) -> str:
    """The stem, or if that is taken, the first of `stem (2)`, `stem (3)`… that isn't."""
    names = (stem if n == 1 else f"{stem} ({n})" for n in count(1))
    return next(name for name in names if name not in taken)

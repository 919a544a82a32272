"""The conditions of branches, and the named sets of tokens that they test.

A set is built from the FIRST sets of the rules it starts with, so a new token changes one
line. Its name holds for all of it: `FIRST_LIST`, `FIRST_LIST_OR_COMMA`, or where the parts
are too many to list, the rule that tests it, as in `SLICE_LOOKAHEAD`.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from ..analysis.sets import Sets
from ..graphs import components
from ..ir.steps import (
    ANY_TOKEN,
    Branch,
    Call,
    GuardTest,
    LookaheadTest,
    Match,
    Role,
    Routines,
    Steps,
    Var,
    left_edge,
)
from .code import (
    AnyOf,
    Bag,
    Constant,
    Expr,
    Global,
    KindIn,
    LevelAllows,
    Method,
    all_of,
    negate,
)
from .guards import GuardCode
from .names import Namespace, word_for

# A test with more kinds than this uses a rule's FIRST set, if one fits.
_INLINE = 4
# A test with more kinds than this gets a named set of its own.
_LONGEST_LITERAL = 6
# A rule that is called from nearby is preferred to one whose FIRST set covers this many
# more kinds, since that fit is likely to be chance.
_NEARNESS = 2
# A set is named by listing its parts only if that name is no longer than this.
_LONGEST_NAME = 40


class Use(Enum):
    """What a rule tests a set for. The value ends the name of a set with many parts."""

    NEXT = "lookahead"
    PEEKED = "peek"
    CONTINUES = "continues"


@dataclass(frozen=True)
class KindSet:
    name: str
    includes: tuple[str, ...]
    kinds: tuple[str, ...]


class Conditions:
    def __init__(self, routines: Routines, sets: Sets, namespace: Namespace) -> None:
        self.routines = routines
        self.sets = sets
        self.alphabet = sets.alphabet
        self.namespace = namespace
        self.left_cycles = sets.left_cycles(routines)
        self.guards = GuardCode(routines, namespace)
        self._first: dict[str, str] = {}
        self._undefined: list[str] = []
        self._by_content: dict[object, str] = {}
        self._defined: dict[str, KindSet] = {}

    def kind_sets(self) -> list[KindSet]:
        """Those that were asked for, by name, but each after the ones it includes."""
        while self._undefined:
            routine = self._undefined.pop()
            name = self._first[routine]
            self._defined[name] = KindSet(name, *_sorted(*self._first_parts(routine)))
        order = components(sorted(self._defined), lambda n: self._defined[n].includes)
        return [self._defined[name] for (name,) in order]

    def branch(self, branch: Branch, steps: Steps, routine: str) -> Expr:
        """When to take a branch that goes on with `steps`."""
        test = branch.test
        tests: list[Expr] = []
        if not self.sets.nullable(steps):
            tests.append(self.starts(steps, routine))
            if test and test.shared:
                tests = self._further(tests[0], test, routine)
        elif test:
            tests.append(self._exactly(test, 0, routine))
        if branch.level:
            tests.append(LevelAllows(branch.level))
        if branch.attempt:
            tests.append(Method("viable", (Constant(branch.attempt),)))
        return all_of(*tests)

    def guarded(self, test: GuardTest, held: Mapping[Var, Expr], routine: str) -> Expr:
        """That the guards let a branch be taken. The verdict is noted under the test's name."""
        own = [self.guards.check(guard, held) for guard in test.own]
        if test.is_one_guard:
            return own[0]

        def noted(verdict: Expr) -> Expr:
            return Method("holds", (Constant(test.name), verdict))

        cases = []
        for case in test.cases:
            options = [
                all_of(*(self.guards.check(guard, held) for guard in option))
                for option in case.options
            ]
            verdict = options[0] if len(options) == 1 else AnyOf(tuple(options))
            if not own:
                verdict = noted(verdict)
            if case.mask != ANY_TOKEN:
                verdict = AnyOf((negate(self.among(case.mask, 0, routine)), verdict))
            cases.append(verdict)
        return noted(all_of(*own, *cases)) if own else all_of(*cases)

    def starts(self, steps: Steps, routine: str, use: Use = Use.NEXT) -> KindIn:
        """That the next token is in FIRST of the steps."""
        includes, kinds = self._parts(steps)
        whole = self.sets.opening(steps).first == self.sets.of[routine].first
        is_long = len(kinds) + _INLINE * len(includes) > _INLINE
        if whole and is_long and not self._is_finisher(routine):
            return KindIn(0, Global(self._first_of(routine)))
        return KindIn(0, self._expression(includes, kinds, routine, use))

    def among(self, mask: int, distance: int, routine: str, avoid: int = -1) -> KindIn:
        """That a token is in `mask`. Only for those in `avoid` must the answer be no."""
        covering, kinds = self._cover(mask, avoid & ~mask, routine)
        includes = [self._first_of(name) for name in covering]
        for name in dict.fromkeys(self.alphabet.soft.values()):
            group = self.alphabet.names(self.alphabet.mask([name]))
            if set(group) <= set(kinds):
                kinds = [kind for kind in kinds if kind not in group]
                includes.append(self._or_soft(name))
        use = Use.PEEKED if distance else Use.NEXT
        return KindIn(distance, self._expression(includes, kinds, routine, use))

    def _further(self, starts: Expr, test: LookaheadTest, routine: str) -> list[Expr]:
        cases = [
            (self.among(mask, 0, routine), self._exactly(deeper, 1, routine))
            for mask, deeper in test.shared
        ]
        if not test.yes and len(cases) == 1:
            return [starts, cases[0][1]]
        exceptions = [AnyOf((KindIn(0, at.kinds, True), then)) for at, then in cases]
        return [starts, *exceptions]

    def _exactly(self, test: LookaheadTest, distance: int, routine: str) -> Expr:
        others = test.no | sum(mask for mask, _ in test.shared)
        options: list[Expr] = []

        def size(mask: int, avoid: int) -> int:
            covering, kinds = self._cover(mask, avoid, routine)
            return len(covering) + len(kinds)

        if distance and others and size(others, test.yes) < size(test.yes, others):
            options.append(negate(self.among(others, distance, routine, test.yes)))
        elif test.yes or not test.shared:
            options.append(
                self.among(test.yes, distance, routine, others if distance else -1)
            )
        for mask, deeper in test.shared:
            then = self._exactly(deeper, distance + 1, routine)
            options.append(all_of(self.among(mask, distance, routine), then))
        return options[0] if len(options) == 1 else AnyOf(tuple(options))

    def _first_parts(self, routine: str) -> tuple[list[str], list[str]]:
        """Routines that start with one another have one FIRST set, which the first defines."""
        cycle = self.left_cycles.get(routine, [])
        if not cycle:
            return self._parts(self.routines[routine].steps)
        if routine != cycle[0]:
            return [self._first_of(cycle[0])], []
        edge = [
            step
            for name in cycle
            for step in self._left_edge(self.routines[name].steps)
            if not (isinstance(step, Call) and step.routine in cycle)
        ]
        return self._parts_of_edge(edge, self.sets.of[routine].first)

    def _parts(self, steps: Steps) -> tuple[list[str], list[str]]:
        """FIRST of the steps, as named sets and single kinds."""
        first = self.sets.opening(steps).first
        return self._parts_of_edge(self._left_edge(steps), first)

    def _parts_of_edge(
        self, edge: list[Match | Call], first: int
    ) -> tuple[list[str], list[str]]:
        if any(self.sets.step(step).first & ~first for step in edge):
            return [], sorted(
                self.alphabet.names(first)
            )  # a restriction has narrowed it
        includes: list[str] = []
        kinds: list[str] = []
        for step in edge:
            mask = self.sets.step(step).first
            if isinstance(step, Call) and mask.bit_count() > 1:
                includes.append(self._first_of(step.routine))
                continue
            own = self.alphabet.names(mask) if isinstance(step, Call) else step.kinds
            for kind in own:
                if self.alphabet.mask([kind]).bit_count() == 1:
                    kinds.append(kind)
                else:
                    includes.append(self._or_soft(kind))
        return list(dict.fromkeys(includes)), list(dict.fromkeys(kinds))

    def _or_soft(self, kind: str) -> str:
        """The set of a name token and the soft keywords that can be read as it."""
        kinds = self.alphabet.names(self.alphabet.mask([kind]))
        return self._named(f"{word_for(kind)} or soft", [], list(kinds))

    def _left_edge(self, steps: Steps) -> list[Match | Call]:
        """Looks into finishers, as a set is better named after a whole rule."""
        edge: list[Match | Call] = []
        for step in left_edge(steps, self.sets.nullable):
            if isinstance(step, Call) and self._is_finisher(step.routine):
                edge += self._left_edge(self.routines[step.routine].steps)
            else:
                edge.append(step)
        return edge

    def _is_finisher(self, routine: str) -> bool:
        return self.routines[routine].role is Role.FINISHER

    def _cover(
        self, mask: int, avoid: int, routine: str
    ) -> tuple[list[str], list[str]]:
        """Any set, as the routines whose FIRST sets make up most of it, and the rest."""
        includes = []
        rest = mask
        if mask.bit_count() > _INLINE:
            callees = self.routines[routine].callees
            near = {
                name for callee in callees for name in self.routines[callee].callees
            }
            near.update([routine, *callees])
            firsts = {
                name: opening.first
                for name, opening in self.sets.of.items()
                if not opening.first & avoid and not self._is_finisher(name)
            }

            def merit(name: str) -> tuple[int, bool, int]:
                covered = (firsts[name] & mask).bit_count()
                if name in near:
                    covered += _NEARNESS
                return -covered, name not in callees, firsts[name].bit_count()

            for name in sorted(firsts, key=merit):
                if (firsts[name] & rest).bit_count() > _INLINE:
                    includes.append(name)
                    rest &= ~firsts[name]
        return includes, sorted(self.alphabet.names(rest))

    def _expression(
        self, includes: list[str], kinds: list[str], routine: str, use: Use
    ) -> Expr:
        if not includes and len(kinds) <= _LONGEST_LITERAL:
            constants = tuple(map(Constant, kinds))
            return constants[0] if len(constants) == 1 else Bag(constants)
        if len(includes) == 1 and not kinds:
            return Global(includes[0])
        rule = self.routines[routine].rule
        words = [*sorted(includes), *map(word_for, sorted(kinds))]
        stem = " or ".join(words)
        # `word_for` calls all that it can't spell "token".
        if use is Use.CONTINUES or len(stem) > _LONGEST_NAME or "token" in words:
            stem = f"{word_for(rule)} {use.value}"
            return Global(self._named(stem, includes, kinds, rule))
        return Global(self._named(stem, includes, kinds))

    def _named(
        self, stem: str, includes: list[str], kinds: list[str], rule: str = ""
    ) -> str:
        key = rule, _sorted(includes, kinds)
        if key not in self._by_content:
            name = self._by_content[key] = self.namespace.claim(word_for(stem).upper())
            self._defined[name] = KindSet(name, *key[1])
        return self._by_content[key]

    def _first_of(self, routine: str) -> str:
        if routine not in self._first:
            self._first[routine] = self.namespace.claim(
                f"FIRST_{word_for(self.routines[routine].title).upper()}"
            )
            self._undefined.append(routine)
        return self._first[routine]


def _sorted(
    includes: list[str], kinds: list[str]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    return tuple(sorted(includes)), tuple(sorted(kinds))

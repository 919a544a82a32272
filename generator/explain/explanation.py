"""Everything that `explain` shows of one analysis, before it is laid out."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from ..analysis.classes import class_after_rewriting, class_as_written
from ..diagnostics import Diagnostic
from ..grammar.model import walk_rule
from ..ir.steps import Call, Compute, Fork, Guard, Routine, Routines, Steps, Stop
from ..pipeline import Analysis, Lowered
from ..rewriting.factoring import merge_tokens
from ..rewriting.operands import with_closed_operands
from .productions import FlatRule, flatten
from .tables import Table


@dataclass(frozen=True)
class Rewrite:
    """What one pass did to one rule and its helpers."""

    title: str
    rule: str
    before: list[FlatRule]
    after: list[FlatRule]


def table_as_written(lowered: Lowered) -> Table:
    """This much can be shown even of a grammar that can't be rewritten."""
    nonterminals = flatten(lowered.written, lowered.alphabet.kinds)
    starts = (start.name for start in lowered.grammar.starts)
    return Table(nonterminals, lowered.alphabet, starts, unreached=True)


class Explanation:
    def __init__(self, analysis: Analysis, lookahead: int) -> None:
        self.analysis = analysis
        self.lookahead = lookahead
        self.rewrites: list[Rewrite] = []
        kinds = analysis.alphabet.kinds
        shown = previous = analysis.written
        self._final = flatten(shown, kinds)
        for stage, routines in analysis.rewritten.stages.items():
            changed = {
                name: routine
                for name, routine in routines.items()
                if name not in previous or self._differ(previous[name], routine)
            }
            shown = {name: changed.get(name) or shown[name] for name in routines}
            exact = with_closed_operands(shown, analysis.rewritten.decisions)
            before, self._final = self._final, flatten(exact, kinds)
            self._record(stage, changed, before)
            previous = routines

    @cached_property
    def original(self) -> Table:
        return table_as_written(self.analysis)

    @cached_property
    def rewritten(self) -> Table:
        starts = (start.name for start in self.analysis.grammar.starts)
        return Table(self._final, self.analysis.alphabet, starts, unreached=False)

    @cached_property
    def absorbed(self) -> list[str]:
        """The rules that rewriting has copied into all their callers."""
        written, final = self.original.rows, self.rewritten.rows
        rules = self.analysis.grammar.rule
        return [name for name in rules if written[name].reached and name not in final]

    @cached_property
    def classes(self) -> tuple[str, str]:
        """As written and as rewritten, in the words of `descant check`."""
        a, final = self.analysis, self.analysis.rewritten
        before = class_as_written(
            a.grammar, a.vocabulary, a.written, a.alphabet, self.lookahead
        )
        after = class_after_rewriting(
            a.grammar, final.decisions, bool(final.greedy), bool(final.backtracking)
        )
        return ", ".join(before), ", ".join(after)

    @cached_property
    def non_ll1(self) -> list[tuple[str, str, str]]:
        """The rule, the choice and the means of each decision that one token can't make."""
        choices = self.analysis.rewritten.decisions.non_ll1_in_order()
        found = ((c.origin.rule, c.origin.summary, c.means) for c in choices)
        return list(dict.fromkeys(found))

    def conflicts_in(self, rules: Collection[str]) -> list[Diagnostic]:
        """Those that point into any of the rules."""
        grammar = self.analysis.grammar
        others = {
            part.position
            for rule in grammar.rules
            if rule.name not in rules
            for part in (*rule.alternatives, *walk_rule(rule))
        }
        return [
            conflict
            for conflict in self.analysis.conflicts
            if conflict.position not in others
            or any(n.position and n.position not in others for n in conflict.notes)
        ]

    def _differ(self, old: Routine, new: Routine) -> bool:
        """Merging alternatives that differ in one token only shortens the code."""
        if old is new or _shape(old.steps) == _shape(new.steps):
            return False
        names = set(self.analysis.alphabet.soft.values())
        return _shape(merge_tokens(old.steps, names)) != _shape(new.steps)

    def _record(
        self, title: str, changed: Routines, before: dict[str, FlatRule]
    ) -> None:
        rules = {routine.rule for routine in changed.values()}
        tables = {routine.rule for routine in changed.values() if routine.operand}
        old, new = _by_rule(before), _by_rule(self._final)
        for rule in (rule for rule in new if rule in rules):
            was, now = _differences(old[rule], new[rule])
            if was:
                first = rule in tables and not old[rule][0].source.operand
                own = "operator table" if first else title
                self.rewrites.append(Rewrite(own, rule, was, now))


def _differences(
    old: list[FlatRule], new: list[FlatRule]
) -> tuple[list[FlatRule], list[FlatRule]]:
    """Where helpers come or go the primes shift, so then all are shown."""
    if [entry.name for entry in old] != [entry.name for entry in new]:
        return old, new
    pairs = [(a, b) for a, b in zip(old, new, strict=True) if a.bodies != b.bodies]
    return [a for a, _ in pairs], [b for _, b in pairs]


def _by_rule(nonterminals: dict[str, FlatRule]) -> dict[str, list[FlatRule]]:
    found: dict[str, list[FlatRule]] = {}
    for entry in nonterminals.values():
        found.setdefault(entry.rule, []).append(entry)
    return found


def _shape(steps: Steps) -> tuple[object, ...]:
    """What the steps read, without the values that they build."""
    shapes: list[object] = []
    for step in steps:
        if isinstance(step, Fork):
            branches = [(branch.exit, _shape(branch.steps)) for branch in step.branches]
            shapes.append((_shape(step.head), *branches))
        elif isinstance(step, Call):
            shapes.append((Call, step.routine))
        elif isinstance(step, Guard):
            shapes.append((Guard, step.name))
        elif isinstance(step, Stop):
            shapes.append(step)
        elif not isinstance(step, Compute):
            shapes.append((type(step), step.kinds))
    return tuple(shapes)

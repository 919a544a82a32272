"""The numbered fixes for a conflict. Those that keep the language come first.

Where the analysis can't tell whether a fix works, it is applied to the grammar and tried.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from ..grammar.model import Alternative, Grammar, Label, Rule, RuleRef, Scope
from ..grammar.notation import rule_name
from ..grammar.vocabulary import Vocabulary
from ..graphs import reachable
from ..ir.steps import Fork, LookaheadTest
from ..limits import MAX_LOOKAHEAD
from .decisions import Conflict, Decisions, distinct_conflicts, questions
from .lost_sentences import lost_sentences

# The decisions for a changed grammar, or None if it has a fault other than a conflict.
Retry = Callable[[Grammar], Decisions | None]

_MORE_LOOKAHEAD = 5
# A trial rewrites the whole grammar. A fix that would need one more is left out.
_MOST_TRIALS = 6


@dataclass(frozen=True)
class _Operators:
    """A rule as an operator `table`, with the alternatives of the `moved` rules in it."""

    table: Rule
    moved: tuple[str, ...]


class Adviser:
    def __init__(
        self,
        grammar: Grammar,
        vocabulary: Vocabulary,
        decisions: Decisions,
        k: int,
        retry: Retry,
    ) -> None:
        self.grammar = grammar
        self.vocabulary = vocabulary
        self.network = decisions.network
        self.conflict_count = len(distinct_conflicts(decisions))
        self.k = k
        self.retry = retry
        self.trials: dict[str, Decisions | None] = {}
        self.losses: dict[str, str | None] = {}

    def fixes(
        self, copies: list[Conflict], can_stop: bool, ambiguous: bool
    ) -> list[str]:
        """`copies` have one cause. In one that `can_stop`, a side may end its rule."""
        conflict = copies[0]
        routines = (self.network.routines[c.point.routine] for c in copies)
        rules = list(dict.fromkeys(routine.rule for routine in routines))
        fixes = []
        if self.is_guarded(conflict, conflict.rival) and not self.is_guarded(
            conflict, conflict.index
        ):
            fixes.append(
                "put the choice that starts with a guard first, to let that decide"
            )
        if not ambiguous and (k := self.enough_lookahead(copies)):
            fixes.append(f"pass --lookahead {k}, which tells them apart")
        operators = self.operators(conflict, rules) if ambiguous or can_stop else None
        if operators:
            fixes.append(self.precedence_fix(operators))
        if not operators or not self.grammar.has_annotations:
            # Beside annotations, these would only be ways to get the precedence wrong.
            fixes += self.directives(conflict, rules, can_stop, ambiguous)
        if ambiguous:
            fixes.append("change the grammar so that the sentence has one tree")
        else:
            name = rule_name(conflict.origins[0].rule, plain=True)
            fixes.append(f"change {name} so that the choices differ sooner")
        return fixes

    def directives(
        self, conflict: Conflict, rules: list[str], can_stop: bool, ambiguous: bool
    ) -> list[str]:
        grammar, names = self.grammar, " ".join(map(_in_directive, rules))
        scope = Scope(tuple(map(RuleRef, rules)))
        fixes = []
        # Backtracking resolves any conflict, but guards can rule it out.
        backtrack = f"add %backtrack {names} (or pass --backtrack)"
        changed = replace(grammar, backtrack=(*grammar.backtrack, scope))
        if not grammar.guards or self.resolves(conflict, backtrack, changed):
            outcome = (
                "prefer the earlier choice" if ambiguous else "look as far as it takes"
            )
            fixes.append(f"{backtrack}, to {outcome}")
        greedy = f"add %greedy {names} (or pass --greedy), to go on when it can"
        changed = replace(grammar, greedy=(*grammar.greedy, scope))
        if can_stop and self.resolves(conflict, greedy, changed):
            if lost := self.loss(greedy):
                fixes.append(f"{greedy}; the parser then rejects {lost}")
            else:
                # Without an ambiguity, each side has sentences of its own, however long.
                fixes.insert(0 if ambiguous else len(fixes), greedy)
        return fixes

    def resolves(self, conflict: Conflict, fix: str, changed: Grammar) -> bool:
        """Whether the grammar with this fix lacks the conflict, and has fewer in all."""
        if fix not in self.trials and len(self.trials) < _MOST_TRIALS:
            self.trials[fix] = self.retry(changed)
        decisions = self.trials.get(fix)
        if decisions is None:
            return False
        left = distinct_conflicts(decisions)
        places = {copy.places for copies in left for copy in copies}
        return conflict.places not in places and len(left) < self.conflict_count

    def loss(self, fix: str) -> str | None:
        """A sentence that is lost by a fix that has been tried, and isn't lost now."""
        if fix not in self.losses:
            decisions = self.trials[fix]
            assert decisions
            grammar, vocabulary = self.grammar, self.vocabulary
            now = lost_sentences(grammar, vocabulary, self.network).values()
            then = lost_sentences(grammar, vocabulary, decisions.network).values()
            self.losses[fix] = next((text for text in then if text not in now), None)
        return self.losses[fix]

    def operators(self, conflict: Conflict, rules: list[str]) -> _Operators | None:
        """The operator table that resolves the conflict, if there is one."""
        grammar = self.grammar
        subjects = (origin.subject for origin in conflict.origins)
        operands = [_operand(s) for s in subjects if isinstance(s, Alternative)]
        for name in dict.fromkeys(filter(None, [*operands, *rules])):
            if operators := _as_table(grammar.rule[name], grammar):
                table = operators.table
                changed = tuple(table if r.name == name else r for r in grammar.rules)
                if self.resolves(conflict, name, replace(grammar, rules=changed)):
                    return operators
        return None

    def precedence_fix(self, operators: _Operators) -> str:
        name = rule_name(operators.table.name, plain=True)
        if not self.grammar.has_annotations:
            return (
                f"give each level of precedence in {name} a rule, as in E → E + T | T"
            )
        marks = "with %left, %right or %nonassoc, tightest first"
        if not operators.moved:
            return f"mark the operators of {name} {marks}"
        moved = ", ".join(rule_name(rule, plain=True) for rule in operators.moved)
        inner = [a for r in operators.moved for a in self.grammar.rule[r].alternatives]
        if len(inner) == len(operators.moved) and all(map(_operand, inner)):
            return f"mark the alternatives {moved} of {name} {marks}"
        return f"move the alternatives of {moved} up into {name}, and mark the operators {marks}"

    def is_guarded(self, conflict: Conflict, index: int) -> bool:
        """Whether a branch needs a guard to go on with the token of the conflict."""
        fork = conflict.point.step
        assert isinstance(fork, Fork)
        body = fork.branches[index].until_next_choice(fork.head)
        opening = self.network.entrances.unguarded(body)
        bit = self.network.sets.alphabet.bit[conflict.overlap.kinds[0]]
        return not opening.predict(bit) & bit

    def enough_lookahead(self, copies: list[Conflict]) -> int | None:
        """How many tokens tell each of these branches from all that compete with it."""
        k = min(self.k + _MORE_LOOKAHEAD, MAX_LOOKAHEAD)
        depth = self.k + 1
        for conflict in copies:
            for question in questions(self.network, conflict.point, k)[0]:
                pair = {question.index, *question.rivals}
                if not pair >= {conflict.index, conflict.rival}:
                    continue
                if not isinstance(question.answer, LookaheadTest):
                    return None
                depth = max(depth, question.answer.depth)
        return depth if depth <= k else None


def _in_directive(name: str) -> str:
    """Capitals would mean a token, except in a directive that takes only rules."""
    return name if name.isidentifier() else rule_name(name)


def _ends(alternative: Alternative) -> list[str | None]:
    """The rules that an alternative starts and ends with."""
    ends = (*alternative.items[:1], *alternative.items[-1:])
    items = (item.item if isinstance(item, Label) else item for item in ends)
    return [item.name if isinstance(item, RuleRef) else None for item in items]


def _operand(alternative: Alternative) -> str | None:
    """The rule on both sides of a binary operator."""
    if len(alternative.items) < 2:
        return None
    first, last = _ends(alternative)
    return first if first == last else None


def _as_table(rule: Rule, grammar: Grammar) -> _Operators | None:
    """With each binary operator annotated. Results don't matter to a trial."""
    if rule.is_operator_table:
        return None
    alternatives: list[Alternative] = []
    moved: list[str] = []
    for alternative in rule.alternatives:
        inner = _operators_behind(alternative, rule.name, grammar)
        moved += inner
        own = [a for name in inner for a in grammar.rule[name].alternatives]
        alternatives += [a for a in own or [alternative] if _unit(a) not in inner]
    marked = tuple(
        replace(
            a, result=None, associativity="left" if _operand(a) == rule.name else None
        )
        for a in alternatives
    )
    table = replace(rule, alternatives=marked, type=None)
    return _Operators(table, tuple(moved)) if table.is_operator_table else None


def _unit(alternative: Alternative) -> str | None:
    """The rule that is all of an alternative."""
    return _ends(alternative)[0] if len(alternative.items) == 1 else None


def _operators_behind(
    alternative: Alternative, table: str, grammar: Grammar
) -> list[str]:
    """The rules that an alternative only chooses among, as far as they lead to operators."""

    def units(alternatives: Iterable[Alternative]) -> list[str]:
        return [name for name in map(_unit, alternatives) if name and name != table]

    def choices(name: str) -> list[str]:
        return units(grammar.rule[name].alternatives)

    def has_operator(name: str) -> bool:
        return any(table in _ends(a) for a in grammar.rule[name].alternatives)

    return [
        name
        for name in reachable(units([alternative]), choices)
        if any(map(has_operator, reachable([name], choices)))
    ]

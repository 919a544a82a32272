"""The precedence annotations of an operator table are on operators, and agree."""

from __future__ import annotations

from collections.abc import Iterator

from ..diagnostics import Diagnostic, Note, error
from ..grammar.model import (
    Alternative,
    Drop,
    Expr,
    Grammar,
    Label,
    Rule,
    RuleRef,
    Sequence,
)
from ..graphs import reachable
from .wording import called


def check_operators(grammar: Grammar) -> Iterator[Diagnostic]:
    for rule in grammar.rules:
        yield from _idle_late(rule)
        if rule.is_operator_table:
            misplaced = list(_misplaced(grammar, rule))
            yield from misplaced
            # A table that only a stray annotation made has no levels to speak of.
            if len(misplaced) < sum(a.is_annotated for a in rule.alternatives):
                for level in rule.levels:
                    yield from _check_level(rule, level)


def _idle_late(rule: Rule) -> Iterator[Diagnostic]:
    for alternative in (a for a in rule.alternatives if a.late):
        follows_operand = _flat(alternative.items)[:1] == [RuleRef(rule.name)]
        if not (follows_operand and rule.is_operator_table):
            yield error(
                "misplaced-mark",
                "%late is only for a binary or postfix operator of an operator table",
                alternative.position,
                "remove %late",
            )


def _misplaced(grammar: Grammar, rule: Rule) -> Iterator[Diagnostic]:
    for index, alternative in enumerate(rule.alternatives):
        if alternative.same_level and index == 0:
            yield error(
                "misplaced-mark",
                "%same shares the level of the alternative before, and this is the first",
                alternative.position,
                "remove %same",
            )
        elif alternative.is_annotated and not (
            _operands(rule, alternative)
            or calls_binary_operator(grammar, rule, alternative)
        ):
            mark = f"%{alternative.associativity or 'same'}"
            yield error(
                "misplaced-mark",
                f"{mark} is on an alternative that neither starts nor ends "
                f"with {called(rule.name)}, so it is no operator",
                alternative.position,
                _way_to_operator(rule, alternative, grammar),
                f"remove {mark}",
            )


def _way_to_operator(rule: Rule, alternative: Alternative, grammar: Grammar) -> str:
    """An operator may be in a rule of its own, which the rule of its operands chooses."""

    def chooses(outer: Rule, inner: Rule) -> bool:
        return any(_flat(a.items) == [RuleRef(inner.name)] for a in outer.alternatives)

    items = _flat(alternative.items)
    for item in (*items[:1], *items[-1:]):
        other = grammar.rule.get(item.name) if isinstance(item, RuleRef) else None
        if other and chooses(other, rule):
            return f"move this alternative up into {called(other.name)}"
    return f"write {called(rule.name)} itself for the operands"


def _check_level(rule: Rule, level: list[Alternative]) -> Iterator[Diagnostic]:
    marked = [a for a in level if a.associativity and _operands(rule, a)]
    for other in marked[1:]:
        if other.associativity != marked[0].associativity:
            yield error(
                "conflicting-marks",
                f"%{other.associativity} and %{marked[0].associativity} are on one level",
                other.position,
                "give the level one associativity, or remove %same",
                notes=[
                    Note("the other mark is on this alternative", marked[0].position)
                ],
            )
    for alternative in level:
        covered = alternative.associativity or (alternative.same_level and marked)
        if _operands(rule, alternative) == 2 and not covered:
            yield error(
                "missing-mark",
                f"this operator of the table {called(rule.name)} has no associativity",
                alternative.position,
                "add %left, %right or %nonassoc after its symbols",
            )
            return


def calls_binary_operator(
    grammar: Grammar, table: Rule, alternative: Alternative
) -> bool:
    """Whether it is only a rule such as `sum: e "+" e`, or one that picks such a rule."""

    def picked(*alternatives: Alternative) -> list[str]:
        rows = (_flat(each.items) for each in alternatives)
        refs = (row[0] for row in rows if len(row) == 1)
        names = (ref.name for ref in refs if isinstance(ref, RuleRef))
        return [name for name in names if name in grammar.rule and name != table.name]

    rules = reachable(
        picked(alternative), lambda n: picked(*grammar.rule[n].alternatives)
    )
    return any(
        _operands(table, each) == 2
        for name in rules
        for each in grammar.rule[name].alternatives
    )


def _operands(rule: Rule, alternative: Alternative) -> int:
    """How many of the two ends of an alternative are its own rule."""
    items = _flat(alternative.items)
    ends = [items[0], items[-1]] if len(items) > 1 else items
    return ends.count(RuleRef(rule.name))


def _flat(items: tuple[Expr, ...]) -> list[Expr]:
    found: list[Expr] = []
    for item in items:
        match item:
            case Label(_, inner) | Drop(inner):
                found += _flat((inner,))
            case Sequence(inners):
                found += _flat(inners)
            case _:
                found.append(item)
    return found

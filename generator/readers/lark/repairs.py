"""Rewrites what Lark allows and the model doesn't, keeping the language and the trees."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...checks.derivations import check_derivations
from ...diagnostics import GrammarError, error, raise_errors
from ...grammar.model import (
    Alias,
    Alternative,
    Choice,
    Expr,
    Grammar,
    Option,
    Placeholder,
    Repeat,
    Rule,
    RuleRef,
    Sequence,
    walk,
)
from ...grammar.properties import (
    is_nullable,
    nullable_rules,
    productive_rules,
    reachable_rules,
)
from ...limits import check_limits
from .shapes import (
    EMPTY,
    all_of,
    any_of,
    items_of,
    loop,
    optional,
    rebuild_rule,
    rebuild_rules,
    series,
)
from .splitting import Count, Splitter


def repair(grammar: Grammar, node_names: Mapping[str, str], shifting: bool) -> Grammar:
    """`shifting` is for a grammar that is read as Lark's LALR parser reads it."""
    names = dict(node_names)
    grammar = _without_dead_ends(grammar)
    grammar = _without_empty_iterations(grammar, names, shifting)
    grammar = _with_node_names(grammar, names)
    return _without_dead_ends(_without_unused_cycles(grammar))


def _without_unused_cycles(grammar: Grammar) -> Grammar:
    """Lark never looks at the rules that `start` doesn't lead to."""
    used = reachable_rules(grammar)
    if "start" not in used or len(used) == len(grammar.rules):
        return grammar
    faults = {d.position for d in check_derivations(grammar) if d.code == "cycle"}
    rules = []
    for rule in grammar.rules:
        if rule.position in faults and rule.name not in used:
            rule = replace(rule, alternatives=())
        rules.append(rule)
    return replace(grammar, rules=tuple(rules))


def _without_dead_ends(grammar: Grammar) -> Grammar:
    """Leaves out `a: a`, and the rules that match no input, unless the start is one."""
    rules = []
    for rule in grammar.rules:
        useful = (a for a in rule.alternatives if a.items != (RuleRef(rule.name),))
        rules.append(replace(rule, alternatives=tuple(useful)))
    alive = productive_rules(Grammar(tuple(rules)))
    for start in grammar.starts:
        if start.name not in alive:
            message = f"rule {start.name} matches no input"
            remedy = "give each recursion an alternative that ends it"
            at = grammar.rule[start.name].position
            raise GrammarError([error("unproductive-rule", message, at, remedy)])
    grammar = replace(grammar, rules=tuple(r for r in rules if r.name in alive))
    grammar = rebuild_rules(
        grammar, lambda e: None if isinstance(e, RuleRef) and e.name not in alive else e
    )
    return replace(grammar, rules=tuple(map(_with_first_annotation, grammar.rules)))


def _with_first_annotation(rule: Rule) -> Rule:
    """Keeps the annotations of a table that has lost alternatives in step with what is left."""
    own, seen, alternatives = RuleRef(rule.name), False, []
    for a in rule.alternatives:
        if a.is_annotated:
            is_operator = own in a.items[:1] + a.items[-1:]
            opens = is_operator and not seen
            a = replace(
                a,
                associativity="right" if opens else None,
                same_level=is_operator and seen,
            )
            seen |= is_operator
        alternatives.append(a)
    return replace(rule, alternatives=tuple(alternatives))


def _without_empty_iterations(
    grammar: Grammar, names: dict[str, str], shifting: bool
) -> Grammar:
    """A loop whose item can be empty repeats only its other matches. With `shifting` the
    same goes for an option, since Lark then shifts what follows and builds no empty node.
    """
    nullable = nullable_rules(grammar)
    splitter = Splitter(grammar, lambda name: name in nullable, counts_drops=True)

    def can_be_empty_rule(expr: Expr) -> bool:
        return is_nullable(expr, nullable) and any(
            isinstance(part, RuleRef) and part.name in nullable for part in walk(expr)
        )

    def change(expr: Expr) -> Expr | None:
        at = expr.position
        if shifting and isinstance(expr, Option) and can_be_empty_rule(expr.item):
            return optional(splitter.having(Count.SOME, expr.item), at)
        if (
            shifting
            and isinstance(expr, Choice)
            and _are_placeholders(expr.options[-1])
        ):
            present = Choice(expr.options[:-1], position=at)
            if can_be_empty_rule(present):
                nonempty = splitter.having(Count.SOME, present)
                return any_of([nonempty, expr.options[-1]], at)
        if not (isinstance(expr, Repeat) and is_nullable(expr.item, nullable)):
            return expr
        turns = splitter.having(Count.SOME, expr.item)
        blank = splitter.having(Count.NONE, expr.item) if expr.at_least_one else EMPTY
        return any_of([turns and loop(turns, at, True), blank], at)

    def advancing(rule: Rule, alternative: Alternative) -> Alternative | None:
        """`a: a b` may not have an empty `b`, which would be an endless loop."""
        items, at = alternative.items, alternative.position
        if (own := RuleRef(rule.name)) not in items or alternative.is_annotated:
            return alternative
        index = items.index(own)
        front, back = series(items[:index], at), series(items[index + 1 :], at)
        if not (is_nullable(front, nullable) and is_nullable(back, nullable)):
            return alternative
        ways = [
            [splitter.having(Count.SOME, front), items[index], back],
            [
                splitter.having(Count.NONE, front),
                items[index],
                splitter.having(Count.SOME, back),
            ],
        ]
        body = any_of([all_of(way, at) for way in ways], at)
        return replace(alternative, items=items_of(body)) if body else None

    rules = []
    for rule in grammar.rules:
        kept = filter(None, (advancing(rule, a) for a in rule.alternatives))
        rules.append(rebuild_rule(replace(rule, alternatives=tuple(kept)), change))
    splitter.rules = {rule.name: rule for rule in rules}
    for variant, original in splitter.variants():
        rules.append(variant)
        if not variant.splice:
            names[variant.name] = names.get(original, original)
    return _checked(replace(grammar, rules=tuple(rules)))


def _are_placeholders(expr: Expr) -> bool:
    return {type(item) for item in items_of(expr)} == {Placeholder}


def _with_node_names(grammar: Grammar, names: Mapping[str, str]) -> Grammar:
    """An aliased node is never replaced by its only child, so under `?` that case gets
    an alternative of its own."""
    splitter = Splitter(grammar, lambda n: grammar.rule[n].splice, counts_drops=False)

    def renamed(rule: Rule) -> Rule:
        alias = Alias(names[rule.name], position=rule.position)
        alternatives = []
        for a in rule.alternatives:
            body = Sequence(a.items, position=a.position)
            if a.result or not rule.collapse or not splitter.having(Count.ONE, body):
                alternatives.append(replace(a, result=a.result or alias))
                continue
            for count in (Count.MANY, Count.ONE, Count.NONE):
                if part := splitter.having(count, body):
                    result = None if count is Count.ONE else alias
                    alternatives.append(replace(a, items=items_of(part), result=result))
        return replace(rule, alternatives=tuple(alternatives))

    rules = [renamed(rule) if rule.name in names else rule for rule in grammar.rules]
    rules += [variant for variant, _ in splitter.variants()]
    return _checked(replace(grammar, rules=tuple(rules)))


def _checked(grammar: Grammar) -> Grammar:
    raise_errors(check_limits(grammar))
    return grammar

"""Rewrites what Lark allows and the model doesn't, keeping the language and the trees."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import replace
from enum import Enum

from ...diagnostics import GrammarError, error, raise_errors
from ...facts import deriving, is_nullable, nullable_rules, rule_bodies
from ...limits import check_limits
from ...model import (
    Alias,
    Choice,
    Drop,
    Expr,
    Grammar,
    Option,
    Repeat,
    Rule,
    RuleRef,
    Sequence,
    walk,
)
from .shapes import (
    EMPTY,
    all_of,
    any_of,
    free_name,
    items_of,
    loop,
    rebuild_rule,
    rebuild_rules,
)

MAX_SPLITTING = 200_000  # parts that may be built to split expressions by a count


class _Count(Enum):
    """The values name the rules that are made for them."""

    NONE = "empty"
    ONE = "single"
    SOME = "nonempty"
    MANY = "several"


def repair(grammar: Grammar, node_names: Mapping[str, str]) -> Grammar:
    names = dict(node_names)
    grammar = _without_dead_ends(grammar)
    grammar = _without_empty_turns(grammar, names)
    grammar = _with_node_names(grammar, names)
    return _without_dead_ends(grammar)


def _without_dead_ends(grammar: Grammar) -> Grammar:
    """Leaves out `a: a`, and the rules that match no input, unless the start is one."""
    rules = []
    for rule in grammar.rules:
        useful = (a for a in rule.alternatives if a.items != (RuleRef(rule.name),))
        rules.append(replace(rule, alternatives=tuple(useful)))
    alive = deriving(rule_bodies(Grammar(tuple(rules))), RuleRef, lambda _: True)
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
    return replace(grammar, rules=tuple(map(_with_first_mark, grammar.rules)))


def _with_first_mark(rule: Rule) -> Rule:
    """Keeps the marks of a table that has lost alternatives in step with what is left."""
    own, seen, alternatives = RuleRef(rule.name), False, []
    for a in rule.alternatives:
        if a.associativity or a.same_level:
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


def _without_empty_turns(grammar: Grammar, names: dict[str, str]) -> Grammar:
    """A loop whose item can be empty repeats only its other matches."""
    nullable = nullable_rules(grammar)
    splitter = _Splitter(grammar, lambda name: name in nullable, counts_drops=True)

    def change(expr: Expr) -> Expr | None:
        if not (isinstance(expr, Repeat) and is_nullable(expr.item, nullable)):
            return expr
        at = expr.position
        turns = splitter.having(_Count.SOME, expr.item)
        blank = splitter.having(_Count.NONE, expr.item) if expr.at_least_one else EMPTY
        return any_of([turns and loop(turns, at, True), blank], at)

    rules = [rebuild_rule(rule, change) for rule in grammar.rules]
    splitter.rules = {rule.name: rule for rule in rules}
    for variant, original in splitter.variants():
        rules.append(variant)
        if not variant.splice:
            names[variant.name] = names.get(original, original)
    return _checked(replace(grammar, rules=tuple(rules)))


def _with_node_names(grammar: Grammar, names: Mapping[str, str]) -> Grammar:
    """An alias never gives way to an only child, so under `?` that case stands apart."""
    splitter = _Splitter(grammar, lambda n: grammar.rule[n].splice, counts_drops=False)

    def renamed(rule: Rule) -> Rule:
        alias = Alias(names[rule.name], position=rule.position)
        alternatives = []
        for a in rule.alternatives:
            body = Sequence(a.items, position=a.position)
            if a.result or not rule.collapse or not splitter.having(_Count.ONE, body):
                alternatives.append(replace(a, result=a.result or alias))
                continue
            for count in (_Count.MANY, _Count.ONE, _Count.NONE):
                if part := splitter.having(count, body):
                    result = None if count is _Count.ONE else alias
                    alternatives.append(replace(a, items=items_of(part), result=result))
        return replace(rule, alternatives=tuple(alternatives))

    rules = [renamed(rule) if rule.name in names else rule for rule in grammar.rules]
    rules += [variant for variant, _ in splitter.variants()]
    return _checked(replace(grammar, rules=tuple(rules)))


def _checked(grammar: Grammar) -> Grammar:
    raise_errors(check_limits(grammar))
    return grammar


class _Splitter:
    """Narrows expressions to the matches that have a certain count of tokens or children.

    A rule that `varies` gets a variant for each count; any other counts as one.
    """

    def __init__(
        self, grammar: Grammar, varies: Callable[[str], bool], counts_drops: bool
    ) -> None:
        self.rules, self.varies, self.counts_drops = grammar.rule, varies, counts_drops
        self.taken = set(grammar.rule)
        self.names: dict[tuple[str, _Count], str] = {}
        self.pending: deque[tuple[str, _Count]] = deque()
        self.work = 0

    def variants(self) -> list[tuple[Rule, str]]:
        """The rules that the results so far refer to, each with its original's name."""
        found = []
        while self.pending:
            name, count = self.pending.popleft()
            rule = self.rules[name]
            alternatives = tuple(
                replace(a, items=items_of(part))
                for a in rule.alternatives
                if (part := self.having(count, Sequence(a.items, position=a.position)))
            )
            variant = replace(
                rule, name=self.names[name, count], alternatives=alternatives
            )
            found.append((variant, name))
        return found

    def having(self, count: _Count, expr: Expr) -> Expr | None:
        at = expr.position
        self.work += sum(1 for _ in walk(expr))
        if self.work > MAX_SPLITTING:
            message = "too much of this can be empty for descant to take it apart"
            remedy = (
                "make the repeated part consume a token, or take `?` off the template"
            )
            raise GrammarError([error("too-large", message, at, remedy)])
        match expr:
            case Choice(options):
                return any_of([self.having(count, option) for option in options], at)
            case Option(item):
                blank = EMPTY if count is _Count.NONE else None
                return any_of([self.having(count, item), blank], at)
            case Sequence((item,)):
                return self.having(count, item)
            case Sequence((_, _, *_) as items):
                half = len(items) // 2
                front, back = (
                    Sequence(p, position=at) for p in (items[:half], items[half:])
                )
                return self._pair(count, front, back)
            case Repeat():
                return self._loop(count, expr)
            case RuleRef(name) if self.varies(name):
                return replace(expr, name=self._variant(name, count))
        weightless = expr == EMPTY or (isinstance(expr, Drop) and not self.counts_drops)
        fitting = (_Count.NONE,) if weightless else (_Count.ONE, _Count.SOME)
        return expr if count in fitting else None

    def _pair(self, count: _Count, front: Expr, back: Expr) -> Expr | None:
        at = front.position
        options = []
        for first, second in _SUMS[count]:
            if start := self.having(first, front):
                options.append(
                    all_of([start, self.having(second, back) if second else back], at)
                )
        return any_of(options, at)

    def _loop(self, count: _Count, repeat: Repeat) -> Expr | None:
        at, item = repeat.position, repeat.item
        blank = self.having(_Count.NONE, item)
        if count is _Count.NONE:
            if self.counts_drops or not blank:
                return blank if repeat.at_least_one else EMPTY
            return replace(repeat, item=blank)
        # Turns without children may come first. Turns without tokens never stand.
        gap = EMPTY if self.counts_drops else loop(blank, at)
        rest = loop(item, at)
        if count is _Count.MANY:
            options = [
                all_of([self.having(_Count.MANY, item), rest], at),
                all_of(
                    [self.having(_Count.ONE, item), self.having(_Count.SOME, rest)], at
                ),
            ]
            return all_of([gap, any_of(options, at)], at)
        return all_of(
            [gap, self.having(count, item), gap if count is _Count.ONE else rest], at
        )

    def _variant(self, name: str, count: _Count) -> str:
        if (name, count) not in self.names:
            variant = free_name(f"{name}_{count.value}", self.taken.__contains__)
            self.taken.add(variant)
            self.names[name, count] = variant
            self.pending.append((name, count))
        return self.names[name, count]


# The ways to share a count between two parts in a row. None stands for any count.
_SUMS: dict[_Count, list[tuple[_Count, _Count | None]]] = {
    _Count.NONE: [(_Count.NONE, _Count.NONE)],
    _Count.ONE: [(_Count.ONE, _Count.NONE), (_Count.NONE, _Count.ONE)],
    _Count.SOME: [(_Count.SOME, None), (_Count.NONE, _Count.SOME)],
    _Count.MANY: [
        (_Count.MANY, None),
        (_Count.ONE, _Count.SOME),
        (_Count.NONE, _Count.MANY),
    ],
}

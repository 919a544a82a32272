"""From rules to steps, one routine a rule, still in the shape the author wrote."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial

from ..grammar import model
from ..grammar.actions import read_action
from ..grammar.guards import GuardIndex
from ..grammar.model import Alternative, Expr, Rule
from ..grammar.value_types import (
    ANY,
    NONE,
    OFFSET,
    SPAN,
    TOKEN,
    ListOf,
    RuleValue,
    Types,
    always_set,
    list_item,
    only,
    valued_items,
)
from ..grammar.vocabulary import EOF
from .spans import Spans
from .steps import (
    Branch,
    Call,
    Compute,
    Fork,
    Guard,
    MakeClass,
    MakeNode,
    Match,
    Op,
    Origin,
    Restriction,
    Routine,
    Routines,
    RunAction,
    Steps,
    Tag,
    Var,
    either,
    size,
)

Lower = Callable[[Expr], Steps]
# `a+` is written `a a*` while `a` has at most this many steps, else as a do-while loop.
_REPEATABLE = 2
_CHILD = model.Terminal | model.RuleRef | model.Placeholder


def lower(types: Types, names: set[str]) -> Routines:
    """`names` are the kinds that soft keywords can stand for."""
    spans = Spans(types)
    guards = GuardIndex(types.grammar)
    return {
        rule.name: _Lowering(rule, types, spans, guards, names).routine()
        for rule in types.grammar.rules
    }


@dataclass(frozen=True)
class _Sink:
    """Where a value goes: into `var`, or with `append`, onto it."""

    var: Var
    append: bool = False


@dataclass(frozen=True)
class _Tree:
    """Where values also go while a default node reads a label that a guard uses: onto
    its `children`, under these `labels`.
    """

    children: Var
    labels: tuple[str, ...]


class _Lowering:
    def __init__(
        self,
        rule: Rule,
        types: Types,
        spans: Spans,
        guards: GuardIndex,
        names: set[str],
    ) -> None:
        self.rule = rule
        self.types = types
        self.spans = spans
        self.guards = guards
        self.names = names
        self.result = Var(rule.name, only(RuleValue(rule.name)))
        self.labels: dict[str, Var] = {}
        self.visitor = types.grammar.visitor
        self.tagged: Var | None = None  # the labelled children of a Node, for `find`
        self.tree: _Tree | None = None

    def routine(self) -> Routine:
        branches = [
            Branch(self.alternative(a), self.origin(a)) for a in self.rule.alternatives
        ]
        return Routine(
            self.rule.name, branches[0].origin, either(branches), self.result
        )

    def origin(self, subject: Alternative | Expr, skips: bool = False) -> Origin:
        guards = frozenset() if skips else self.guards.leading(subject)
        return Origin(self.rule.name, subject, skips, guards)

    def alternative(self, alternative: Alternative) -> Steps:
        self.tagged = None
        match alternative.result:
            case model.Python() as action:
                return self.action(alternative, action)
            case model.Class(name):
                return self.instance(alternative, name)
            case model.Alias(name):
                return self.node(alternative, MakeNode(name))
        collapse = self.rule.collapse and not self.rule.splice
        if collapse and self.types.grammar.lark and self.spans.encloses(alternative):
            return self.enclosing(alternative)
        children = self.types.fixed_children(alternative)
        if collapse and children is not None and len(children) == 1:
            self.keep_labels(alternative)
            child, sink = children[0], _Sink(self.result)
            return self.labelled(
                alternative,
                lambda item: self.value(item, sink if item is child else None),
            )
        make = MakeNode(self.rule.name, collapse and children is None)
        return self.node(alternative, make)

    def node(self, alternative: Alternative, make: MakeNode) -> Steps:
        children = Var("children", only(ListOf(self.types.child)))
        lists: tuple[Var, ...] = (children,)
        if self.visitor and self.types.has_labelled_children(alternative):
            self.tagged = Var("labels", only(ListOf(ANY)))
            lists = (children, self.tagged)
            make = replace(make, labelled=True)
        self.keep_labels(alternative)
        body = self.labelled(alternative, partial(self.children, into=children))
        steps = (*(Compute(var, Op.LIST) for var in lists), *body)
        if self.spans.must_be_given(alternative):
            if not make.collapse and self.spans.any_children_tell(alternative):
                make = replace(make, span_if_childless=True)
            return self.spanned(alternative, steps, make, lists)
        return (*steps, Compute(self.result, make, lists))

    def enclosing(self, alternative: Alternative) -> Steps:
        """For Lark's positions, an only child is told the span of the rule."""
        start, span = Var("start", OFFSET), Var("span", SPAN)
        children = Var("children", only(ListOf(self.types.child)))
        value = Var("value", self.result.type)
        self.keep_labels(alternative)
        return (
            Compute(start, Op.HERE),
            Compute(children, Op.LIST),
            *self.labelled(alternative, partial(self.children, into=children)),
            Compute(span, Op.SPAN, (start,)),
            Compute(value, MakeNode(self.rule.name, True), (children, span)),
            Compute(self.result, Op.ENCLOSED, (value, span)),
        )

    def instance(self, alternative: Alternative, name: str) -> Steps:
        fields = self.types.classes[name]
        own = self.types.labels(alternative)
        # Lists are invariant, so a list has its field's type from the start.
        self.labels = {
            field: Var(field, type_ if list_item(type_) else own.get(field, NONE), True)
            for field, type_ in fields.items()
        }
        absent = tuple(
            Compute(var, Op.LIST if list_item(var.type) else Op.NONE)
            for field, var in self.labels.items()
            if field not in own
        )
        steps = (*self.labelled(alternative), *absent)
        return self.spanned(
            alternative, steps, MakeClass(name), tuple(self.labels.values())
        )

    def action(self, alternative: Alternative, code: model.Python) -> Steps:
        action = read_action(code.code)
        self.keep_labels(alternative, action.uses)
        labels = tuple(name for name in self.labels if name in action.uses)
        args = tuple(self.labels[name] for name in labels)
        if action.code in labels:
            last = Compute(self.result, Op.COPY, args)
        else:
            last = Compute(self.result, RunAction(code, labels), args)
        return (*self.labelled(alternative), last)

    def keep_labels(self, alternative: Alternative, used: Collection[str] = ()) -> None:
        """Make variables for the labels that are `used`, and those that guards use."""
        wanted = {*used, *self.guards.labels_in(alternative)}
        types = self.types.labels(alternative) if wanted else {}
        self.labels = {
            name: Var(name, type_, label=True)
            for name, type_ in types.items()
            if name in wanted
        }

    def spanned(
        self,
        alternative: Alternative,
        steps: Steps,
        make: MakeNode | MakeClass,
        args: tuple[Var, ...],
    ) -> Steps:
        start, span = Var("start", OFFSET), Var("span", SPAN)
        leads = self.rule.name in self.spans.leading and self.spans.is_empty(
            alternative
        )
        return (
            Compute(start, Op.HERE),
            *steps,
            Compute(span, Op.LEADING_SPAN if leads else Op.SPAN, (start,)),
            Compute(
                self.result, replace(make, keeps_source=self.visitor), (*args, span)
            ),
        )

    def labelled(self, alternative: Alternative, read: Lower | None = None) -> Steps:
        """Read the items, giving each label its default just before it may be set."""
        steps: Steps = ()
        ready = set()
        for item in alternative.items:
            for label in model.walk(item):
                if not isinstance(label, model.Label) or label.name in ready:
                    continue
                ready.add(label.name)
                var = self.labels.get(label.name)
                if var and label.append:
                    steps += (Compute(var, Op.LIST),)
                elif var and not always_set(label.name, item):
                    steps += (Compute(var, Op.NONE),)
            steps += read(item) if read else self.value(item, None)
        return steps

    def children(
        self,
        expr: Expr,
        into: Var | None,
        splice: bool = True,
        labels: tuple[str, ...] = (),
    ) -> Steps:
        """Read an expression, appending what the default tree keeps of it.

        `labels` are those that cover the expression.
        """
        match expr:
            case model.Drop(item):
                return self.children(item, None)
            case model.Label(name) if name in self.labels:
                return self.with_tree(_Tree(into, labels) if into else None, expr, None)
            case model.Label(name, item):
                labels = labels if name in labels else (*labels, name)
                return self.children(item, into, splice=False, labels=labels)
            case model.Placeholder() if into:
                none = Var("placeholder", NONE)
                return (Compute(none, Op.NONE), Compute(into, Op.APPEND, (none,)))
            case model.RuleRef(name):
                if into is None:
                    return (Call(None, name),)
                var = Var(name, only(RuleValue(name)))
                if splice and self.types.splices(name):
                    return (Call(var, name), *self.spliced(name, var, into))
                return (Call(var, name), *self.child(var, into, labels))
        kinds = self.kinds(expr)
        dropped = {kind in self.types.dropped for kind in kinds}
        if len(dropped) == 1:
            if into is None or dropped == {True}:
                return (Match(None, kinds),)
            var = _token_var(kinds)
            return (Match(var, kinds), *self.child(var, into, labels))
        separator = partial(self.children, into=into, splice=splice)
        return self.structure(expr, partial(separator, labels=labels), separator)

    def child(self, var: Var, into: Var, labels: tuple[str, ...]) -> Steps:
        steps = [Compute(into, Op.APPEND, (var,))]
        if self.tagged:
            for label in labels:
                pair = Var("pair", ANY)
                steps.append(Compute(pair, Tag(label), (var,)))
                steps.append(Compute(self.tagged, Op.APPEND, (pair,)))
        return tuple(steps)

    def spliced(self, rule: str, var: Var, into: Var) -> Steps:
        steps = []
        if self.tagged and rule in self.types.inlined_labels:
            inner = Var("inlined", only(ListOf(ANY)))
            steps.append(Compute(inner, Op.LABELS, (var,)))
            steps.append(Compute(self.tagged, Op.APPEND, (inner,)))
        splice = Op.SPLICE if self.types.only_nodes(rule) else Op.SPLICE_IF_NODE
        return (*steps, Compute(into, splice, (var,)))

    def value(self, expr: Expr, sink: _Sink | None) -> Steps:
        """Read an expression, setting the labels in it and sending its value to `sink`."""
        if self.tree and isinstance(expr, _CHILD):
            return self.child_and_value(expr, self.tree, sink)
        if not self.tree and (kinds := self.kinds(expr)):
            return self.token(kinds, sink)
        unkept = partial(self.value, sink=None)
        if isinstance(expr, model.Label):
            if self.tree and expr.name not in self.tree.labels:
                labels = (*self.tree.labels, expr.name)
                return self.with_tree(replace(self.tree, labels=labels), expr, sink)
            return self.label(expr, sink)
        if isinstance(expr, model.Drop):
            return self.with_tree(None, expr.item, sink)
        if sink is None:
            if isinstance(expr, model.RuleRef):
                return (Call(None, expr.name),)
            return self.structure(expr, unkept, unkept)
        if isinstance(expr, model.Choice):
            return self.structure(expr, partial(self.value, sink=sink), unkept)
        if sink.append or (
            isinstance(expr, model.Repeat) and not list_item(sink.var.type)
        ):
            hint = expr.name if isinstance(expr, model.RuleRef) else "item"
            var = Var(hint, self.types.of(expr))
            return (*self.value(expr, _Sink(var)), _put(var, sink))
        match expr:
            case model.RuleRef(name):
                return (Call(sink.var, name),)
            case model.Sequence(items):
                return self.group(items, sink.var)
            case model.Repeat():
                each = partial(self.value, sink=_Sink(sink.var, append=True))
                return (Compute(sink.var, Op.LIST), *self.structure(expr, each, unkept))
        each = partial(self.value, sink=sink)
        return (Compute(sink.var, Op.NONE), *self.structure(expr, each, unkept))

    def with_tree(self, tree: _Tree | None, expr: Expr, sink: _Sink | None) -> Steps:
        """As `value`, and add what a default node keeps of the expression to `tree`."""
        outer, self.tree = self.tree, tree
        steps = self.value(expr, sink)
        self.tree = outer
        return steps

    def child_and_value(self, expr: Expr, tree: _Tree, sink: _Sink | None) -> Steps:
        var = Var(
            expr.name if isinstance(expr, model.RuleRef) else "item",
            self.types.of(expr),
        )
        steps = self.with_tree(None, expr, _Sink(var))
        if self.types.dropped.isdisjoint(self.kinds(expr)):
            steps += self.child(var, tree.children, tree.labels)
        return (*steps, _put(var, sink)) if sink else steps

    def label(self, label: model.Label, outer: _Sink | None) -> Steps:
        var = self.labels.get(label.name)
        if var is None:
            return self.value(label.item, outer)
        if not label.append:
            steps = self.value(label.item, _Sink(var))
            return (*steps, _put(var, outer)) if outer else steps
        if outer is None:
            return self.elements(label.item, _Sink(var, append=True))
        item = Var("item", self.types.of(label.item))
        steps = self.value(label.item, _Sink(item))
        return (*steps, _put(item, _Sink(var, append=True)), _put(item, outer))

    def elements(self, expr: Expr, sink: _Sink) -> Steps:
        unkept = partial(self.value, sink=None)
        match expr:
            case model.Option():
                return self.structure(expr, partial(self.elements, sink=sink), unkept)
            case model.Repeat():
                return self.structure(expr, partial(self.value, sink=sink), unkept)
        return self.value(expr, sink)

    def group(self, items: tuple[Expr, ...], target: Var) -> Steps:
        valued = valued_items(items)
        parts: list[Var] = []
        steps: Steps = ()
        for item in items:
            if not any(item is other for other in valued):
                steps += self.value(item, None)
                continue
            hint = item.name if isinstance(item, model.RuleRef) else "part"
            parts.append(target if len(valued) == 1 else Var(hint, self.types.of(item)))
            steps += self.value(item, _Sink(parts[-1]))
        if len(parts) == 1:
            return steps
        return (*steps, Compute(target, Op.TUPLE if parts else Op.NONE, tuple(parts)))

    def kinds(self, expr: Expr) -> tuple[str, ...]:
        """The kinds of a token, or of a choice that one test can read."""
        options = expr.options if isinstance(expr, model.Choice) else (expr,)
        kind = self.types.vocabulary.kind
        kinds = {kind(o): None for o in options if isinstance(o, model.Terminal)}
        if len(kinds) < len(options) or (len(kinds) > 1 and self.names & kinds.keys()):
            return ()
        return tuple(kinds)

    def token(self, kinds: tuple[str, ...], sink: _Sink | None) -> Steps:
        if sink is None or not sink.append:
            return (Match(sink.var if sink else None, kinds),)
        var = _token_var(kinds)
        return (Match(var, kinds), _put(var, sink))

    def structure(self, expr: Expr, each: Lower, separator: Lower) -> Steps:
        """The control flow of an operator, given how to read what is inside it."""
        match expr:
            case model.End():
                return (Restriction((EOF,), only=True),)
            case model.Guard():
                name, labels = self.guards.name(expr), self.guards.labels(expr)
                args = tuple(self.labels[label] for label in labels)
                return (Guard(name, self.rule.name, expr, labels, args),)
            case model.Sequence(items):
                return _join(each, items)
            case model.Choice(options):
                return either([Branch(each(o), self.origin(o)) for o in options])
            case model.Option(item, lazy):
                return (self.optional(expr, each(item), lazy),)
            case model.Repeat():
                return self.repeat(expr, each, separator)
        raise AssertionError(expr)

    def repeat(self, expr: model.Repeat, each: Lower, separator: Lower) -> Steps:
        item = each(expr.item)
        if not expr.at_least_one and expr.separator is None:
            return (self.loop(expr, item),)
        between: Steps = ()
        if expr.separator and self.tree:
            between = self.with_tree(
                replace(self.tree, labels=()), expr.separator, None
            )
        elif expr.separator:
            between = separator(expr.separator)
        # For a chart's choice of parse, `a a*` is not the same as `a+`.
        if size(item) <= _REPEATABLE and not self.types.grammar.ambiguous:
            again = (*between, *each(expr.item))
            steps = (*item, self.loop(expr, again))
        else:
            steps = (Fork(self.loop(expr, between).branches, head=item),)
        return steps if expr.at_least_one else (self.optional(expr, steps, expr.lazy),)

    def optional(self, expr: Expr, steps: Steps, lazy: bool) -> Fork:
        take = Branch(steps, self.origin(expr))
        skip = Branch((), self.origin(expr, skips=True))
        return Fork((skip, take) if lazy else (take, skip))

    def loop(self, expr: model.Repeat, steps: Steps) -> Fork:
        """The choice of one more round, which starts with the separator if there is one."""
        parts = (expr.separator, expr.item) if expr.separator else (expr.item,)
        guards = self.guards.leading(model.Sequence(parts))
        again = Branch(steps, Origin(self.rule.name, expr, guards=guards))
        leave = Branch((), self.origin(expr, skips=True), exit=True)
        return Fork((leave, again) if expr.lazy else (again, leave))


def _join(each: Lower, items: tuple[Expr, ...]) -> Steps:
    return tuple(step for item in items for step in each(item))


def _token_var(kinds: tuple[str, ...]) -> Var:
    return Var(kinds[0] if len(kinds) == 1 else "token", TOKEN)


def _put(var: Var, sink: _Sink) -> Compute:
    return Compute(sink.var, Op.APPEND if sink.append else Op.COPY, (var,))

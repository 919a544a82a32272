"""What the variables of a routine hold, at one place in its function.

Copies, empty defaults and lists under construction cost no code: they stay expressions
here until something uses them or control flow forces them into a variable.
"""

from __future__ import annotations

from collections.abc import Iterable

from typing_extensions import assert_never

from ..grammar.actions import Action, read_action
from ..grammar.value_types import NODE, Named, Type, only
from ..ir.liveness import Live
from ..ir.steps import (
    Compute,
    ForgetVerdicts,
    MakeClass,
    MakeNode,
    Op,
    RunAction,
    Schedule,
    Tag,
    Var,
)
from .code import (
    Append,
    Assign,
    Attribute,
    Build,
    Children,
    Conditional,
    Constant,
    Expr,
    Listing,
    Local,
    Method,
    OnlyChildOr,
    Row,
    Snippet,
    Spread,
    Statement,
    Support,
    descend,
)


class Values:
    """`code` collects the statements; `texts` are tokens of which only the text is kept.
    With `defers`, actions go on the module's agenda.
    """

    def __init__(self, texts: frozenset[Var], defers: bool) -> None:
        self.texts = texts
        self.defers = defers
        self.code: list[Statement] = []
        self.held: dict[Var, Expr] = {}
        self.homes: dict[Var, Local] = {}
        self.here: Local | None = None  # holds the index of the next token
        self.least: dict[Expr, int] = {}  # how many items a list surely has
        self.made: dict[Expr, Expr] = {}  # the children that a node was made of

    def branch(self) -> Values:
        """The same values, for a new block of code."""
        other = Values(self.texts, self.defers)
        other.held, other.homes = dict(self.held), dict(self.homes)
        other.least, other.made = dict(self.least), dict(self.made)
        other.here = self.here
        return other

    def bind(
        self, var: Var | None, value: Expr, type_: Type | None = None
    ) -> Local | None:
        """Evaluate now, into a new variable."""
        local = Local(var.hint, type_ or var.type, var.label) if var else None
        self.code.append(Assign(value, local))
        if var and local:
            self.held[var] = local
        return local

    def local(self, var: Var, live: Live) -> Local:
        """The value in a variable of its own."""
        value = self.held[var]
        if not isinstance(value, Local):
            home = self.homes.get(var)
            if home is None or self.shared(home, var, live):
                home = Local(var.hint, var.type, var.label)
            self.code.append(Assign(value, home))
            self.least[home] = (
                _singles(value.items) if isinstance(value, Listing) else 0
            )
            value = self.held[var] = home
        return value

    def shared(self, local: Local, owner: Var, live: Iterable[Var]) -> bool:
        """Whether another value that is still live depends on this variable."""
        others = (
            self.held[var] for var in live if var is not owner and var in self.held
        )
        return any(part is local for part in descend(*others))

    def make_home(self, var: Var, live: Live, type_: Type) -> None:
        """Fix the variable that all paths leave `var` in. `live` holds as of now."""
        value = self.held.get(var) if var in live else None
        home = value if isinstance(value, Local) else self.homes.get(var)
        if home is None or self.shared(home, var, live):
            home = Local(var.hint, type_, var.label)
            if value is None:
                self.code.append(Assign(None, home))
        elif home is not self.homes.get(var):
            home.hint, home.type, home.label = var.hint, type_, var.label
        self.homes[var] = home
        self.least.pop(home, None)
        self.made.pop(home, None)
        if value is not None:
            self.go_home([var])

    def go_home(self, variables: Iterable[Var]) -> None:
        """As if all at once: no home is assigned while another value still needs it."""
        away = [var for var in variables if self.held[var] is not self.homes[var]]
        while away:
            ready = (var for var in away if not self.shared(self.homes[var], var, away))
            var = next(ready, None)
            if var is None:  # they have changed places
                for each in away:
                    self.bind(each, self.held[each])
                continue
            self.code.append(Assign(self.held[var], self.homes[var]))
            self.held[var] = self.homes[var]
            away.remove(var)

    def compute(self, step: Compute, live: Live) -> None:
        """`live` are the variables that are used afterwards."""
        target, operation = step.target, step.operation
        args = tuple(self.held[arg] for arg in step.args)
        match operation:
            case Op.COPY:
                self.held[target] = value = args[0]
                named = target.label and value not in self.homes.values()
                if named and isinstance(value, Local) and not value.label:
                    value.hint, value.label = target.hint, True
            case Op.NONE:
                self.held[target] = Constant(None)
            case Op.TUPLE:
                self.held[target] = Row(args)
            case Op.EMPTY_SPAN:
                self.held[target] = Method("empty_span_at", args)
            case Op.LIST:
                self.held[target] = Listing(())
            case Op.APPEND:
                self.add(target, args)
            case Op.EXTEND:
                self.add(target, spread(args[0]))
            case Op.SPLICE:
                self.splice(target, step.args[0], live)
            case Op.SPLICE_IF_NODE:
                self.add(target, (Spread(Support("spliced", args)),))
            case Op.ENCLOSED:
                self.bind(target, Support("enclosed", args))
            case Op.LABELS:
                self.bind(target, Support("inlined_labels", args))
            case Tag(label):
                self.held[target] = Row((Constant(label), *args))
            case Op.HERE:
                self.here = self.here or self.bind(target, Attribute("index"))
                assert self.here
                self.held[target] = self.here
            case Op.SPAN:
                self.bind(target, Method("span_from", args))
            case Op.LEADING_SPAN:
                self.bind(target, Method("leading_span_from", args))
            case MakeNode():
                self.node(step, operation, live)
            case MakeClass(name):
                built = Build(name, args[:-1], args[-1], source=_source(operation))
                self.bind(target, built, only(Named(name)))
            case Schedule(method):
                self.bind(
                    target if target in live else None, Method(f"agenda.{method}", args)
                )
            case ForgetVerdicts():
                self.bind(None, Method("forget_verdicts"))
            case RunAction():
                self.action(step, operation, live)
            case _:
                assert_never(operation)

    def add(self, target: Var, items: tuple[Expr, ...]) -> None:
        value = self.held[target]
        if isinstance(value, Listing):
            self.held[target] = Listing(value.items + items)
        elif items:
            assert isinstance(value, Local)
            self.code.append(Append(items, value))
            self.least[value] = self.least.get(value, 0) + _singles(items)

    def splice(self, target: Var, node: Var, live: Live) -> None:
        value = self.held[node]
        children = self.made.get(value)
        # A left-recursive list takes over its children, or it would be quadratic.
        may_take = self.held[target] == Listing(()) and self.is_spare(
            value, target, live
        )
        if may_take and value in self.homes.values():
            self.bind(target, Children(value))
        elif may_take and children and self.is_spare(children, target, live):
            self.held[target] = children
        else:
            self.add(target, spread(children or Children(value)))

    def is_spare(self, value: Expr, taker: Var, live: Live) -> bool:
        return isinstance(value, Local) and not self.shared(value, taker, live)

    def has_items(self, items: Expr) -> bool:
        if isinstance(items, Listing):
            return _singles(items.items) > 0
        return self.least.get(items, 0) > 0

    def node(self, step: Compute, make: MakeNode, live: Live) -> None:
        children, *span = (self.held[arg] for arg in step.args)
        labels = span.pop(0) if make.labelled else None
        collapse = make.collapse and self.least.get(children, 0) < 2
        if collapse and isinstance(children, Listing):
            singles = _singles(children.items)
            if len(children.items) == singles == 1:
                self.held[step.target] = children.items[0]
                return
            collapse = singles < min(2, len(children.items))
        if collapse:
            children = self.local(step.args[0], live)
        if make.span_if_childless and children != Listing(()):
            if self.has_items(children):
                span = []
            else:
                children = self.local(step.args[0], live)
                span = [Conditional(children, Constant(None), span[0])]
        args = (Constant(make.name), children, *span)
        node = Build("Node", args, labels=labels, source=_source(make))
        if collapse:
            self.bind(step.target, OnlyChildOr(children, node))
        else:
            self.bind(step.target, node, NODE)
            self.made[self.held[step.target]] = children

    def action(self, step: Compute, run: RunAction, live: Live) -> None:
        action = read_action(run.code.code)
        wanted = live.union(step.args)
        values: dict[str, Expr] = {
            label: self.local(var, wanted)
            for label, var in zip(run.labels, step.args, strict=True)
        }
        if "context" in action.uses:
            values.setdefault("context", Attribute("context"))
        alone = self.defers or action.needs_own_scope(run.labels)
        if alone or action.keeps_its_text(run.labels):
            names, args = tuple(values), tuple(values.values())
            snippet = Snippet(
                (action.code,), names, args, alone, self.defers, step.target.type
            )
        else:
            labelled = zip(run.labels, step.args, strict=True)
            as_text = {label for label, var in labelled if var in self.texts}
            snippet = Snippet(filled_in(action, values, as_text))
        self.bind(step.target if step.target in live else None, snippet)


def _source(make: MakeNode | MakeClass) -> Expr | None:
    return Attribute("source") if make.keeps_source else None


def filled_in(
    action: Action, values: dict[str, Expr], as_text: set[str]
) -> tuple[str | Expr, ...]:
    cuts = []
    for name in values:
        uses = action.uses[name]
        extents = uses.text if name in as_text else uses.plain
        cuts += [(extent, name) for extent in extents]
    parts: list[str | Expr] = []
    done = 0
    for (start, end), name in sorted(cuts):
        parts += [action.code[done:start], values[name]]
        done = end
    return (*parts, action.code[done:])


def spread(items: Expr) -> tuple[Expr, ...]:
    """A list's items, to be listed among others."""
    return items.items if isinstance(items, Listing) else (Spread(items),)


def _singles(items: tuple[Expr, ...]) -> int:
    return sum(not isinstance(item, Spread) for item in items)

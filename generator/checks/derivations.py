"""Every rule is productive, and no cycle or loop can repeat without consuming a token."""

from __future__ import annotations

from collections.abc import Iterator

from ..diagnostics import Diagnostic, Note, error
from ..grammar.model import (
    Assertion,
    Choice,
    End,
    Expr,
    Grammar,
    Guard,
    Repeat,
    RuleRef,
    Sequence,
    children,
    walk,
)
from ..grammar.notation import show
from ..grammar.properties import (
    calls,
    deriving,
    is_nullable,
    leading,
    nullable_rules,
    productive_rules,
    rule_bodies,
)
from ..graphs import cycles, reachable
from .wording import called, listed


def check_derivations(grammar: Grammar) -> Iterator[Diagnostic]:
    return _Derivations(grammar).check()


class _Derivations:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.bodies = rule_bodies(grammar)
        self.order = {name: index for index, name in enumerate(self.bodies)}
        self.nullable_rules = nullable_rules(grammar)
        self.alone = {name: list(self._alone(b)) for name, b in self.bodies.items()}
        self.reported: set[str] = set()

    def check(self) -> Iterator[Diagnostic]:
        yield from self._unproductive()
        if self.grammar.scannerless:
            return  # Its parser never repeats an empty match.
        yield from self._cycles()
        yield from self._recursion_behind_end()
        yield from self._recursion_behind_guard()
        yield from self._nullable_loops()

    def _nullable(self, expr: Expr) -> bool:
        return is_nullable(expr, self.nullable_rules)

    def _rules(self, leaves: list[Expr]) -> list[RuleRef]:
        return [e for e in leaves if isinstance(e, RuleRef) and e.name in self.bodies]

    def _groups(self, edges: dict[str, list[str]]) -> Iterator[list[str]]:
        """The cycles that no earlier finding covers, each in the author's order."""
        for group in cycles(edges, edges.__getitem__):
            if self.reported.isdisjoint(group):
                yield sorted(group, key=self.order.__getitem__)

    def _unproductive(self) -> Iterator[Diagnostic]:
        """Only the rules at fault are named, not those that fail by using them."""
        productive = productive_rules(self.grammar)
        callees = calls(self.grammar)

        def among(names: set[str]) -> dict[str, list[str]]:
            ordered = sorted(names, key=self.order.__getitem__)
            return {n: [c for c in callees[n] if c in names] for n in ordered}

        for group in self._groups(among(self.bodies.keys() - productive)):
            saved = deriving(
                {n: self.bodies[n] for n in group}, RuleRef, lambda _: True
            )
            for stuck in self._groups(among(set(group) - saved)):
                self.reported.update(stuck)
                again = listed(stuck) if len(stuck) == 1 else f"one of {listed(stuck)}"
                yield error(
                    "unproductive-rule",
                    f"rule {called(stuck[0])} matches no input: "
                    f"every alternative needs {again} again",
                    self.grammar.rule[stuck[0]].position,
                    "add an alternative that ends the recursion",
                )

    def _alone(self, expr: Expr) -> Iterator[Expr]:
        """The leaves that can be all that `expr` matches, the rest being empty."""
        parts = children(expr)
        if isinstance(expr, RuleRef | Assertion):
            yield expr
        elif isinstance(expr, Sequence):
            solid = tuple(part for part in parts if not self._nullable(part))
            if len(solid) > 1:
                return
            parts = solid or parts
        elif isinstance(expr, Repeat) and not self._nullable(expr.item):
            parts = (expr.item,)
        for part in parts:
            yield from self._alone(part)

    def _cycles(self) -> Iterator[Diagnostic]:
        refs = {name: self._rules(leaves) for name, leaves in self.alone.items()}
        for group in self._groups({n: [r.name for r in refs[n]] for n in refs}):
            self.reported.update(group)
            members = set(group)
            steps = [next(r for r in refs[n] if r.name in members) for n in group[:5]]
            through = f", through {listed(group[1:])}" if group[1:] else ""
            yield error(
                "cycle",
                f"rule {called(group[0])} can derive just itself{through}, "
                "so its matches have endless trees",
                self.grammar.rule[group[0]].position,
                "remove an alternative on the cycle, or make it consume a token",
                notes=[
                    Note(f"{called(name)} can be just {called(r.name)}", r.position)
                    for name, r in zip(group, steps, strict=False)
                ],
            )

    def _recursion_behind_end(self) -> Iterator[Diagnostic]:
        for ref in self._recursion_behind(End):
            yield error(
                "recursion-behind-eof",
                f"rule {called(ref.name)} is left-recursive behind EOF, "
                "which consumes nothing",
                ref.position,
                "remove the EOF: parse always reads the whole text",
            )

    def _recursion_behind_guard(self) -> Iterator[Diagnostic]:
        for ref in self._recursion_behind(Guard):
            yield error(
                "unsafe-guard",
                f"rule {called(ref.name)} is left-recursive behind a guard, which would "
                "have to run before anyone knows how often the rule recurs",
                ref.position,
                f"move the guard behind {called(ref.name)}, in front of the operator",
            )

    def _recursion_behind(self, kind: type[Assertion]) -> Iterator[RuleRef]:
        """For each cycle, a left-recursive call that such an item can come before."""
        users: dict[str, list[str]] = {name: [] for name in self.bodies}
        for name in self.nullable_rules:
            for ref in self._rules(self.alone[name]):
                users[ref.name].append(name)
        direct = (
            name
            for name in self.nullable_rules
            if any(isinstance(leaf, kind) for leaf in self.alone[name])
        )
        asserting = reachable(direct, users.__getitem__)

        def behind(expr: Expr) -> Iterator[Expr]:
            """The leading leaves that such an item can come before."""
            passed = False
            for part in children(expr):
                yield from leading(part, self._nullable) if passed else behind(part)
                if isinstance(expr, Choice):
                    continue
                if not self._nullable(part):
                    return
                passed = passed or any(
                    isinstance(leaf, kind)
                    or (isinstance(leaf, RuleRef) and leaf.name in asserting)
                    for leaf in self._alone(part)
                )

        corners = {
            name: [ref.name for ref in self._rules(list(leading(body, self._nullable)))]
            for name, body in self.bodies.items()
        }
        for group in self._groups(corners):
            members = set(group)
            hidden = [leaf for name in group for leaf in behind(self.bodies[name])]
            recursive = [ref for ref in self._rules(hidden) if ref.name in members]
            yield from recursive[:1]

    def _nullable_loops(self) -> Iterator[Diagnostic]:
        for name, body in self.bodies.items():
            inside: set[int] = set()
            for expr in walk(body):
                if not isinstance(expr, Repeat) or id(expr) in inside:
                    continue
                if all(map(self._nullable, children(expr))):
                    inside.update(map(id, walk(expr)))
                    item = show(expr.item, plain=True)
                    both = " and its separator" if expr.separator else ""
                    yield error(
                        "nullable-loop",
                        f"rule {called(name)} repeats {item}, but that{both} can match "
                        "without consuming a token, so the loop need never end",
                        expr.position,
                        "make the repeated part consume a token; "
                        "* already allows for none",
                    )

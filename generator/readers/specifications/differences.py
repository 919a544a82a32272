"""`A - B` as a regex, which is possible where both sides are regular."""

from __future__ import annotations

from ...diagnostics import GrammarError, error
from ...grammar.model import (
    Choice,
    Expr,
    Grammar,
    Regex,
    RuleRef,
    TokenRef,
    transform,
    walk,
)
from ...graphs import components
from ...regex.determinising import difference
from ...regex.patterns import EMPTY, NOTHING, Pattern, is_plain
from ...regex.writer import write_plain_regex
from ...scanning.translation import pattern_of
from .definitions import bodies_of, changed, references, uses_of
from .parts import Difference, sequence

_MAX_SIZE = 3_000
_SUPPLY = "%import this file from a native grammar, and %override the rule"


def without_differences(grammar: Grammar) -> Grammar:
    bodies = bodies_of(grammar)
    found = [e for e in walk(*bodies.values()) if isinstance(e, Difference)]
    if not found:
        return grammar
    resolver = _Resolver(bodies)
    resolver.learn([ref.name for expr in found for ref in references(expr)])
    return changed(grammar, resolver.resolved)


class _Resolver:
    def __init__(self, bodies: dict[str, Expr]) -> None:
        self.bodies = bodies
        self.uses = uses_of(bodies)
        self.patterns: dict[str, Pattern] = {}
        self.recursive: dict[str, str] = {}  # a recursive rule that each one uses

    def learn(self, names: list[str]) -> None:
        """Works out the patterns of these rules, and first of all that they use."""
        defined = [name for name in names if name in self.bodies]
        for group in components(defined, self.uses.__getitem__):
            name = group[0]
            causes = [self.recursive[n] for n in self.uses[name] if n in self.recursive]
            if len(group) > 1 or name in self.uses[name]:
                self.recursive.update((member, member) for member in group)
            elif causes:
                self.recursive[name] = causes[0]
            elif pattern := self.pattern(transform(self.bodies[name], self.resolved)):
                self.patterns[name] = pattern

    def pattern(self, expr: Expr) -> Pattern | None:
        def as_token(part: Expr) -> Expr:
            return TokenRef(part.name) if isinstance(part, RuleRef) else part

        pattern = pattern_of(transform(expr, as_token), self.patterns)
        return pattern if pattern and is_plain(pattern) else None

    def resolved(self, expr: Expr) -> Expr:
        if not isinstance(expr, Difference):
            return expr
        for ref in references(expr):
            if cause := self.recursive.get(ref.name):
                message = (
                    f"both sides of A - B must be regular, but {cause} is recursive"
                )
                raise _refusal(
                    message, expr, "write the recursion with * or +", _SUPPLY
                )
        whole, less = self.pattern(expr.items[0]), self.pattern(Choice(expr.items[1:]))
        pattern = difference(whole, less, _MAX_SIZE) if whole and less else None
        if pattern is None:
            message = "this A - B is too complex to turn into a regex"
            raise _refusal(message, expr, _SUPPLY)
        if pattern == NOTHING:
            remedy = "check the order: A - B is the texts of A that aren't texts of B"
            raise _refusal("this A - B matches no text", expr, remedy)
        if pattern == EMPTY:
            return sequence([], expr.position)
        return Regex(write_plain_regex(pattern), position=expr.position)


def _refusal(message: str, expr: Expr, *remedies: str) -> GrammarError:
    return GrammarError([error("bad-difference", message, expr.position, *remedies)])

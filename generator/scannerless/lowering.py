"""From the rules and tokens of a checked grammar to definitions."""

from __future__ import annotations

from collections.abc import Iterable

from ..diagnostics import GrammarError, error
from ..grammar import model
from ..grammar.model import Alias, Alternative, Expr, Grammar
from ..grammar.properties import deriving
from ..graphs import components
from ..regex import patterns
from ..regex.patterns import Pattern
from ..scanning.translation import pattern_of
from .terms import (
    NOTHING,
    Alt,
    Blank,
    Call,
    Char,
    Close,
    Definition,
    Definitions,
    Key,
    Rep,
    Seq,
    Term,
    ToFront,
    alt,
    callees,
    rep,
    rest_of,
    seq,
    walk,
)

MAX_SIZE = 20_000  # of a definition
MAX_UNFOLDED = 500_000
MAX_DEPTH = 150


class Lowering:
    """`definitions` has the rules and tokens, and the non-empty variants that they call."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.bodies: dict[str, tuple[Alternative, ...]] = {
            token.name: (Alternative((token.pattern,)),)
            for token in grammar.tokens
            if token.pattern is not None
        }
        self.bodies |= {rule.name: rule.alternatives for rule in grammar.rules}
        self.nullable = self._nullable_names()
        self.written: Definitions = {}  # Their loops may still repeat an empty match.
        self.reading: set[str] = set()  # those that can match more than nothing
        for group in components(self.bodies, self._uses):
            for name in group:
                self.written[Key(name)] = self._definition(name)
            bodies = (self.written[Key(name)].body for name in group)
            if any(map(self._can_read, bodies)):
                self.reading.update(group)
        self.blanks = self._blanks()
        self.definitions: Definitions = {}
        for name in self.bodies:
            self.define(Key(name))

    def define(self, root: Key) -> None:
        """Adds it, and then the variants that it calls."""
        keys = [root]
        for key in keys:
            if key not in self.definitions:
                written = self.written[Key(key.name)]
                body = self.checked(self._with_solid_loops(written.body), key)
                if key.nonempty:
                    body = self.checked(self.nonempty(body), key)
                self.definitions[key] = Definition(
                    key, body, written.inlined, written.closes
                )
                keys += [callee for callee in callees(body) if callee.nonempty]

    def checked(self, body: Term, key: Key) -> Term:
        if (
            body.size <= MAX_SIZE
            and body.depth <= MAX_DEPTH
            and body.unfolded_size <= MAX_UNFOLDED
        ):
            return body
        grammar = self.grammar
        at = (grammar.rule.get(key.name) or grammar.token[key.name]).position
        message = f"{key.name} grows too large once its counts, empty matches and left "
        message += "recursion are worked out"
        remedies = (
            "move its inner repetitions to rules of their own",
            "write its left recursion as a repetition",
        )
        raise GrammarError([error("too-complex", message, at, *remedies)])

    def nonempty(self, term: Term) -> Term:
        """The term without its empty matches. Nothing that comes before its first
        character can be empty either, but for Blanks.
        """
        match term:
            case Char() | Call(may_be_empty=False):
                return term
            case Call(key) if key.name in self.reading:
                return Call(Key(key.name, nonempty=True))
            case Alt(options):
                return alt(map(self.nonempty, options))
            case Rep(item, least, most):
                first = self.nonempty(item)
                if first is item:
                    return rep(item, max(least, 1), most)
                return seq([first, rest_of(term)])
            case Seq(items):
                ways: list[Term] = []
                before: list[Term] = []
                for index, item in enumerate(items):
                    ways.append(
                        seq([*before, self.nonempty(item), *items[index + 1 :]])
                    )
                    if not item.nullable:
                        break
                    before += self.when_empty(item)
                return alt(ways)
        return NOTHING

    def when_empty(self, term: Term) -> list[Term]:
        """What a nullable term builds when it matches nothing."""
        return _when_empty(term, self.blanks)

    def _with_solid_loops(self, term: Term) -> Term:
        """Only the items that a loop requires may be empty."""
        if term.size > MAX_SIZE:
            return term
        parts = [self._with_solid_loops(part) for part in term.parts]
        if any(part.size > MAX_SIZE for part in parts):
            return Seq(tuple(parts))  # It is refused, so it need only stay large.
        match term:
            case Seq():
                return seq(parts)
            case Alt():
                return alt(parts)
            case Rep(item, least, most) if item.nullable and most not in (1, least):
                more = None if most is None else most - least
                solid = self.nonempty(parts[0])
                return seq([rep(parts[0], least, least), rep(solid, 0, more)])
            case Rep(_, least, most):
                return rep(parts[0], least, most)
        return term

    def _blanks(self) -> dict[str, list[Blank]]:
        """For each nullable rule, the nodes of one empty match of it."""
        found: dict[str, list[Blank]] = {}
        for group in components(self.bodies, self._uses):
            waiting = [name for name in group if name in self.nullable]
            while waiting:
                name = next(
                    n for n in waiting if _is_ready(self.written[Key(n)].body, found)
                )
                waiting.remove(name)
                built: list[Blank] = []
                for part in _when_empty(self.written[Key(name)].closed_body(), found):
                    if isinstance(part, Close):
                        built = [Blank(part.name, tuple(built))]
                    elif isinstance(part, Blank):
                        built.append(part)
                self.checked(seq(built), Key(name))
                found[name] = built
        return found

    def _can_read(self, body: Term) -> bool:
        if any(isinstance(part, Char) for part in walk(body)):
            return True
        return any(key.name in self.reading for key in callees(body))

    def _exprs(self, name: str) -> Iterable[Expr]:
        return (e for a in self.bodies[name] for e in model.walk(*a.items))

    def _uses(self, name: str) -> list[str]:
        refs = model.RuleRef | model.TokenRef
        return [expr.name for expr in self._exprs(name) if isinstance(expr, refs)]

    def _nullable_names(self) -> set[str]:
        def as_rule(expr: Expr) -> Expr:
            if isinstance(expr, model.TokenRef):
                return model.RuleRef(expr.name)
            return expr

        bodies: dict[str, Expr] = {}
        for name, alternatives in self.bodies.items():
            body = model.Choice(tuple(model.Sequence(a.items) for a in alternatives))
            bodies[name] = model.transform(body, as_rule)
        return deriving(bodies, model.RuleRef, lambda e: self._term(e).nullable)

    def _definition(self, name: str) -> Definition:
        rule = self.grammar.rule.get(name)
        inlined = rule is None or rule.splice
        alternatives = self.bodies[name]
        closes = not inlined and any(a.result for a in alternatives)
        options = []
        for alternative in alternatives:
            items = [self._term(item) for item in alternative.items]
            if closes:
                alias = alternative.result
                items.append(Close(alias.name if isinstance(alias, Alias) else name))
            options.append(seq(items))
        return Definition(Key(name), alt(options), inlined, closes)

    def _term(self, expr: Expr) -> Term:
        parts = [self._term(part) for part in model.children(expr)]
        match expr:
            case model.RuleRef(name) | model.TokenRef(name):
                known = self.written.get(Key(name))
                if known and known.inlined and isinstance(known.body, Char):
                    return known.body
                return Call(Key(name), name in self.nullable)
            case model.Sequence():
                return seq(parts)
            case model.Choice():
                return alt(parts)
            case model.Option():
                return rep(parts[0], 0, 1)
            case model.Counted(least=least, most=most):
                return rep(parts[0], least, most)
            case model.Repeat(_, at_least_one, None):
                return rep(parts[0], int(at_least_one), None)
            case model.Repeat(_, at_least_one):
                item, separator = parts
                items = seq([item, rep(seq([separator, item]), 0, None)])
                return items if at_least_one else rep(items, 0, 1)
        pattern = pattern_of(expr, {})
        assert pattern is not None
        return _of_pattern(pattern)


def _of_pattern(pattern: Pattern) -> Term:
    parts = [_of_pattern(part) for part in pattern.parts]
    match pattern:
        case patterns.Chars(chars):
            return Char(chars)
        case patterns.Branches():
            return alt(parts)
        case patterns.Loop(_, least, most):
            return rep(parts[0], least, most)
    return seq(parts)


def _when_empty(term: Term, blanks: dict[str, list[Blank]]) -> list[Term]:
    """It takes the first option whose rules all have their `blanks`."""
    match term:
        case Call(key):
            return [*blanks[key.name]]
        case Alt(options):
            return _when_empty(next(o for o in options if _is_ready(o, blanks)), blanks)
        case Rep(item, least):
            once = _when_empty(item, blanks) if least else []
            # A list that is cut short is still too long to pass `checked`.
            return once * min(least, MAX_SIZE // max(len(once), 1) + 1)
        case Close() | Blank() | ToFront():
            return [term]
    return [made for part in term.parts for made in _when_empty(part, blanks)]


def _is_ready(term: Term, blanks: dict[str, list[Blank]]) -> bool:
    match term:
        case Char():
            return False
        case Call(key, may_be_empty):
            return may_be_empty and key.name in blanks
        case Alt(options):
            return any(_is_ready(option, blanks) for option in options)
        case Rep(least=0):
            return True
    return all(_is_ready(part, blanks) for part in term.parts)

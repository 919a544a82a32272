"""Lark's rules as rules of the model, with templates and `~` ranges written out.

Every terminal in the result is a `TokenRef` to a key of `Terminals.table`.
"""

from __future__ import annotations

import re
from collections import deque
from dataclasses import dataclass, field, replace

from typing_extensions import assert_never

from ...diagnostics import GrammarError, error, raise_errors
from ...grammar.model import (
    Alias,
    Alternative,
    Choice,
    Drop,
    Expr,
    Grammar,
    Placeholder,
    Rule,
    RuleRef,
    TokenRef,
    walk,
)
from ...limits import check_limits
from ...source import Position
from ..lexemes import refusal
from ..naming import fresh
from ..options import ReaderOptions
from . import parser
from .loading import Definitions, LarkFile, Symbol, undefined
from .shapes import EMPTY, any_of, items_of, loop, optional, series
from .syntax import counts
from .terminals import Terminals, written

MAX_COUNT = 1_000  # the largest number after `~` in a rule
MAX_INSTANCES = 1_000
MAX_ADDED = 50_000  # the parts that ranges and templates may add to the rules
_LARK_SPLICES_FROM = 50  # Lark makes spliced rules of a range that counts this far
_NESTED_OPTIONS = 8  # the rest of a range goes to a rule of its own


@dataclass
class Drafts:
    """`rules` has the main file's first. `node_names` is for those whose nodes have
    another name than they do: the instances of templates.
    """

    rules: dict[str, Rule] = field(default_factory=dict)
    priorities: dict[str, int] = field(default_factory=dict)
    node_names: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class _Place:
    """The rule that is being written, and the file that this part of it stands in."""

    name: str
    file: LarkFile
    keeps_tokens: bool
    arguments: dict[str, Expr]


def expand_rules(
    definitions: Definitions, terminals: Terminals, options: ReaderOptions
) -> Drafts:
    drafts = _Expander(definitions.main, terminals, options).run()
    raise_errors(check_limits(Grammar(tuple(drafts.rules.values()))))
    return drafts


def _too_large(message: str, at: Position, remedy: str) -> GrammarError:
    return GrammarError([error("too-large", message, at, remedy)])


class _Expander:
    def __init__(
        self, main: LarkFile, terminals: Terminals, options: ReaderOptions
    ) -> None:
        self.has_placeholders = options.is_on("maybe_placeholders")
        # Earley's choice of tree follows the order in which Lark writes a rule out.
        self.is_earley = options.values.get("parser") == "earley"
        self.keeps_tokens = options.is_on("keep_all_tokens")
        self.main, self.symbols, self.terminals = main, main.symbols, terminals
        self.drafts = Drafts()
        self.taken = set(self.symbols)
        self.instances: dict[tuple[str, tuple[Expr, ...]], str] = {}
        self.pending: deque[tuple[str, Symbol, tuple[Expr, ...]]] = deque()
        self.helpers: list[Rule] = []
        self.added = 0

    def run(self) -> Drafts:
        plain = [
            s for s in self.symbols.values() if not (s.is_terminal or s.parameters)
        ]
        plain.sort(key=lambda symbol: symbol.position.source is not self.main.source)
        self.pending += [(symbol.name, symbol, ()) for symbol in plain]
        while self.pending:
            rule = self._rule(*self.pending.popleft())
            for made in (rule, *self.helpers):
                self.drafts.rules[made.name] = made
            self.helpers.clear()
        return self.drafts

    def _rule(self, name: str, symbol: Symbol, arguments: tuple[Expr, ...]) -> Rule:
        splice = name.startswith("_")
        bound = dict(zip(symbol.parameters, arguments, strict=True))
        keeps_tokens = self.keeps_tokens or "!" in symbol.marks
        alternatives = []
        for body, file in symbol.bodies:
            place = _Place(name, file, keeps_tokens, bound)
            for branch in body.branches:
                alias = None
                if branch.alias:
                    at = file.at(branch.alias)
                    if splice:
                        message = (
                            f"{symbol.spelling} builds no node, so it can't name one"
                        )
                        raise refusal(
                            message, at, "remove the alias, or the underscore"
                        )
                    alias = Alias(file.final(branch.alias.text), position=at)
                expr = self._branch(branch, place)
                if arguments:
                    self._spend(expr, 1, symbol.position)
                at = file.source.at(branch.span[0])
                alternatives.append(Alternative(items_of(expr), alias, position=at))
        if symbol.priority:
            self.drafts.priorities[name] = symbol.priority
        return Rule(
            name,
            tuple(dict.fromkeys(alternatives)),
            collapse="?" in symbol.marks and not splice,
            splice=splice,
            position=symbol.position,
        )

    def _branch(self, branch: parser.Branch, place: _Place) -> Expr:
        at = place.file.source.at(branch.span[0])
        return series([self._item(item, place) for item in branch.items], at)

    def _item(self, item: parser.Item, place: _Place) -> Expr:
        expr = self._atom(item.atom, place)
        at = place.file.source.at(item.span[0])
        least, most = counts(item, place.file.source)
        if most is None:
            return loop(expr, at, bool(least))
        if item.sign:
            return optional(expr, at)
        if most > MAX_COUNT:
            message = f"a range in a rule may count up to {MAX_COUNT:,}"
            raise _too_large(message, at, "use * or +, and count the children")
        if most > 1:
            self._spend(expr, most, at)
        return series([*[expr] * least, self._up_to(most - least, expr, place, at)], at)

    def _up_to(self, most: int, expr: Expr, place: _Place, at: Position) -> Expr:
        """Each option nests in the one before, so one token decides it."""
        rest: Expr = EMPTY
        for count in range(most):
            if count and count % _NESTED_OPTIONS == 0:
                name = fresh(f"_{place.name.lstrip('_')}_up_to_{count}", self.taken)
                body = Alternative((rest,), position=at)
                self.helpers.append(Rule(name, (body,), splice=True, position=at))
                rest = RuleRef(name, position=at)
            rest = optional(series([expr, rest], at), at, lazy=self.is_earley)
        return rest

    def _spend(self, expr: Expr, times: int, at: Position) -> None:
        self.added += times * sum(1 for _ in walk(expr))
        if self.added > MAX_ADDED:
            message = (
                f"ranges and templates add more than {MAX_ADDED:,} parts to the rules"
            )
            raise _too_large(message, at, "use * or + in place of long ranges")

    def _atom(self, atom: parser.Atom, place: _Place) -> Expr:
        at = place.file.source.at(atom.span[0])
        match atom:
            case parser.Group(bracket, body):
                for alias in filter(None, (branch.alias for branch in body.branches)):
                    message = "an alias can't stand inside brackets"
                    remedy = "move it to the end of an alternative of the rule"
                    raise refusal(message, place.file.at(alias), remedy)
                options = [self._branch(b, place) for b in body.branches]
                if self.is_earley and EMPTY in options:
                    index = options.index(EMPTY)
                    later = any_of([o for o in options[index:] if o != EMPTY], at)
                    options[index:] = [optional(later, at, lazy=True)]
                expr = any_of(options, at)
                assert expr
                if bracket.text == "(":
                    return expr
                count = self._width(atom, place) if self.has_placeholders else 0
                if not count:
                    return optional(expr, at)
                self._spend(Placeholder(), count, at)
                absent = series([Placeholder(position=at)] * count, at)
                return Choice((expr, absent), position=at)
            case parser.Text() | parser.Range():
                piece = written(atom, place.file)
                hint = f"{place.name.strip('_').upper()}_TOKEN"
                token = self.terminals.anonymous(piece, at, hint)
                kept = place.keeps_tokens or not piece.string
                return token if kept else Drop(token, position=at)
            case parser.Name():
                expr = self._named(atom, place)
                return (
                    expr.item if place.keeps_tokens and isinstance(expr, Drop) else expr
                )
            case _:
                assert_never(atom)

    def _width(self, atom: parser.Atom, place: _Place) -> int:
        """The most children that it gives, not counting loops and spliced rules."""
        if not isinstance(atom, parser.Group):
            expr = self._atom(atom, place)
            is_spliced = isinstance(expr, RuleRef) and expr.name.startswith("_")
            return 0 if is_spliced or isinstance(expr, Drop) else 1

        def item_width(item: parser.Item) -> int:
            _, most = counts(item, place.file.source)
            if most is None or most >= _LARK_SPLICES_FROM:
                return 0
            return most * self._width(item.atom, place)

        return max(sum(map(item_width, b.items)) for b in atom.body.branches)

    def _named(self, use: parser.Name, place: _Place, passed: bool = False) -> Expr:
        """A template may be `passed` to another without arguments of its own."""
        spelling, at = use.name.text, place.file.at(use.name)
        given = place.arguments.get(spelling)
        name = given.name if isinstance(given, RuleRef) else place.file.final(spelling)
        symbol = self.symbols.get(name)
        if not given and not symbol:
            raise undefined(spelling, at, self.symbols)
        wanted = 0
        if symbol and (not given or isinstance(given, RuleRef)):
            wanted = len(symbol.parameters)
        if len(use.arguments) != wanted and (use.arguments or not passed):
            message = f"{spelling} takes {wanted} arguments, not {len(use.arguments)}"
            message = message.replace(" 1 arguments", " 1 argument")
            remedy = "give one argument for each parameter of the template"
            raise GrammarError([error("bad-template", message, at, remedy)])
        if symbol and use.arguments:
            arguments = tuple(self._argument(a, place) for a in use.arguments)
            return RuleRef(self._instance(symbol, arguments, at), position=at)
        if given:
            return replace(given, position=at)
        if symbol and symbol.is_terminal:
            token = TokenRef(name, position=at)
            return Drop(token, position=at) if spelling.startswith("_") else token
        return RuleRef(name, position=at)

    def _argument(self, atom: parser.Atom, place: _Place) -> Expr:
        if isinstance(atom, parser.Name):
            return self._named(atom, place, passed=True)
        return self._atom(atom, place)

    def _instance(
        self, template: Symbol, arguments: tuple[Expr, ...], at: Position
    ) -> str:
        key = (template.name, arguments)
        if key not in self.instances:
            if len(self.instances) >= MAX_INSTANCES:
                message = f"templates have more than {MAX_INSTANCES:,} instances"
                remedy = "look for a template that calls itself with a larger argument"
                raise _too_large(message, at, remedy)
            words = filter(None, map(self._word, arguments))
            wanted = "_".join([template.name, *words])[:80]
            name = self.instances[key] = fresh(wanted, self.taken)
            self.pending.append((name, template, arguments))
            if not name.startswith("_"):
                self.drafts.node_names[name] = template.spelling
        return self.instances[key]

    def _word(self, argument: Expr) -> str:
        """What an argument adds to the name of an instance."""
        ref = argument.item if isinstance(argument, Drop) else argument
        assert isinstance(ref, RuleRef | TokenRef)
        text = ref.name
        if (terminal := self.terminals.table.get(text)) and terminal.hint:
            string = terminal.piece and terminal.piece.string
            text = string.text if string else ""
        return re.sub(r"[^a-z0-9_]", "", text.lower()).strip("_")

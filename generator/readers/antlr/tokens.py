"""Lexer rules as token definitions, in ANTLR's order.

In ANTLR a name can stand for three things that the model keeps apart: a kind of token, a
pattern for other rules to use, and alternatives that each have commands of their own. The
kind keeps the name, and the others get one made from it where they differ.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from ...diagnostics import Diagnostic, GrammarError, Note, error
from ...grammar.model import (
    MAIN_MODE,
    Expr,
    ModeChange,
    Regex,
    TokenDef,
    TokenRef,
    transform,
    walk,
)
from ...graphs import reachable
from ...source import Position
from ..naming import fresh
from . import parser as g4
from .characters import literal_text
from .commands import Effect, effect_of
from .files import DEFAULT_MODE, Definition, Whole, setting
from .non_greedy import as_in_antlr
from .patterns import Patterns, elements, only_atom, spelled_out

_Rule = Definition[g4.LexerRule]


@dataclass(frozen=True)
class Lexer:
    """`kinds` are the tokens that the parser can be handed. `aliases` gives the token for
    each text that a lexer rule consists of, which a parser rule may write in its place.
    `modes` gives the model's name for each mode, and `hidden` has the tokens of channels.
    `written` has the pattern of each token and fragment before any was rewritten.
    """

    tokens: tuple[TokenDef, ...]
    skip: tuple[TokenRef, ...]
    kinds: tuple[str, ...]
    aliases: dict[str, str]
    ignore_case: bool
    modes: dict[str, str]
    hidden: dict[str, Effect]
    written: dict[str, Expr]


def read_tokens(whole: Whole, found: list[Diagnostic]) -> Lexer:
    """Adds its findings to `found`."""
    return _Tokens(whole, found).read()


def _ignores_case(option: g4.Setting | None, default: bool) -> bool:
    return option.value.text == "true" if option else default


class _Tokens:
    def __init__(self, whole: Whole, found: list[Diagnostic]) -> None:
        self.whole, self.found = whole, found
        self.ignore_case = _ignores_case(whole.lexer.option("caseInsensitive"), False)
        self.rules = dict(self._distinct())
        self.modes = self._modes()
        self.runs = {name: self._runs(rule) for name, rule in self.rules.items()}
        self.emitted = {
            effect.emits.name: effect.emits.position
            for runs in self.runs.values()
            for effect, _ in runs
            if effect.emits
        }
        self.wanted = dict(self._wanted())
        self.taken = {"EOF", *self.rules, *whole.declared, *self.emitted, *self.wanted}
        self.names = {name: self._pattern_name(name) for name in self.rules}
        self.tokens: list[TokenDef] = []
        self.skip: list[TokenRef] = []
        self.aliases: dict[str, str] = {}
        self.hidden: dict[str, Effect] = {}

    def read(self) -> Lexer:
        for name, definition in self.rules.items():
            try:
                self._define(name, definition)
            except GrammarError as fault:
                self.found += fault.diagnostics
                self.whole.declared.setdefault(name, fault.diagnostics[0].position)
        if "EOF" in self.emitted:
            self._end_early(self.emitted.pop("EOF"))
        written = {t.name: t.pattern for t in self.tokens if t.pattern}
        self._order_non_greedy_rules(written)
        tokens = self._in_use()
        defined = {token.name for token in tokens}
        for name, at in (self.whole.declared | self.emitted).items():
            if name not in defined and (name in self.emitted or name in self.wanted):
                tokens.append(TokenDef(name, None, True, position=at))
        skipped = {ref.name for ref in self.skip}
        kinds = dict.fromkeys(
            token.emitted_kind
            for token in tokens
            if token.declared and token.pattern
            if not token.more and token.name not in skipped
        )
        return Lexer(
            tuple(tokens),
            tuple(self.skip),
            tuple(kinds),
            self.aliases,
            self.ignore_case,
            {name: mode for name, mode in self.modes.items() if not name.isdigit()},
            self.hidden,
            written,
        )

    def _distinct(self) -> Iterator[tuple[str, _Rule]]:
        places: dict[str, Position] = {"EOF": self.whole.lexer.source.at(0)}
        for definition in self.whole.lexer_rules:
            name = definition.rule.name.text
            at = definition.file.at(definition.rule.name)
            if name not in places:
                places[name] = at
                yield name, definition
                continue
            first = Note("the first definition is here", places[name])
            self.found.append(
                error(
                    "duplicate-token",
                    f"token {name} is already defined",
                    at,
                    "rename it",
                    notes=[] if name == "EOF" else [first],
                )
            )

    def _modes(self) -> dict[str, str]:
        """By name and by number."""
        names = dict.fromkeys([DEFAULT_MODE, *(r.mode for r in self.rules.values())])
        taken = {MAIN_MODE}
        modes = {n: MAIN_MODE if n == DEFAULT_MODE else fresh(n, taken) for n in names}
        return modes | {str(n): mode for n, mode in enumerate(modes.values())}

    def _runs(self, definition: _Rule) -> list[tuple[Effect, list[g4.Branch]]]:
        """Neighbouring alternatives with one effect. A fragment has none."""
        rule = definition.rule

        def effect(branch: g4.Branch) -> Effect:
            return effect_of(
                branch.commands, rule.name.text, definition.file, self.modes
            )

        try:
            branches = [] if rule.fragment else rule.alternatives
            return [(key, list(run)) for key, run in groupby(branches, effect)]
        except GrammarError as fault:
            self.found += fault.diagnostics
            return [(Effect(), rule.alternatives)]

    def _wanted(self) -> Iterator[tuple[str, None]]:
        """The names that parser rules use."""
        pending: list[object] = [d.rule for d in self.whole.parser_rules]
        while pending:
            match pending.pop():
                case g4.Reference(name):
                    yield name.text, None
                case g4.Negation(atom):
                    pending.append(atom)
                case g4.ParserRule(alternatives=branches) | g4.Group(
                    alternatives=branches
                ):
                    pending += [e.atom for b in branches for e in elements(b)]

    def _pattern_name(self, name: str) -> str:
        runs = self.runs[name]
        if len(runs) == 1:
            withheld = runs[0][0].hidden or runs[0][0].more
            keeps = not (withheld and name in self.emitted)
        else:
            keeps = not (runs or name in self.emitted or name in self.wanted)
        return name if keeps else fresh(f"{name}_TEXT", self.taken)

    def _define(self, name: str, definition: _Rule) -> None:
        rule, file, runs = definition.rule, definition.file, self.runs[name]
        own = setting("caseInsensitive", rule.settings)
        patterns = Patterns(file, _ignores_case(own, self.ignore_case), self.names)
        at = file.at(rule.name)
        whole = patterns.choice(rule.alternatives)
        if len(runs) == 1:
            token = TokenDef(self.names[name], whole, position=at)
            self._add(token, runs[0][0], definition)
            atom = only_atom(rule.alternatives)
            if isinstance(atom, g4.Quoted):
                self.aliases.setdefault(literal_text(atom.text.text, at), name)
            return
        self.tokens.append(TokenDef(self.names[name], whole, position=at))
        plain = [e for e, _ in runs if not (e.hidden or e.more or e.emits)]
        if runs and not plain and name in self.wanted:
            self.whole.declared.setdefault(name, at)
        for effect, branches in runs:
            own_name = name
            if not plain or effect is not plain[0]:
                own_name = fresh(f"{name}_PART", self.taken)
                if effect in plain:
                    effect = replace(effect, emits=TokenRef(name, position=at))
            pattern = patterns.choice(branches)
            token = TokenDef(own_name, pattern, position=pattern.position)
            self._add(token, effect, definition)

    def _add(self, token: TokenDef, effect: Effect, definition: _Rule) -> None:
        self.tokens.append(
            replace(
                token,
                declared=True,
                modes=(self.modes[definition.mode],),
                mode_changes=effect.changes,
                emits=effect.emits,
                more=effect.more,
            )
        )
        if effect.hidden:
            self.skip.append(TokenRef(token.name, position=token.position))
        if effect.channel:
            self.hidden[token.name] = effect

    def _end_early(self, at: Position) -> None:
        """`type(EOF)` leads into a mode that skips the rest of the text."""
        mode = fresh("end", set(self.modes.values()))
        changes = (ModeChange("switch", mode, position=at),)
        for index, token in enumerate(self.tokens):
            if token.emits == TokenRef("EOF"):
                self.tokens[index] = replace(token, emits=None, mode_changes=changes)
                self.skip.append(TokenRef(token.name, position=at))
        name, rest = fresh("REST", self.taken), Regex(".+", "s", position=at)
        self.tokens.append(TokenDef(name, rest, True, modes=(mode,), position=at))
        self.skip.append(TokenRef(name, position=at))

    def _order_non_greedy_rules(self, patterns: dict[str, Expr]) -> None:
        """A rule that gets another pattern keeps its own for use inside other rules."""
        fragments: dict[str, TokenDef] = {}
        for index, token in enumerate(self.tokens):
            if token.declared and (other := as_in_antlr(token, patterns, self.found)):
                name = fresh(f"{token.name}_TEXT", self.taken)
                fragments[token.name] = TokenDef(
                    name, token.pattern, position=token.position
                )
                self.tokens[index] = replace(token, pattern=other)
        if not fragments:
            return

        def as_fragment(expr: Expr) -> Expr:
            if isinstance(expr, TokenRef) and expr.name in fragments:
                return replace(expr, name=fragments[expr.name].name)
            return expr

        self.tokens = [
            replace(token, pattern=transform(token.pattern, as_fragment))
            for token in (*self.tokens, *fragments.values())
            if token.pattern
        ]

    def _in_use(self) -> list[TokenDef]:
        """Without unused fragments, which the model would take for tokens."""
        patterns = {t.name: t.pattern for t in self.tokens if t.pattern}
        tokens = []
        for token in self.tokens:
            if token.declared and (pattern := token.pattern):
                token = replace(token, pattern=spelled_out(pattern, patterns))
            tokens.append(token)
        uses = {
            t.name: [e.name for e in walk(t.pattern) if isinstance(e, TokenRef)]
            for t in tokens
            if t.pattern
        }
        roots = [token.name for token in tokens if token.declared]
        used = reachable(roots, lambda name: uses.get(name, ()))
        return [token for token in tokens if token.name in used]

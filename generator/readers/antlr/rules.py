"""Parser rules as rules of the model, which build ANTLR's trees.

Rules that this adds start with `_`, as no ANTLR rule can, and don't show in trees.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from ...diagnostics import Diagnostic, GrammarError, error, warning
from ...grammar.model import (
    Alternative,
    Choice,
    End,
    Expr,
    Grammar,
    Label,
    Literal,
    Option,
    Regex,
    Rule,
    RuleRef,
    Sequence,
    TokenDef,
    TokenRef,
    walk,
    walk_rule,
)
from ...grammar.properties import calls, productive_rules
from ...source import Position
from ..naming import fresh
from . import characters
from . import parser as g4
from .files import File, Whole
from .labels import with_sound_labels
from .patterns import either, elements, only_atom, series, with_suffix
from .tokens import Lexer

# A set of more tokens than this gets a rule of its own.
_INLINE_TOKENS = 6


class ParserRules(NamedTuple):
    """`implicit` tokens are named only by parser rules, and so are `literals`, which are
    listed by their spelling.
    """

    rules: tuple[Rule, ...]
    implicit: list[TokenDef]
    literals: dict[str, Literal | Regex]


def read_rules(whole: Whole, lexer: Lexer, found: list[Diagnostic]) -> ParserRules:
    """Adds its findings to `found`."""
    reader = _Rules(whole, lexer, found)
    # What a wildcard matches is known only once every literal has been met.
    rules = reader.read()
    if reader.has_sets:
        rules = reader.read()
    return ParserRules(rules, list(reader.implicit.values()), reader.literals)


def default_start(rules: tuple[Rule, ...]) -> tuple[RuleRef, ...]:
    """The first rule; or if another calls it, the first uncalled one that has `EOF`."""
    callees = calls(Grammar(rules))
    called = {c for name in callees for c in callees[name] if c != name}
    candidates = rules[:1]
    if rules and rules[0].name in called:
        tops = (rule for rule in rules if rule.name not in called)
        candidates = (*(r for r in tops if End() in walk_rule(r)), *candidates)
    return tuple(RuleRef(r.name, position=r.position) for r in candidates[:1])


def without_dead_ends(grammar: Grammar, found: list[Diagnostic]) -> Grammar:
    """ANTLR takes a rule whose recursion never ends. It becomes a token that never comes."""
    productive = productive_rules(grammar)
    dead = [rule for rule in grammar.rules if rule.name not in productive]
    if not dead or grammar.starts[0].name not in productive:
        return grammar
    at = dead[0].position
    never = TokenDef(fresh("NEVER", set(grammar.token)), None, True, position=at)
    body = (Alternative((TokenRef(never.name, position=at),), position=at),)
    message = (
        f"rule '{dead[0].name}' matches no input: it needs a recursion that never ends"
    )
    remedy = "add an alternative that ends the recursion"
    found.append(warning("unproductive-rule", message, at, remedy))
    rules = tuple(
        rule if rule.name in productive else replace(rule, alternatives=body)
        for rule in grammar.rules
    )
    return replace(grammar, rules=rules, tokens=(*grammar.tokens, never))


class _Rules:
    def __init__(self, whole: Whole, lexer: Lexer, found: list[Diagnostic]) -> None:
        self.whole, self.lexer, self.found = whole, lexer, found
        self.file: File = whole.parser
        self.tokens = {token.name: token for token in lexer.tokens}
        self.implicit: dict[str, TokenDef] = {}
        self.literals: dict[str, Literal | Regex] = {}
        self.helpers: dict[tuple[Expr, ...], Rule] = {}
        self.has_sets = False
        # The model gives a literal in a rule to the first token that is just that literal.
        self.owners = {
            token.pattern: token.name
            for token in reversed(lexer.tokens)
            if token.declared and isinstance(token.pattern, Literal)
            if not (token.emits or token.more)
        }

    def read(self) -> tuple[Rule, ...]:
        rules = []
        self.helpers.clear()
        for definition in self.whole.parser_rules:
            self.file = definition.file
            try:
                rules.append(self._rule(definition.rule))
            except GrammarError as fault:
                self.found += fault.diagnostics
        labelled = {
            part.name
            for rule in rules
            for label in walk_rule(rule)
            if isinstance(label, Label)
            for part in walk(label)
            if isinstance(part, RuleRef)
        }
        for helper in self.helpers.values():
            if helper.name in labelled:
                # A label stops a rule from being spliced, but not from collapsing.
                helper = replace(helper, splice=False, collapse=True)
            rules.append(helper)
        return tuple(rules)

    def _rule(self, rule: g4.ParserRule) -> Rule:
        name = rule.name.text

        def is_itself(ends: list[g4.Element]) -> bool:
            match ends:
                case [g4.Element(atom=g4.Reference(callee), suffix=None)]:
                    return callee.text == name
            return False

        is_table = any(is_itself(elements(b)[:1]) for b in rule.alternatives)
        # ANTLR tries all binary operators before any suffix, whatever their levels.
        operators = [elements(b) for b in rule.alternatives]
        binary = [is_itself(parts[-1:]) for parts in operators if is_itself(parts[:1])]
        suffixes_wait = binary != sorted(binary, reverse=True)
        alternatives = []
        for branch in rule.alternatives:
            parts = elements(branch)
            items = tuple(map(self._element, parts))
            label = branch.label.text if branch.label else None
            alternative = Alternative(items, label=label, position=self.file.at(branch))
            if is_table and is_itself(parts[:1]) and parts[1:]:
                right = is_itself(parts[-1:]) and any(
                    f.name.text == "assoc" and f.value and f.value.text == "right"
                    for f in branch.flags or ()
                )
                alternative = replace(
                    alternative,
                    associativity="right" if right else "left",
                    late=suffixes_wait and not is_itself(parts[-1:]),
                )
            if is_table and items and not is_itself(parts[-1:]):
                last = self._at_any_level(items[-1], name)
                alternative = replace(alternative, items=(*items[:-1], last))
            alternatives.append(with_sound_labels(alternative))
        return Rule(name, tuple(alternatives), position=self.file.at(rule.name))

    def _at_any_level(self, last: Expr, rule: str) -> Expr:
        """To ANTLR, a rule's use of itself in brackets, as in `e ('=' e)`, is no operand."""
        match last:
            case Sequence((*items, item)):
                return replace(last, items=(*items, self._at_any_level(item, rule)))
            case Choice(options):
                return replace(
                    last, options=tuple(self._at_any_level(o, rule) for o in options)
                )
            case Option(item) | Label(_, item):
                return replace(last, item=self._at_any_level(item, rule))
            case RuleRef(name) if name == rule:
                return self._helper(f"_any_{rule}", [last], last.position)
        return last

    def _element(self, element: g4.Element) -> Expr:
        at, item = self.file.at(element), self._atom(element.atom)
        if element.label and element.sign:
            append = element.sign.text == "+="
            item = Label(element.label.text, item, append, position=at)
        return with_suffix(item, element.suffix, at)

    def _atom(self, atom: g4.Atom | g4.LexerAtom) -> Expr:
        at = self.file.at(atom)
        match atom:
            case g4.Reference(name) if name.kind == "RULE_NAME":
                return RuleRef(name.text, position=at)
            case g4.Reference(name):
                return self._token(name.text, at)
            case g4.Quoted(text):
                return self._literal(text.text, at)
            case g4.Group(alternatives=branches):
                options = [
                    series(list(map(self._element, elements(b))), self.file.at(b))
                    for b in branches
                ]
                return either(options, at)
            case g4.Negation(inner):
                return self._all_but(self._members(inner), at)
        return self._all_but([], at)

    def _token(self, name: str, at: Position) -> Expr:
        if name == "EOF":
            return End(position=at)
        if name not in self.tokens and name not in self.implicit:
            self.implicit[name] = TokenDef(name, None, True, position=at)
            message = f"no lexer rule makes the token {name}, so it never comes"
            remedy = f"define it without `fragment`, or declare it: tokens {{ {name} }}"
            self.found.append(warning("implicit-token", message, at, remedy))
        return TokenRef(name, position=at)

    def _literal(self, quoted: str, at: Position) -> Expr:
        text = characters.literal_text(quoted, at)
        literal = characters.literal(text, self.lexer.ignore_case, at)
        if name := self.lexer.aliases.get(text):
            is_same = isinstance(literal, Literal) and self.owners.get(literal) == name
            return literal if is_same else self._token(name, at)
        if self.whole.parser.kind == "parser" and self.whole.lexer.kind == "lexer":
            message = f"no rule of the lexer grammar is just {quoted}"
            remedy = f"add one, as in NAME: {quoted};"
            raise GrammarError([error("undefined-name", message, at, remedy)])
        self.literals.setdefault(quoted, literal)
        return literal

    def _members(self, atom: g4.Atom | g4.LexerAtom) -> list[Expr]:
        match atom:
            case g4.Quoted() | g4.Reference(g4.Token("TOKEN_NAME")):
                return [self._atom(atom)]
            case g4.Group(alternatives=branches):
                atoms = [only for b in branches if (only := only_atom([b]))]
                if len(atoms) == len(branches):
                    return [member for a in atoms for member in self._members(a)]
        remedy = "write ~TOKEN or ~(ONE | 'other')"
        message = "in a parser rule, ~ takes only tokens"
        raise GrammarError([error("bad-set", message, self.file.at(atom), remedy)])

    def _all_but(self, members: list[Expr], at: Position) -> Expr:
        self.has_sets = True

        def kind(terminal: Expr) -> Expr:
            owner = isinstance(terminal, Literal) and self.owners.get(terminal)
            return TokenRef(owner) if owner else terminal

        excluded = dict.fromkeys(map(kind, members))
        every = dict.fromkeys(
            [*map(kind, self.literals.values()), *map(TokenRef, self.lexer.kinds)]
        )
        options = [replace(t, position=at) for t in every if t not in excluded]
        if not options:
            options = [TokenRef("_NOTHING", position=at)]
            self.implicit["_NOTHING"] = TokenDef("_NOTHING", None, True, position=at)
        if len(options) <= _INLINE_TOKENS:
            return either(options, at)
        names = [member.name for member in excluded if isinstance(member, TokenRef)]
        name = "_".join(["_not", *names[:3]]).lower() if names else "_other_token"
        return self._helper(name if members else "_any_token", options, at)

    def _helper(self, name: str, options: list[Expr], at: Position) -> RuleRef:
        key = tuple(options)
        if key not in self.helpers:
            name = fresh(name, {rule.name for rule in self.helpers.values()})
            body = (Alternative((either(options, at),), position=at),)
            self.helpers[key] = Rule(name, body, splice=True, position=at)
        return RuleRef(self.helpers[key].name, position=at)

"""A grammar in the making, with what native and textbook notation share: `%` directives,
token definitions, and the collecting of syntax errors."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches

from ..diagnostics import Diagnostic, GrammarError, error, raise_errors
from ..grammar.model import (
    Amendment,
    Caseless,
    Description,
    Expr,
    Grammar,
    Indentation,
    Literal,
    ModeChange,
    Python,
    Regex,
    Rule,
    RuleRef,
    Scope,
    Terminal,
    TokenDef,
    TokenRef,
)
from ..limits import MAX_SYNTAX_ERRORS
from ..source import Source
from .expressions import NAMES, Expressions
from .lexemes import Cursor, Lexeme, refusal

RULE_ANNOTATIONS = ("%left", "%right", "%nonassoc", "%same", "%late")
TOKEN_ANNOTATIONS = ("%in", "%push", "%switch", "%pop", "%priority", "%as", "%more")
# Each directive, with the example that messages show.
DIRECTIVES = {
    "%import": '%import "base.descant"',
    "%extend": '%extend value: "undefined"',
    "%override": "%override NAME: /[a-z-]+/",
    "%start": "%start program",
    "%skip": r"%skip /\s+/ COMMENT",
    "%comments": "%comments COMMENT",
    "%drop": '%drop "(" ")"',
    "%inline": "%inline items",
    "%soft": '%soft "match"',
    "%caseless": '%caseless "select" "from"',
    "%token": "%token StringLiteral",
    "%indent": '%indent NEWLINE INDENT DEDENT "(" ")"',
    "%describe": '%describe expr "an expression"',
    "%greedy": "%greedy statement",
    "%backtrack": "%backtrack statement",
    "%contextual": "%contextual",
    "%partial_words": "%partial_words",
    "%raw_indent": "%raw_indent",
    "%dynamic": '%dynamic ">"',
    "%ambiguous": "%ambiguous",
    "%scannerless": "%scannerless",
    "%recover": "%recover",
    "%prefix": "%prefix",
    "%visitor": "%visitor",
    "%lossless": "%lossless",
    "%context": "%context Scopes",
    "%filter": "%filter insert_semicolons",
    "%python": "%python { import math }",
}
_SYMBOLS = (*NAMES, "literal", "regex")


class Draft:
    """`resolve` says what a name stands for."""

    def __init__(self, source: Source, resolve: Callable[[Lexeme], Expr]) -> None:
        self.source = source
        self.resolve = resolve
        self.problems: list[Diagnostic] = []
        self.rules: list[Rule] = []
        self.tokens: list[TokenDef] = []
        self.starts: list[RuleRef] = []
        self.inline: list[RuleRef] = []
        self.caseless: list[Caseless] = []
        self.imports = False
        self.terminals: dict[str, list[Terminal]] = {
            name: [] for name in ("%skip", "%comments", "%drop", "%soft", "%dynamic")
        }
        self.scopes: dict[str, list[Scope]] = {"%greedy": [], "%backtrack": []}
        self.switches: set[str] = set()
        self.declared: list[TokenRef] = []
        self.python: list[Python] = []
        self.descriptions: list[Description] = []
        self.indentation: Indentation | None = None
        self.context: Python | None = None
        self.filter: Python | None = None

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Notes a syntax error, so that reading can go on with the next definition."""
        try:
            yield
        except GrammarError as problem:
            self.problems += problem.diagnostics
            if len(self.problems) >= MAX_SYNTAX_ERRORS:
                last = error(
                    "too-many-errors",
                    f"reading stopped here, after {MAX_SYNTAX_ERRORS} errors",
                    self.problems[-1].position,
                    "check that the file is a grammar, and that --format fits it",
                )
                raise GrammarError([*self.problems, last]) from None

    def finish(self) -> Grammar:
        raise_errors(self.problems)
        first = [RuleRef(rule.name, position=rule.position) for rule in self.rules[:1]]
        if self.imports:
            first = []  # The default depends on the other files.
        return Grammar(
            rules=tuple(self.rules),
            tokens=self._all_tokens(),
            starts=tuple(dict.fromkeys(self.starts or first)),
            skip=tuple(self.terminals["%skip"]),
            python=tuple(self.python),
            greedy=tuple(self.scopes["%greedy"]),
            backtrack=tuple(self.scopes["%backtrack"]),
            contextual="%contextual" in self.switches,
            partial_words="%partial_words" in self.switches,
            raw_indent="%raw_indent" in self.switches,
            all_dynamic="%dynamic" in self.switches,
            dynamic_tokens=tuple(self.terminals["%dynamic"]),
            ambiguous="%ambiguous" in self.switches,
            scannerless="%scannerless" in self.switches,
            inline=tuple(self.inline),
            caseless=tuple(self.caseless),
            soft=tuple(self.terminals["%soft"]),
            recover="%recover" in self.switches,
            prefix="%prefix" in self.switches,
            lossless="%lossless" in self.switches,
            visitor="%visitor" in self.switches,
            context=self.context,
            filter=self.filter,
            indentation=self.indentation,
            drop=tuple(self.terminals["%drop"]),
            comments=tuple(self.terminals["%comments"]),
            descriptions=tuple(self.descriptions),
            position=self.source.at(0),
        )

    def _all_tokens(self) -> tuple[TokenDef, ...]:
        """With those that are only declared, in the order of the text."""
        refs = list(self.declared)
        if layout := self.indentation:
            refs += [layout.indent, layout.dedent]
        tokens, defined = list(self.tokens), {token.name for token in self.tokens}
        for ref in refs:
            if ref.name not in defined:
                defined.add(ref.name)
                tokens.append(TokenDef(ref.name, None, position=ref.position))
        declared = {ref.name for ref in self.declared}
        tokens.sort(key=lambda token: token.position.offset)
        return tuple(replace(t, declared=t.name in declared) for t in tokens)

    def directive(self, cursor: Cursor) -> None:
        """Reads a whole definition that starts with `%`."""
        head = cursor.take()
        name, at = head.kind, head.position
        if name not in DIRECTIVES:
            raise misplaced_directive(head)
        usage = f"write it as in: {DIRECTIVES[name]}"
        if name == "%dynamic" and cursor.at("end"):
            self.switches.add(name)
        elif name in self.terminals:
            self.terminals[name].append(self._terminal(cursor, usage))
            while cursor.at(*_SYMBOLS):
                self.terminals[name].append(self._terminal(cursor, usage))
        elif name in self.scopes:
            rules = map(self._rule_ref, _names(cursor))
            self.scopes[name].append(Scope(tuple(rules), position=at))
        elif name in ("%start", "%inline"):
            names = [cursor.expect(NAMES, "a rule's name", usage), *_names(cursor)]
            refs = self.starts if name == "%start" else self.inline
            refs += map(self._rule_ref, names)
        elif name == "%caseless":
            self._caseless(cursor, head)
        elif name == "%import":
            cursor.expect(("literal",), "a file's path in quotes", usage)
            self.imports = True
        elif name == "%token":
            self.declared.append(_token_ref(cursor, usage))
            while cursor.at(*NAMES):
                self.declared.append(_token_ref(cursor, usage))
        elif name == "%python":
            block = cursor.expect(("python",), "'{'", usage).value
            assert isinstance(block, Python)
            self.python.append(block)
        elif name == "%indent":
            self._indent(cursor, head, usage)
        elif name == "%context":
            self._context(cursor, head, usage)
        elif name == "%filter":
            self._filter(cursor, head, usage)
        elif name == "%describe":
            self._describe(cursor, head, usage)
        else:
            self.switches.add(name)
        cursor.expect(("end",), f"the end of {name}", usage)

    def _rule_ref(self, name: Lexeme) -> RuleRef:
        found = self.resolve(name)
        # The checks explain a name that is no rule's.
        unknown = RuleRef(name.text, position=name.position)
        return found if isinstance(found, RuleRef) else unknown

    def _terminal(self, cursor: Cursor, usage: str) -> Terminal:
        lexeme = cursor.expect(_SYMBOLS, "a token", usage)
        if isinstance(lexeme.value, Literal | Regex):
            return lexeme.value
        found = self.resolve(lexeme)
        # The checks explain a name that is no token's.
        unknown = TokenRef(lexeme.text, position=lexeme.position)
        return found if isinstance(found, Terminal) else unknown

    def _caseless(self, cursor: Cursor, head: Lexeme) -> None:
        excepts = cursor.at("end", "name") and cursor.next.text in ("", "except")
        if excepts:
            cursor.take()
        literals = []
        while lexeme := cursor.accept("literal"):
            assert isinstance(lexeme.value, Literal)
            literals.append(lexeme.value)
        self.caseless.append(Caseless(tuple(literals), excepts, position=head.position))

    def _indent(self, cursor: Cursor, head: Lexeme, usage: str) -> None:
        if self.indentation:
            raise refusal("%indent is given twice", head.position, "remove one of them")
        newline, indent, dedent = (_token_ref(cursor, usage) for _ in range(3))
        brackets = []
        while cursor.at(*_SYMBOLS):
            opening = self._terminal(cursor, usage)
            closing = self._terminal(cursor, f"give the brackets in pairs; {usage}")
            brackets.append((opening, closing))
        self.indentation = Indentation(
            newline, indent, dedent, tuple(brackets), position=head.position
        )

    def _context(self, cursor: Cursor, head: Lexeme, usage: str) -> None:
        if self.context:
            raise refusal(
                "%context is given twice", head.position, "remove one of them"
            )
        name = cursor.expect(("name",), "the name of a class or a function", usage)
        self.context = Python(name.text, position=name.position)

    def _filter(self, cursor: Cursor, head: Lexeme, usage: str) -> None:
        if self.filter:
            remedy = "name one function, and let it call the others"
            raise refusal("%filter is given twice", head.position, remedy)
        name = cursor.expect(("name",), "a function's name", usage)
        self.filter = Python(name.text, position=name.position)

    def _describe(self, cursor: Cursor, head: Lexeme, usage: str) -> None:
        named = self.resolve(cursor.next) if cursor.at(*NAMES) else None
        symbol: Terminal | RuleRef
        if isinstance(named, RuleRef):
            symbol = named
            cursor.take()
        else:
            symbol = self._terminal(cursor, usage)
        text = cursor.expect(("literal",), "a description in quotes", usage).value
        assert isinstance(text, Literal)
        self.descriptions.append(Description(symbol, text.text, position=head.position))

    def token(
        self, cursor: Cursor, head: Lexeme, amends: Amendment | None = None
    ) -> None:
        """Reads a token's pattern and annotations, and stops at whatever follows them."""
        _refuse_eof(head)
        if cursor.at("end"):
            raise cursor.unexpected(
                "a pattern",
                f"give it a regex or a literal, or declare it with: %token {head.text}",
            )
        pattern = Expressions(cursor, self.resolve).choice()
        token = TokenDef(head.text, pattern, amends=amends, position=head.position)
        seen = set()
        while annotation := cursor.accept(*TOKEN_ANNOTATIONS):
            if amends == "extend":
                message = (
                    f"%extend adds only patterns, so it can't have {annotation.kind}"
                )
                raise refusal(
                    message, annotation.position, "remove it, or use %override"
                )
            if annotation.kind in seen and annotation.kind not in (
                "%push",
                "%switch",
                "%pop",
            ):
                message = f"{annotation.kind} is given twice"
                raise refusal(message, annotation.position, "remove one of them")
            seen.add(annotation.kind)
            token = _annotated(token, annotation, cursor)
        self.tokens.append(token)


def declared_names(definition: list[Lexeme]) -> list[Lexeme]:
    """The names that a definition makes tokens, if it is `%token` or `%indent`."""
    head, *rest = definition
    if head.kind == "%token":
        return rest
    return rest[:3] if head.kind == "%indent" else []


def misplaced_directive(lexeme: Lexeme) -> GrammarError:
    name, at = lexeme.text, lexeme.position
    if name in DIRECTIVES:
        remedy = "put it on a line of its own, starting in column 1"
    elif name in RULE_ANNOTATIONS:
        remedy = f'put it after an alternative of a rule: e: e "+" e {name}'
    elif name == "%none":
        remedy = 'put it among the items of a rule: field: NAME (":" NAME | %none)'
    elif name in TOKEN_ANNOTATIONS:
        remedy = "put it after the pattern of a token"
    else:
        known = [*DIRECTIVES, *RULE_ANNOTATIONS, *TOKEN_ANNOTATIONS]
        close = (
            ["%skip"] if name == "%ignore" else get_close_matches(name[:40], known, 1)
        )
        remedy = (
            f"did you mean {close[0]}?" if close else f"use {', '.join(DIRECTIVES)}"
        )
        message = f"there is no directive {name}"
        return GrammarError([error("unknown-directive", message, at, remedy)])
    return refusal(f"{name} can't stand here", at, remedy)


def _annotated(token: TokenDef, annotation: Lexeme, cursor: Cursor) -> TokenDef:
    def mode() -> str:
        return cursor.expect(
            NAMES, "a mode", f"write it as in: {annotation.kind} string"
        ).text

    match annotation.kind:
        case "%in":
            modes = [mode(), *(name.text for name in _names(cursor))]
            return replace(token, modes=tuple(dict.fromkeys(modes)))
        case "%priority":
            number = cursor.expect(
                ("number",), "a number", "write it as in: %priority 2"
            )
            return replace(token, priority=int(number.text))
        case "%as":
            return replace(
                token, emits=_token_ref(cursor, "write it as in: %as STRING")
            )
        case "%more":
            return replace(token, more=True)
        case "%push":
            change = ModeChange("push", mode(), position=annotation.position)
        case "%switch":
            change = ModeChange("switch", mode(), position=annotation.position)
        case _:
            change = ModeChange("pop", position=annotation.position)
    return replace(token, mode_changes=(*token.mode_changes, change))


def _names(cursor: Cursor) -> Iterator[Lexeme]:
    while name := cursor.accept(*NAMES):
        yield name


def _token_ref(cursor: Cursor, usage: str) -> TokenRef:
    name = cursor.expect(NAMES, "a token's name", usage)
    _refuse_eof(name)
    return TokenRef(name.text, position=name.position)


def _refuse_eof(name: Lexeme) -> None:
    if name.text == "EOF":
        message = "EOF is the end of input, and can't name a token"
        raise refusal(message, name.position, "choose another name")

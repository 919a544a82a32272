"""The reader of grammars as books print them, which docs/textbook.md describes.

Whether a symbol is a terminal depends on the heads of all lines, so those are read first.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..diagnostics import GrammarError, Note, error
from ..grammar.model import (
    Alternative,
    End,
    Expr,
    Grammar,
    Literal,
    Regex,
    Rule,
    RuleRef,
    TokenRef,
)
from ..source import Position, Source
from .draft import Draft, declared_names
from .lexemes import Cursor, Lexeme, refusal
from .options import ReaderOptions
from .textbook_symbols import (
    EMPTY,
    Symbols,
    check_characters,
    directive_lexemes,
    looks_compact,
)

_ARROW = re.compile(r"--?>|→|⟶|::=")
_PATTERN = re.compile(r"([^\s=]+)\s*=\s*(?=[/\"'“‘])")


@dataclass
class _Production:
    """All the lines of one head. Each body is a span of the text."""

    head: Lexeme
    bodies: list[tuple[int, int]] = field(default_factory=list)


def read_textbook(source: Source, options: ReaderOptions) -> Grammar:
    return _Reader(source, options).read()


class _Reader:
    def __init__(self, source: Source, options: ReaderOptions) -> None:
        self.source = source
        self.compact = options.compact
        self.draft = Draft(source, self._resolve)
        self.symbols = Symbols(source)
        self.productions: dict[str, _Production] = {}
        self.overridden = options.overridden
        self.tokens: set[str] = set()
        self.spelled: set[str] = set()
        self.definitions: list[list[Lexeme]] = []
        self.current: _Production | None = None

    def read(self) -> Grammar:
        draft = self.draft
        for line in re.finditer(r"[^\s].*", self.source.text):
            with draft.attempt():
                self._line(*line.span())
        # An importer may give a terminal its pattern.
        self.tokens |= self.overridden - self.productions.keys()
        bare = [name for name, p in self.productions.items() if p.head.kind == "word"]
        if self.compact:
            self.symbols.read_compactly([*bare, *self.tokens])
        written = {name: self._bodies(p) for name, p in self.productions.items()}
        if not self.compact and len(bare) == len(written):
            draft.problems += looks_compact(written, self.tokens)
        for name, production in self.productions.items():
            with draft.attempt():
                alternatives = tuple(self._alternative(*body) for body in written[name])
                at = production.head.position
                draft.rules.append(Rule(name, alternatives, position=at))
        for lexemes in self.definitions:
            with draft.attempt():
                self._definition(Cursor(lexemes))
        # White space counts as defined last, so that it loses a tie with any pattern.
        skip = draft.terminals["%skip"]
        if Regex(r"\s+") not in skip:
            last = len(self.source.text) if self.definitions else 0
            skip.append(Regex(r"\s+", position=self.source.at(last)))
        return draft.finish()

    def _line(self, start: int, end: int) -> None:
        text, at = self.source.text, self.source.at(start)
        if text[start] == "#":
            return
        if text[start] == "%":
            lexemes = directive_lexemes(self.source, start, end)
            self.tokens |= {name.text for name in declared_names(lexemes)}
            self.definitions.append(lexemes)
            return
        arrow = _ARROW.search(text, start, end)
        pattern = _PATTERN.match(text, start, end)
        if text[start] == "|" or (arrow and arrow.start() == start):
            if self.current is None:
                message = "this line adds alternatives, but no rule comes before it"
                raise refusal(message, at, "start it with a head, as in: S -> a | b")
            body = start + 1 if text[start] == "|" or not arrow else arrow.end()
            self.current.bodies.append((body, end))
        elif pattern and not (arrow and arrow.start() < pattern.end()):
            self.current = None
            head = self._head(*pattern.span(1))
            if head.kind != "word":
                remedy = f"write the terminal without brackets: {head.text} = /.../"
                raise refusal("only a terminal can have a pattern", at, remedy)
            self.tokens.add(head.text)
            rest = directive_lexemes(self.source, pattern.end(), end)
            self.definitions.append([head, *rest])
        else:
            # After a bad line, the lines that continue it go nowhere.
            self.current = _Production(Lexeme("word", "", at, end))
            if arrow is None:
                raise self._no_arrow(start, end)
            self.current = self._production(self._head(start, arrow.start()))
            self.current.bodies.append((arrow.end(), end))

    def _no_arrow(self, start: int, end: int) -> GrammarError:
        check_characters(self.source, start, end)
        remedies = [
            "write a rule as 'S -> a b', with ->, → or ::=",
            "keep an alternative on one line, and start a further one with |",
        ]
        if re.match(r"\S+\s*:(?!=)", self.source.text[start:end]):
            remedies.append("for rules like 's: a b', pass --format native")
        return refusal("this line has no arrow", self.source.at(start), *remedies)

    def _head(self, start: int, end: int) -> Lexeme:
        head = self.symbols.head(start, end)
        if head is None or (head.kind == "word" and head.text in (*EMPTY, "$")):
            raise refusal(
                "a line must start with the one symbol that it defines",
                self.source.at(start),
                "put a name of several words in angle brackets: <statement list>",
                "remove any numbering; the grammar must be context-free",
            )
        return head

    def _production(self, head: Lexeme) -> _Production:
        production = self.productions.setdefault(head.text, _Production(head))
        if production.head.kind != head.kind:
            problem = error(
                "duplicate-rule",
                f"<{head.text}> and {head.text} both have rules, and would share a name",
                head.position,
                "spell both alike if they are one symbol, or else rename one",
                notes=[Note("the other is here", production.head.position)],
            )
            raise GrammarError([problem])
        return production

    def _definition(self, cursor: Cursor) -> None:
        if cursor.next.kind == "%python":
            message = "textbook notation has no actions, and so no %python"
            remedy = "run 'descant convert', and add actions in native notation"
            raise refusal(message, cursor.next.position, remedy)
        if cursor.at("%import", "%extend", "%override"):
            message = f"textbook notation has no {cursor.next.kind}"
            remedy = "write it in a native file that imports this one"
            raise refusal(message, cursor.next.position, remedy)
        if cursor.next.kind.startswith("%"):
            self.draft.directive(cursor)
            return
        head = cursor.take()
        rule = self.productions.get(head.text)
        if rule and rule.head.kind == "word":
            problem = error(
                "duplicate-token",
                f"{head.text} has both a pattern and a rule",
                head.position,
                "keep one of the two",
                notes=[Note("the rule is here", rule.head.position)],
            )
            raise GrammarError([problem])
        self.draft.token(cursor, head)
        cursor.expect(("end",), "the end of the line", "write it as in: id = /[a-z]+/")

    def _bodies(self, production: _Production) -> list[tuple[Position, list[Lexeme]]]:
        found: list[tuple[Position, list[Lexeme]]] = []
        for start, end in production.bodies:
            with self.draft.attempt():
                found += self._split(start, end)
        # `S ->` alone on its line only introduces the lines that follow.
        start, end = production.bodies[0]
        if len(production.bodies) > 1 and not self.source.text[start:end].strip():
            following = production.bodies[1][0]
            if self.source.text[following - 1] == "|":
                return found[1:]
        return found

    def _split(self, start: int, end: int) -> Iterator[tuple[Position, list[Lexeme]]]:
        at = self.source.at(start)
        symbols: list[Lexeme] = []
        for symbol in self.symbols.between(start, end):
            if symbol.kind == "|":
                yield at, symbols
                at, symbols = symbol.position, []
            else:
                at = at if symbols else symbol.position
                symbols.append(symbol)
        yield at, symbols

    def _alternative(self, at: Position, symbols: list[Lexeme]) -> Alternative:
        items: list[Expr] = []
        for symbol in symbols:
            rule = self.productions.get(symbol.text)
            if symbol.kind == "angle" and rule and rule.head.kind == "word":
                problem = error(
                    "undefined-name",
                    f"<{symbol.text}> has no rule",
                    symbol.position,
                    f"did you mean {symbol.text}, without the angle brackets?",
                )
                raise GrammarError([problem])
            if symbol.text and not (symbol.kind == "word" and symbol.text in EMPTY):
                items.append(self._resolve(symbol))
        self.spelled.update(item.text for item in items if isinstance(item, Literal))
        return Alternative(tuple(items), position=at)

    def _resolve(self, symbol: Lexeme) -> Expr:
        """Directives spell a word as a "name", and one in angle brackets as "quoted"."""
        name, at = symbol.text, symbol.position
        rule = self.productions.get(name)
        if symbol.kind == "text":
            return Literal(name, position=at)
        if symbol.kind in ("angle", "quoted") or (rule and rule.head.kind == "word"):
            return RuleRef(name, position=at)
        # In a directive, a word that no rule has is a typo, for the checks to report.
        if name in self.tokens or (symbol.kind == "name" and name not in self.spelled):
            return TokenRef(name, position=at)
        return End(position=at) if name == "$" else Literal(name, position=at)

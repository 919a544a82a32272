"""The reader of grammars as books print them, which docs/textbook.md describes.

Whether a symbol is a terminal depends on the heads of all lines, so those are read first.
Any junk can pass for a terminal. `doubtful_words`, `doubtful_operators` and `line_tails` warn
where another reading is likely, and never change the reading.
"""

from __future__ import annotations

import re
from dataclasses import replace

from ...diagnostics import Diagnostic, GrammarError, Note, error, in_order
from ...grammar.model import (
    End,
    Expr,
    Grammar,
    Literal,
    Regex,
    Rule,
    RuleRef,
    TokenRef,
)
from ...source import Source
from ..draft import Draft, declared_names
from ..lexemes import Cursor, Lexeme, refusal
from ..options import ReaderOptions
from .bodies import Bodies
from .doubtful_operators import looks_ebnf, looks_terminal
from .doubtful_words import (
    looks_compact,
    looks_empty,
    looks_glued,
    looks_range,
    looks_typeset,
)
from .line_tails import line_tails
from .symbols import EMPTY, Symbols, check_characters, directive_lexemes
from .written import Line, Written, joined

# U+F0E0 and U+F0AE are the arrows of the fonts Wingdings and Symbol, which slides use.
_ARROW = re.compile(r"(?<![-−–—])[-−–—]+[>→]|==?>|::=|[→⟶⇒⟹➔➙➛➜➝➞⭢🡒🡢🡪⩴\uf0e0\uf0ae]")
_PATTERN = re.compile(r"([^\s=]+)\s*=\s*(?=[/\"'“‘])")


def read_textbook(source: Source, options: ReaderOptions) -> Grammar:
    return _Reader(source, options).read()


class _Reader:
    def __init__(self, source: Source, options: ReaderOptions) -> None:
        self.source = source
        self.options = options
        self.draft = Draft(source, self._resolve)
        self.symbols = Symbols(source, options.is_on("ebnf"))
        self.lines: list[Line] = []
        self.heads: dict[str, Lexeme] = {}
        self.tokens: set[str] = set()
        self.empty = {("word", word) for word in EMPTY}
        self.written = Written(self.lines, self.heads, self.tokens, self.empty)
        self.spelled: set[str] = set()
        self.definitions: list[list[Lexeme]] = []
        # The head that a line starting with a bar would add to.
        self.current: Lexeme | None = None

    def read(self) -> Grammar:
        draft = self.draft
        for match in re.finditer(r"[^\s].*", self.source.text):
            with draft.attempt():
                self._line(*match.span())
        # An importer may give a terminal its pattern.
        self.tokens |= self.options.overridden - self.heads.keys()
        if "empty" in self.options.values:
            self.empty.add(self._empty_symbol(self.options.values["empty"]))
        if self.options.compact:
            bare = [name for name, head in self.heads.items() if head.kind == "word"]
            empty = sorted(text for _, text in self.empty)
            self.symbols.read_compactly([*bare, *self.tokens, *empty])
        lines_of: dict[str, list[Line]] = {name: [] for name in self.heads}
        for line in self.lines:
            with draft.attempt():
                line.symbols += list(
                    self.symbols.between(line.position.offset, line.end)
                )
                lines_of[line.head.text].append(line)
        if not self.options.compact:
            draft.problems += looks_compact(self.written)
        for name, lines in lines_of.items():
            if lines:
                with draft.attempt():
                    draft.rules.append(self._rule(self.heads[name], lines))
        for lexemes in self.definitions:
            with draft.attempt():
                self._definition(Cursor(lexemes))
        # White space counts as defined last, so that it loses a tie with any pattern.
        skip = draft.terminals["%skip"]
        if Regex(r"\s+") not in skip:
            last = len(self.source.text) if self.definitions else 0
            skip.append(Regex(r"\s+", position=self.source.at(last)))
        return replace(
            draft.finish(), warnings=tuple(self._doubts()), has_annotations=False
        )

    def _doubts(self) -> list[Diagnostic]:
        """One warning at most for a place. An option settles what it is about."""
        written, given = self.written, self.options.values
        found = list(line_tails(written))
        if "ebnf" not in given:
            found += looks_ebnf(written)
        elif self.options.is_on("ebnf"):
            found += looks_terminal(written)
        if "empty" not in given:
            found += looks_empty(written)
        found += [*looks_range(written), *looks_typeset(written), *looks_glued(written)]
        by_place: dict[int, Diagnostic] = {}
        for doubt in found:
            by_place.setdefault(doubt.position.offset, doubt)
        return in_order(by_place.values())

    def _empty_symbol(self, word: str) -> tuple[str, str]:
        """The kind and text of the symbol that the option `empty` names."""
        try:
            symbols = Symbols(Source("", word), self.options.is_on("ebnf"))
            symbol = symbols.head(0, len(word))
        except GrammarError:
            symbol = None
        if symbol is None:
            message = f"the option empty can't be {word!r}"
            remedy = "name one symbol, without quotes, as in empty=eps"
        elif symbol.text in self.heads or symbol.text in self.tokens:
            message = f"the option empty names {word}, which this grammar defines"
            remedy = "remove the option, or the definition"
        else:
            return symbol.kind, symbol.text
        raise GrammarError([error("bad-option", message, self.source.at(0), remedy)])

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
            if self.current.text:
                self.lines.append(Line(self.current, self.source.at(body), end, True))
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
            self.current = Lexeme("word", "", at, end)
            if arrow is None:
                raise self._no_arrow(start, end)
            self.current = self._defined(self._head(start, arrow.start()))
            body = arrow.end()
            self.lines.append(Line(self.current, self.source.at(body), end, False))

    def _no_arrow(self, start: int, end: int) -> GrammarError:
        check_characters(self.source, start, end)
        remedies = [
            "write a rule as 'S -> a b', with ->, → or ::=",
            "keep an alternative on one line, and start a further one with |",
        ]
        line = self.source.text[start:end].rstrip()
        if line.startswith(("//", "/*", "(*", "--")):
            remedies = ["start a comment with #"]
        elif line in (";", "."):
            remedies = ["remove it: a rule ends with its last alternative"]
        elif re.match(r"\S+\s*:(?!=)", line):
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

    def _defined(self, head: Lexeme) -> Lexeme:
        first = self.heads.setdefault(head.text, head)
        if first.kind != head.kind:
            problem = error(
                "duplicate-rule",
                f"<{head.text}> and {head.text} both have rules, and would share a name",
                head.position,
                "spell both alike if they are one symbol, or else rename one",
                notes=[Note("the other is here", first.position)],
            )
            raise GrammarError([problem])
        return head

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
        rule = self.heads.get(head.text)
        if rule and rule.kind == "word":
            problem = error(
                "duplicate-token",
                f"{head.text} has both a pattern and a rule",
                head.position,
                "keep one of the two",
                notes=[Note("the rule is here", rule.position)],
            )
            raise GrammarError([problem])
        self.draft.token(cursor, head)
        cursor.expect(("end",), "the end of the line", "write it as in: id = /[a-z]+/")

    def _rule(self, head: Lexeme, lines: list[Line]) -> Rule:
        # `S ->` alone on its line only introduces the lines that follow.
        first, *rest = lines
        text = self.source.text
        if rest and not first.symbols and text[rest[0].position.offset - 1] == "|":
            lines = rest
        bodies = Bodies(joined(lines), self._item, self.options.is_on("ebnf"))
        return Rule(head.text, tuple(bodies.read()), position=head.position)

    def _item(self, symbol: Lexeme) -> Expr | None:
        if self.written.is_empty(symbol):
            return None
        rule = self.heads.get(symbol.text)
        if symbol.kind == "angle" and rule and rule.kind == "word":
            problem = error(
                "undefined-name",
                f"<{symbol.text}> has no rule",
                symbol.position,
                f"did you mean {symbol.text}, without the angle brackets?",
            )
            raise GrammarError([problem])
        item = self._resolve(symbol)
        if isinstance(item, Literal):
            self.spelled.add(item.text)
        return item

    def _resolve(self, symbol: Lexeme) -> Expr:
        """Directives spell a word as a "name", and one in angle brackets as "quoted"."""
        name, at = symbol.text, symbol.position
        rule = self.heads.get(name)
        if symbol.kind == "text":
            return Literal(name, position=at)
        if symbol.kind in ("angle", "quoted") or (rule and rule.kind == "word"):
            return RuleRef(name, position=at)
        # In a directive, a word that no rule has is a typo, for the checks to report.
        if name in self.tokens or (symbol.kind == "name" and name not in self.spelled):
            return TokenRef(name, position=at)
        return End(position=at) if name == "$" else Literal(name, position=at)

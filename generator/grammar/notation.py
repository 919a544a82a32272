"""The model, printed in native notation. Reading the text gives an equivalent grammar."""

from __future__ import annotations

import heapq
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import partial
from operator import attrgetter

from typing_extensions import assert_never

from ..regex.unicode import is_printable
from .model import (
    MAIN_MODE,
    Alias,
    Alternative,
    Choice,
    Class,
    Counted,
    Drop,
    End,
    Expr,
    Grammar,
    Guard,
    Label,
    Literal,
    Option,
    Placeholder,
    Python,
    Regex,
    Repeat,
    Rule,
    RuleRef,
    Sequence,
    TokenDef,
    TokenRef,
    walk_rule,
)
from .python_text import indent, pieces
from .vocabulary import vocabulary_of

# How tightly each form binds. One that is looser than its place requires gets brackets.
_CHOICE, _SEQUENCE, _ITEM, _PRIMARY = range(4)
_WIDTH = 88


@dataclass(frozen=True)
class _Entry:
    """A definition or directive to print.

    With a `directive`, `text` is an argument of it, and may share a line with others.
    A blank line goes between sections. `rank` is of the first token that it defines.
    """

    section: _Section
    text: str
    directive: str = ""
    rank: int | None = None


class _Section(Enum):
    DIRECTIVES = auto()
    RULES = auto()
    TOKENS = auto()
    PYTHON = auto()


def show(expr: Expr, *, plain: bool = False) -> str:
    """With `plain`, here and below, names have no backquotes: for people, not for reading."""
    return Printer(plain).expr(expr)


def show_alternative(
    alternative: Alternative, results: bool = True, *, plain: bool = False
) -> str:
    """On one line. Without `results` an action is left out, but annotations and arrows stay."""
    return Printer(plain).alternative(alternative, results)


def show_rule(rule: Rule, results: bool = True, *, plain: bool = False) -> str:
    """On one line. Without `results`, actions and the type are left out."""
    printer = Printer(plain)
    alternatives = (printer.alternative(a, results) for a in rule.alternatives)
    return f"{printer.head(rule, results)} {' | '.join(alternatives)}"


def show_grammar(grammar: Grammar) -> str:
    """A whole file, whose tokens have the same kinds and the same order.

    Only unnamed tokens can change places, where the source spread a rule over several
    definitions: they count as defined in the rule that first uses them.
    """
    vocabulary = vocabulary_of(grammar)
    printer = Printer(tokens=_spellings(grammar, vocabulary.tokens))
    rank = {kind: index for index, kind in enumerate(vocabulary.tokens)}
    met = set(grammar.token)

    def first_rank(exprs: Iterable[Expr]) -> int | None:
        """Of the unnamed tokens that count as defined here; call in the vocabulary's order."""
        new = {
            vocabulary.kind(e) for e in exprs if isinstance(e, Literal | Regex)
        } - met
        met.update(new)
        return min((rank[kind] for kind in new), default=None)

    def directive(name: str, items: Iterable[Expr]) -> list[_Entry]:
        return [
            _Entry(_Section.DIRECTIVES, printer.expr(item), name, first_rank([item]))
            for item in items
        ]

    # The order within each stream is fixed, and they merge by the tokens that they define.
    streams = [
        directive("%skip", grammar.skip),
        directive("%comments", grammar.comments),
    ]
    rules = [
        _Entry(_Section.RULES, printer.rule(rule), rank=first_rank(walk_rule(rule)))
        for rule in grammar.rules
    ]
    streams += [directive("%soft", grammar.soft), directive("%drop", grammar.drop)]
    streams.append(directive("%dynamic", grammar.dynamic_tokens))
    if layout := grammar.indentation:
        text = " ".join(map(printer.expr, layout.terminals))
        streams.append(
            [_Entry(_Section.DIRECTIVES, text, "%indent", first_rank(layout.terminals))]
        )
    tokens = sorted(grammar.tokens, key=lambda t: rank.get(t.name, len(rank)))
    streams.append(
        [
            _Entry(_Section.TOKENS, printer.token(t), rank=rank.get(t.name))
            for t in tokens
        ]
    )

    ranked = [_ranked(stream, -1) for stream in streams]
    ranked.append(_ranked(rules[::-1], len(rank))[::-1])
    body = heapq.merge(*ranked, key=attrgetter("rank"))
    blocks = [
        _Entry(_Section.PYTHON, f"%python {{\n{block.code}\n}}")
        for block in grammar.python
    ]
    return _join([*_settings(grammar, printer), *body, *blocks])


def show_count(counted: Counted) -> str:
    if counted.least == counted.most:
        return str(counted.least)
    return f"{counted.least}..{counted.most or ''}"


def rule_name(name: str, *, plain: bool = False) -> str:
    if plain:
        return f"<{name}>" if " " in name else name
    return _backquote(name) if is_token_name(name) else bare_if_possible(name)


def is_token_name(name: str) -> bool:
    """Whether the name is a token's without being declared."""
    return name.isupper() and _is_bare(name)


def as_a_rule(name: str) -> str:
    """The remedy for a token that was meant as a rule."""
    if not is_token_name(name):
        return f"if {name} is meant as a rule, take it out of %token"
    return (
        f"a name in ALL_CAPS is a token; if {name} is meant as a rule, "
        f"write {name.lower()} or `{name}`"
    )


def bare_if_possible(name: str) -> str:
    return name if _is_bare(name) else _backquote(name)


def quote(text: str) -> str:
    """A literal with Python's escapes, in double quotes unless single ones are clearer."""
    mark = "'" if '"' in text and "'" not in text else '"'
    escaped = ("\\" + c if c in (mark, "\\") else visible(c) for c in text)
    return mark + "".join(escaped) + mark


@dataclass(frozen=True)
class Printer:
    """`tokens` gives the spelling of each token of a grammar, where that is known."""

    plain: bool = False
    tokens: Mapping[str, str] = field(default_factory=dict)

    def expr(self, expr: Expr, place: int = _CHOICE) -> str:
        text, binding = self._form(expr)
        return f"({text})" if binding < place else text

    def _form(self, expr: Expr) -> tuple[str, int]:
        match expr:
            case Literal(text, ignore_case):
                return quote(text) + ("i" if ignore_case else ""), _PRIMARY
            case Regex():
                return _regex(expr), _PRIMARY
            case TokenRef(name):
                return self._token_name(name), _PRIMARY
            case RuleRef(name):
                return self.rule_name(name), _PRIMARY
            case End():
                return "EOF", _PRIMARY
            case Guard(test):
                return f"&{{ {_one_line(test.code)} }}", _PRIMARY
            case Placeholder():
                return "%none", _PRIMARY
            case Sequence(items):
                return self._items(items), _SEQUENCE if items else _PRIMARY
            case Choice(options):
                return " | ".join(self.expr(o, _SEQUENCE) for o in options), _CHOICE
            case Option(item, lazy):
                return self.expr(item, _PRIMARY) + ("??" if lazy else "?"), _ITEM
            case Counted(item):
                return f"{self.expr(item, _PRIMARY)} ~ {show_count(expr)}", _ITEM
            case Repeat(item, at_least_one, separator, lazy):
                text, sign = self.expr(item, _PRIMARY), "+" if at_least_one else "*"
                laziness = "?" if lazy else ""
                if separator is None:
                    return text + sign + laziness, _ITEM
                between = self.expr(separator, _PRIMARY)
                return f"{text} {sign}{sign}{laziness} {between}", _ITEM
            case Label(name, item, append):
                return f"{name}{'+=' if append else '='}{self.expr(item, _ITEM)}", _ITEM
            case Drop(item):
                return "~" + self.expr(item, _ITEM), _ITEM
            case _:
                assert_never(expr)

    def _items(self, items: tuple[Expr, ...]) -> str:
        return " ".join(self.expr(item, _ITEM) for item in items) or "ε"

    def _token_name(self, name: str) -> str:
        return name if self.plain else self.tokens.get(name, bare_if_possible(name))

    def rule_name(self, name: str) -> str:
        if name in self.tokens:
            return _backquote(name)
        return rule_name(name, plain=self.plain)

    def head(self, rule: Rule, typed: bool = True) -> str:
        name = self.rule_name(rule.name)
        if name.startswith("_") and not rule.splice and not self.plain:
            name = _backquote(name)
        annotation = f"[{_one_line(rule.type.code)}]" if rule.type and typed else ""
        if rule.collapse:
            name = "?" + name
        return f"{name}{annotation}:"

    def alternative(self, alternative: Alternative, results: bool = True) -> str:
        parts = [self._items(alternative.items), _ending(alternative)]
        if results and isinstance(alternative.result, Python):
            parts.append(f"{{ {_one_line(alternative.result.code)} }}")
        return " ".join(filter(None, parts))

    def rule(self, rule: Rule) -> str:
        """On one line if it is short and simple, and otherwise an alternative a line."""
        bodies = [self._items(a.items) for a in rule.alternatives]
        endings = [
            " ".join(filter(None, [_ending(a), _action(a.result), _label(a)]))
            for a in rule.alternatives
        ]
        if len(bodies) == 1:
            return f"{self.head(rule)} {bodies[0]} {endings[0]}".rstrip()
        if not any(endings):
            return _lay_out(self.head(rule), bodies)
        width = max((len(body) for body in bodies if len(body) <= 56), default=0)
        lines = (
            f"    | {body:{width}}  {ending}".rstrip()
            for body, ending in zip(bodies, endings, strict=True)
        )
        return "\n".join([self.head(rule), *lines])

    def token(self, token: TokenDef) -> str:
        name = self._token_name(token.name)
        if token.pattern is None:
            return f"%token {name}"
        pattern = token.pattern
        options = pattern.options if isinstance(pattern, Choice) else (pattern,)
        parts = [_lay_out(f"{name}:", [self.expr(o, _SEQUENCE) for o in options])]
        if token.modes != (MAIN_MODE,):
            parts += ["%in", *map(bare_if_possible, token.modes)]
        for change in token.mode_changes:
            parts.append(f"%{change.operation}")
            if change.mode:
                parts.append(bare_if_possible(change.mode))
        if token.priority:
            parts.append(f"%priority {token.priority}")
        if token.emits:
            parts.append(f"%as {self.expr(token.emits)}")
        if token.more:
            parts.append("%more")
        return " ".join(parts)


def _spellings(grammar: Grammar, kinds: Mapping[str, TokenDef]) -> dict[str, str]:
    """A fragment must be in capitals, since `%token` would make it a token."""
    spellings, taken = {}, {"EOF", *grammar.token}
    for name in grammar.token:
        spelling = bare_if_possible(name)
        if name not in kinds and not is_token_name(name):
            spelling = re.sub(r"(?<=[a-z0-9])(?=[A-Z])|\W", "_", name).upper()
            spelling = spelling if is_token_name(spelling) else "FRAGMENT"
            while spelling in taken:
                spelling += "_"
            taken.add(spelling)
        spellings[name] = spelling
    return spellings


def _settings(grammar: Grammar, printer: Printer) -> Iterator[_Entry]:
    """The directives whose place in the file doesn't matter."""
    entry = partial(_Entry, _Section.DIRECTIVES)
    if [s.name for s in grammar.starts] != [rule.name for rule in grammar.rules[:1]]:
        for start in grammar.starts:
            yield entry(printer.expr(start), "%start")
    if grammar.scannerless:
        yield entry("%scannerless")
    for rule in grammar.rules:
        if rule.splice and not rule.name.startswith("_"):
            yield entry(printer.rule_name(rule.name), "%inline")
    for scope in grammar.greedy:
        yield entry(" ".join(["%greedy", *map(printer.expr, scope.rules)]))
    for scope in grammar.backtrack:
        yield entry(" ".join(["%backtrack", *map(printer.expr, scope.rules)]))
    if grammar.contextual:
        yield entry("%contextual")
    if grammar.partial_words:
        yield entry("%partial_words")
    if grammar.raw_indent:
        yield entry("%raw_indent")
    if grammar.ambiguous:
        yield entry("%ambiguous")
    if grammar.all_dynamic:
        yield entry("%dynamic")
    if grammar.recover:
        yield entry("%recover")
    if grammar.prefix:
        yield entry("%prefix")
    if grammar.lossless:
        yield entry("%lossless")
    if grammar.visitor:
        yield entry("%visitor")
    if grammar.context:
        yield entry(f"%context {grammar.context.code}")
    if grammar.filter:
        yield entry(f"%filter {grammar.filter.code}")
    for token in grammar.tokens:
        spelling = printer.tokens[token.name]
        if token.pattern and (token.declared or not is_token_name(spelling)):
            yield entry(spelling, "%token")
    for described in grammar.descriptions:
        yield entry(
            f"%describe {printer.expr(described.symbol)} {quote(described.text)}"
        )


def _ranked(entries: Iterable[_Entry], rank: int) -> list[_Entry]:
    """An entry that defines no token takes the rank of the one before."""
    found = []
    for entry in entries:
        if entry.rank is not None:
            rank = entry.rank
        found.append(replace(entry, rank=rank))
    return found


def _join(entries: Iterable[_Entry]) -> str:
    """Fills the lines of directives, and sets off each section and long definition."""
    lines: list[str] = []
    last: _Entry | None = None
    for entry in entries:
        text, directive = entry.text, entry.directive
        continues = last and directive and directive == last.directive
        if continues and len(lines[-1]) + len(text) < _WIDTH:
            lines[-1] += " " + text
            continue
        if last and (entry.section is not last.section or "\n" in lines[-1] + text):
            lines.append("")
        lines.append(f"{directive} {text}" if directive else text)
        last = entry
    return "\n".join(lines) + "\n"


def _lay_out(head: str, options: list[str]) -> str:
    line = f"{head} {' | '.join(options)}"
    if len(line) <= _WIDTH or len(options) == 1:
        return line
    return "\n    | ".join([head, *options])


def _ending(alternative: Alternative) -> str:
    """The annotations and the arrow."""
    parts = [f"%{alternative.associativity}"] if alternative.associativity else []
    if alternative.same_level:
        parts.append("%same")
    if alternative.priority:
        parts.append(f"%priority {alternative.priority}")
    if alternative.late:
        parts.append("%late")
    if isinstance(alternative.result, Alias):
        parts.append(f"-> {quote(alternative.result.name)}")
    elif isinstance(alternative.result, Class):
        parts.append(f"-> {alternative.result.name}")
    return " ".join(parts)


def _label(alternative: Alternative) -> str:
    return f"# {alternative.label}" if alternative.label else ""


def _action(result: Alias | Class | Python | None) -> str:
    if not isinstance(result, Python):
        return ""
    if _one_line(result.code) == result.code:
        return f"{{ {result.code} }}"
    return f"{{\n{indent(result.code, ' ' * 8)}\n    }}"


def _one_line(code: str) -> str:
    """Without comments and line ends; a string keeps its own."""
    parts, done = [""], 0
    for piece in pieces(code):
        if piece[0][0] in "#\n":
            parts[-1] += code[done : piece.start()].removesuffix("\\")
            parts.append("")
            done = piece.end()
    parts[-1] += code[done:]
    return " ".join(filter(None, map(str.strip, parts)))


def is_verbose(regex: Regex) -> bool:
    return "x" in regex.flags or re.match(r"\(\?[a-z]*x", regex.source) is not None


def on_one_line(regex: Regex) -> str:
    """The source of a regex; a verbose one that spans lines loses its layout and comments."""
    if "\n" not in regex.source or not is_verbose(regex):
        return regex.source
    kept = r"\\[\s\S]|\[\^?\]?(?:\\[\s\S]|[^\]\\])*\]"
    layout = r"(?:#.*|[ \t\n\r\f\v])+"
    return re.sub(f"({kept})|{layout}", lambda match: match[1] or " ", regex.source)


def _regex(regex: Regex) -> str:
    source = on_one_line(regex)

    def escape(match: re.Match[str]) -> str:
        char = match[0][-1]
        if char == "/":
            return r"\/"
        return match[0] if is_printable(char) else visible(char)

    return "/" + (re.sub(r"\\?[\s\S]", escape, source) or "(?:)") + "/" + regex.flags


def visible(text: str) -> str:
    """With escapes for control characters, so that none reaches a terminal or a page."""
    if text.isascii() and text.isprintable():
        return text
    return "".join(c if is_printable(c) else ascii(c)[1:-1] for c in text)


def _is_bare(name: str) -> bool:
    return re.fullmatch(r"[^\W\d]\w*", name) is not None and name not in ("ε", "ϵ")


def _backquote(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"

"""The reader of ABNF: RFC 5234, with the case-sensitive strings of RFC 7405."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise

from ...diagnostics import Diagnostic, GrammarError, Note, error, raise_errors
from ...grammar.model import (
    Expr,
    Grammar,
    Literal,
    Option,
    Rule,
    RuleRef,
    Sequence,
    Specification,
    repeated,
)
from ...limits import MAX_DEPTH, MAX_SYNTAX_ERRORS, check_count, too_deep
from ...source import Position, Source
from ..lexemes import odd_character, refusal
from ..options import ReaderOptions
from . import abnf_parser as syntax
from .parts import (
    Prose,
    alternatives_of,
    choice,
    code_range,
    is_only_prose,
    one_of,
    sequence,
)

_CORE = """
ALPHA  = %x41-5A / %x61-7A
BIT    = "0" / "1"
CHAR   = %x01-7F
CR     = %x0D
CRLF   = CR LF
CTL    = %x00-1F / %x7F
DIGIT  = %x30-39
DQUOTE = %x22
HEXDIG = DIGIT / "A" / "B" / "C" / "D" / "E" / "F"
HTAB   = %x09
LF     = %x0A
LWSP   = *(WSP / CRLF WSP)
OCTET  = %x00-FF
SP     = %x20
VCHAR  = %x21-7E
WSP    = SP / HTAB
"""
_HEAD = re.compile(r"\n[^\S\n]*([A-Za-z][A-Za-z0-9_-]*)\s*=")
_CITES_CORE = re.compile(r"\b(?:RFC ?)?(?:[245]234|ABNF)\b")
_DIGITS = {"b": ("[01]", 2), "d": ("[0-9]", 10), "x": ("[0-9a-f]", 16)}
_OVERRIDE = "or leave the file as it is, %import it, and %override this rule"
_HINTS = {
    "|": 'ABNF has "/" between alternatives',
    "#": 'write the list out: 1#a is a *( OWS "," OWS a ), and #a is that in [ ]',
    "'": 'strings take double quotes; one that keeps its case is %s"text"',
    '"': "close the string on this line; a double quote itself is DQUOTE",
    "<": 'close the prose value with ">"',
    ":": 'define a rule with "="; for "::=", try --format ebnf or --format textbook',
    "%": 'write %x41, %d65 or %b1000001 for a character, or %s"text" for exact case',
}
_OTHER_HINT = 'if this line is running text or continues a comment, start it with ";"'


def read_abnf(source: Source, options: ReaderOptions) -> Grammar:
    rules = _Reader(source, options.earlier_rules).rules()
    return Grammar(
        tuple(rules),
        starts=tuple(RuleRef(rule.name, position=rule.position) for rule in rules[:1]),
        specifications=(Specification(source, "abnf"),),
        position=source.at(0),
    )


@cache
def core_rules() -> dict[str, Rule]:
    """Those of RFC 5234, appendix B.1, by their names in lower case."""
    rules = _Reader(Source("<core rules>", _CORE), ()).rules()
    return {rule.name.lower(): replace(rule, splice=True) for rule in rules}


class _Reader:
    """Each definition is parsed alone, so that one with a fault can be overridden."""

    def __init__(self, source: Source, earlier_rules: tuple[str, ...]) -> None:
        self.source = source
        # The line end in front lets the first line be like any other.
        self.text = "\n" + source.text
        self.heads = list(_HEAD.finditer(self.text))
        self.defined = {head[1].lower(): head[1] for head in reversed(self.heads)}
        self.earlier = {name.lower(): name for name in earlier_rules}
        self.spellings = dict(self.defined)
        self.piece_start = 0  # in `text`
        self.rule_name = ""
        self.faults: list[Diagnostic] = []

    def rules(self) -> list[Rule]:
        definitions: dict[str, list[Rule]] = {}
        cuts = [0, *(head.start() for head in self.heads), len(self.text)]
        for start, end in pairwise(cuts):
            for rule in self.piece(start, end):
                definitions.setdefault(rule.name, []).append(rule)
        rules = [self.joined(parts) for parts in definitions.values()]
        return [rule for rule in rules if not self.points_to_core(rule)]

    def at(self, offset: int) -> Position:
        """From an offset in the piece that is being read."""
        return self.source.at(max(0, self.piece_start + offset - 1))

    def spelled(self, name: str) -> str:
        return self.spellings.setdefault(name.lower(), name)

    def piece(self, start: int, end: int) -> list[Rule]:
        """A definition that can't be read gives a rule that holds the fault."""
        self.piece_start, text = start, self.text[start:end]
        try:
            return [self.rule(each, text) for each in self.parsed(text)]
        except GrammarError as refused:
            head = _HEAD.match(text)
            if head is None:
                raise
            fault = refused.diagnostics[0]
        self.faults.append(fault)
        if len(self.faults) >= MAX_SYNTAX_ERRORS:
            raise_errors(self.faults)
        fault = replace(fault, remedies=(*fault.remedies, _OVERRIDE))
        body = alternatives_of(Prose("", fault=fault, position=fault.position))
        name, at = self.spelled(head[1]), self.at(head.start(1))
        adds = text.startswith("/", head.end())
        return [Rule(name, body, amends="extend" if adds else None, position=at)]

    def parsed(self, text: str) -> list[syntax.Definition]:
        try:
            return syntax.parse(text).definitions
        except syntax.ParseError as fault:
            raise GrammarError([self.syntax_error(fault, text)]) from None

    def syntax_error(self, fault: syntax.ParseError, text: str) -> Diagnostic:
        at = self.at(fault.offset)
        if not fault.expected:
            return too_deep(at)
        if not fault.found:
            remedy = "add what is missing: a closing bracket, or an element"
            last = self.at(len(text.rstrip()))
            return error("syntax", "this rule ends too early", last, remedy)
        hint = _HINTS.get(fault.found[0], _OTHER_HINT)
        message = f"'{fault.found[:40]}' can't stand here in ABNF"
        return odd_character(at) or error("syntax", message, at, hint)

    def rule(self, definition: syntax.Definition, text: str) -> Rule:
        self.rule_name = self.spelled(definition.name.text)
        return Rule(
            self.rule_name,
            alternatives_of(self.alternation(definition.body, 0)),
            amends="extend" if definition.sign.text == "=/" else None,
            printed=_printed(text, *definition.span),
            position=self.at(definition.name.start),
        )

    def joined(self, parts: list[Rule]) -> Rule:
        """A rule and what `=/` adds to it. An RFC may print a definition twice."""
        bases = list(dict.fromkeys(rule for rule in parts if not rule.amends))
        if len(bases) > 1:
            message = f"rule {bases[0].name} is defined twice"
            remedies = ('write "=/" to add alternatives', "remove one, or rename it")
            first = Note("the first definition is here", bases[0].position)
            at = bases[1].position
            fault = error("duplicate-rule", message, at, *remedies, notes=[first])
            body = alternatives_of(Prose("", fault=fault, position=at))
            return replace(bases[0], alternatives=body)
        in_order = [*bases, *(rule for rule in parts if rule.amends)]
        rule = replace(
            in_order[0],
            alternatives=tuple(a for part in in_order for a in part.alternatives),
            printed="\n".join(part.printed for part in in_order),
        )
        if bases:
            return rule
        if name := self.earlier.get(rule.name.lower()):
            return replace(rule, name=name)
        base = core_rules().get(rule.name.lower())
        words = "<the alternatives that =/ adds to>"
        missing = alternatives_of(Prose(words, position=rule.position))
        before = base.alternatives if base else missing
        return replace(rule, alternatives=before + rule.alternatives, amends=None)

    def points_to_core(self, rule: Rule) -> bool:
        """As in `DIGIT = <as per RFC 5234>`."""
        if not (is_only_prose(rule) and _CITES_CORE.search(rule.printed)):
            return False
        return rule.name.lower() in core_rules()

    def alternation(self, node: syntax.Alternation, depth: int) -> Expr:
        at = self.at(node.span[0])
        if depth > MAX_DEPTH:
            raise GrammarError([too_deep(at)])
        options = []
        for branch in node.branches:
            items = [self.repetition(item, depth) for item in branch.items]
            options.append(sequence(items, self.at(branch.span[0])))
        return choice(options, at)

    def repetition(self, node: syntax.Repetition, depth: int) -> Expr:
        item = self.element(node.element, depth)
        if node.repeat is None:
            return item
        at = self.at(node.repeat.start)
        bounds = node.repeat.text.split("*")
        least = _count(bounds[0])
        most = _count(bounds[-1]) if bounds[-1] else None
        check_count(least, most, at)
        return repeated(item, least, most, at)

    def element(self, node: syntax.Element, depth: int) -> Expr:
        at = self.at(node.span[0])
        if isinstance(node, syntax.Group):
            inner = self.alternation(node.body, depth + 1)
            return inner if node.bracket.text == "(" else Option(inner, position=at)
        text = node.token.text
        match node.token.kind:
            case "NAME":
                return RuleRef(self.spelled(text), position=at)
            case "STRING":
                return sequence(_literals(text, at), at)
            case "NUMBER":
                return _number(text, at)
        # RFC 5234 allows angle brackets around a rule's name.
        name = self.defined.get(text[1:-1].lower())
        if name and name != self.rule_name:
            return RuleRef(name, position=at)
        return Prose(" ".join(text.split()), position=at)


def _count(digits: str) -> int:
    """One with more digits than any limit is cut short, since `int` may refuse it."""
    return int(digits.lstrip("0")[:20] or "0")


def _literals(string: str, at: Position) -> Iterator[Expr]:
    """Only ASCII letters match in either case."""
    prefix, _, text = string[:-1].partition('"')
    if not text:
        yield Sequence((), position=at)
    for is_ascii, chars in groupby(text, str.isascii):
        run = "".join(chars)
        folds = is_ascii and prefix.lower() != "%s" and run.lower() != run.upper()
        yield Literal(run, folds, position=at)


def _number(text: str, at: Position) -> Expr:
    digit, base = _DIGITS[text[1].lower()]
    number, values = f"{digit}{{1,64}}", text[2:].lower()
    if not re.fullmatch(rf"{number}(-{number}|(\.{number})*)", values):
        remedy = "write a character as %x41, a range as %x41-5A, a string as %x41.42"
        raise refusal(f"{text[:40]} is not a numeric value", at, remedy)
    codes = [int(value, base) for value in re.split("[.-]", values)]
    if "-" in values:
        return one_of(code_range(codes[0], codes[1], at), at)
    chars = [one_of(code_range(code, code, at), at) for code in codes]
    texts = [char.text for char in chars if isinstance(char, Literal)]
    if len(texts) == len(chars):
        return Literal("".join(texts), position=at)
    return sequence(chars, at)


def _printed(text: str, start: int, end: int) -> str:
    """The lines of a definition, less any page break among them."""
    rest_of_line = text[end:].partition("\n")[0]
    lines = text[text.rfind("\n", 0, start) : end] + rest_of_line
    for furniture in reversed(syntax.comments(lines)):
        lines = lines[: furniture.start] + lines[furniture.span[1] :]
    kept = [line.expandtabs().rstrip() for line in lines.split("\n") if line.strip()]
    return textwrap.dedent("\n".join(kept)).lstrip()

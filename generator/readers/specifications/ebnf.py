"""The reader of the W3C's EBNF, which section 6 of XML 1.0 defines."""

from __future__ import annotations

import re

from ...diagnostics import Diagnostic, GrammarError, error, warning
from ...grammar.model import (
    Expr,
    Grammar,
    Literal,
    Rule,
    RuleRef,
    Sequence,
    Specification,
    TokenDef,
    TokenRef,
    repeated,
)
from ...limits import MAX_DEPTH, too_deep
from ...regex import charsets
from ...source import Position, Source
from ..lexemes import odd_character, refusal
from ..naming import fresh
from . import ebnf_parser as syntax
from .parts import (
    Difference,
    Prose,
    alternatives_of,
    choice,
    code_range,
    one_of,
    sequence,
)

_HEAD = re.compile(r"[^\S\n]*(?:\[[\w.]+\][^\S\n]*)?([\w.-]+)\s*::=")
_NUMBER_ALONE = re.compile(r"\[[0-9]+[a-z]*\]\s*")
_WORDS = re.compile(r"\(?[^\W_](?:[\w\s.,:()/-]|(?<=\w)'(?=s ))*")
_TERMINALS = re.compile(r"(?i)\s*productions for terminals:?\s*")
_MEMBER = re.compile(r"(#x[0-9A-Fa-f]+|.)(?:-(#x[0-9A-Fa-f]+|.))?")
_ESCAPE = re.compile(r"\\(?:[tnrdsw]|u[0-9A-Fa-f]{4})")
_COUNTS = {"?": (0, 1), "*": (0, None), "+": (1, None)}
_ISO = "this format is the W3C's EBNF, not ISO 14977: "
_HINTS = {
    "=": _ISO + 'define a rule with "::="',
    ":": 'define a rule with "::="',
    ";": _ISO + "a rule ends where the next begins",
    ",": _ISO + "a sequence has no commas",
    "{": _ISO + "write a repetition as (a b)*",
    "<": "write the name without angle brackets, or pass --format textbook",
    '"': "close the string on this line; a backslash escapes nothing",
    "'": "close the string on this line; a backslash escapes nothing",
    "[": 'close the class with "]" on this line',
    "]": 'a backslash escapes nothing; in a class, write "]" as #x5D',
    "/": 'alternatives have "|" between them, and a comment ends with "*/"',
}
_OTHER_HINT = "if this is running text, put it in a comment: /* ... */"


def read_ebnf(source: Source) -> Grammar:
    return _Reader(source).grammar()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = _without_headings(source.text)
        self.parts = self.parsed()
        self.warnings: list[Diagnostic] = []
        self.names: set[str] = set()
        self.terminals: set[str] = set()
        in_terminals = False
        for part in self.parts:
            if isinstance(part, syntax.Terminals):
                in_terminals = True
            elif isinstance(part, syntax.Production):
                self.names.add(part.name.text)
                if in_terminals:
                    self.terminals.add(part.name.text)

    def parsed(self) -> list[syntax.Part]:
        try:
            return syntax.parse(self.text).parts
        except syntax.ParseError as fault:
            at, found = self.at(fault.offset), fault.found
            if not fault.expected:
                raise GrammarError([too_deep(at)]) from None
            if found and (odd := odd_character(at)):
                raise GrammarError([odd]) from None
            if ")" in fault.expected and found in ("", "::="):
                remedy = 'add the ")" that the production before this lacks'
                raise refusal("a group is never closed", at, remedy) from None
            shown = f"'{found[:40]}'" if found else "the end of the file"
            hint = _HINTS.get(found[:1], _OTHER_HINT)
            raise refusal(f"{shown} can't stand here in EBNF", at, hint) from None

    def at(self, offset: int) -> Position:
        return self.source.at(min(offset, len(self.source.text)))

    def grammar(self) -> Grammar:
        rules, tokens, skip, unspaced = [], [], [], []
        ends = [part.span[0] for part in self.parts[1:]] + [len(self.text)]
        for part, end in zip(self.parts, ends, strict=False):
            at = self.at(part.span[0])
            if isinstance(part, syntax.Pass):
                name = fresh("PASS", self.names)
                tokens.append(TokenDef(name, self.choice(part.body, 0), position=at))
                skip.append(TokenRef(name, position=at))
            elif isinstance(part, syntax.Production):
                name, rest = part.name.text, self.text[part.span[1] : end]
                body = self.body(part, rest)
                if name in self.terminals:
                    tokens.append(TokenDef(name, body, position=at))
                    continue
                printed = _printed(self.text[part.span[0] : part.span[1]])
                rule = Rule(name, alternatives_of(body), printed=printed, position=at)
                rules.append(rule)
                if re.search(r"ws:\s*explicit", rest):
                    unspaced.append(name)
        about = Specification(self.source, "ebnf", bool(tokens), tuple(unspaced))
        return Grammar(
            tuple(dict.fromkeys(rules)),  # A production may be printed twice.
            tuple(dict.fromkeys(tokens)),
            starts=tuple(RuleRef(r.name, position=r.position) for r in rules[:1]),
            skip=tuple(skip),
            specifications=(about,),
            warnings=tuple(self.warnings),
            position=self.source.at(0),
        )

    def body(self, production: syntax.Production, rest: str) -> Expr:
        """One that is only a comment is prose, unless the comment says that it is empty."""
        if production.span[1] > production.sign.span[1] or "empty" in rest.lower():
            return self.choice(production.body, 0)
        words = " ".join(rest.partition("\n")[0].split()) or "nothing after ::="
        return Prose(words, position=self.at(production.sign.start))

    def choice(self, node: syntax.Branches, depth: int) -> Expr:
        at = self.at(node.span[0])
        if depth > MAX_DEPTH:
            raise GrammarError([too_deep(at)])
        options = []
        for branch in node.branches:
            items = [self.difference(item, depth) for item in branch.items]
            options.append(sequence(items, self.at(branch.span[0])))
        return choice(options, at)

    def difference(self, node: syntax.Operands, depth: int) -> Expr:
        items = tuple(self.item(operand, depth) for operand in node.operands)
        at = self.at(node.span[0])
        return items[0] if len(items) == 1 else Difference(items, position=at)

    def item(self, node: syntax.Item, depth: int) -> Expr:
        at = self.at(node.span[0])
        if len(node.signs) > MAX_DEPTH:
            raise GrammarError([too_deep(at)])
        if isinstance(node.primary, syntax.Group):
            item = self.choice(node.primary.body, depth + 1 + len(node.signs))
        else:
            item = self.leaf(node.primary.token, at)
        for sign in node.signs:
            item = repeated(item, *_COUNTS[sign.text], at)
        return item

    def leaf(self, token: syntax.Token, at: Position) -> Expr:
        text = token.text
        match token.kind:
            case "NAME" if text in self.terminals:
                return TokenRef(text, position=at)
            case "NAME":
                return RuleRef(text, position=at)
            case "STRING" if len(text) == 2:
                return Sequence((), position=at)
            case "STRING":
                return Literal(text[1:-1], position=at)
            case "CODE":
                return one_of(code_range(_code(text), _code(text), at), at)
            case "CLASS":
                return self.character_class(text[1:-1], at)
        return Prose(text, position=at)

    def character_class(self, members: str, at: Position) -> Expr:
        is_negated = members.startswith("^") and members != "^"
        ranges = [
            code_range(_code(first), _code(last or first), at)
            for first, last in _MEMBER.findall(members[1:] if is_negated else members)
        ]
        chars = charsets.union(*ranges)
        if is_negated:
            chars = charsets.complement(chars)
        if not chars:
            remedy = 'list its characters; write "]" as #x5D'
            raise GrammarError([error("bad-set", "this class is empty", at, remedy)])
        self.doubt(members, at)
        return one_of(chars, at)

    def doubt(self, members: str, at: Position) -> None:
        """Warns of a class that seems to be written for another notation."""
        words = re.findall(r"\w{3,}", members)
        if escape := _ESCAPE.search(members):
            message = f"a class has no escapes, so {escape[0]} is plain characters"
            remedy = (
                "write a character by its number, as in #xA, and a backslash as #x5C"
            )
        elif self.names.intersection(words):
            message = "square brackets hold a class of characters, not an optional part"
            remedy = "write an optional part as (a b)?"
        else:
            return
        self.warnings.append(warning("doubtful-set", message, at, remedy))


def _code(member: str) -> int:
    return ord(member) if len(member) == 1 else int(member.removeprefix("#x"), 16)


def _printed(production: str) -> str:
    lines = (" ".join(line.split()) for line in production.split("\n"))
    return "\n    ".join(filter(None, lines))


def _without_headings(text: str) -> str:
    """The text with spaces in place of the headings between its productions.

    A heading is a line of words at the margin, above a production or another heading.
    It follows a blank line, or else none of its words names a production.
    """
    lines = text.split("\n")
    names = set(re.findall(r"(?<![\w.-])([\w.-]+)\s*::=", text))
    below = ""  # the nearest line that is neither blank nor a heading
    for index in reversed(range(len(lines))):
        line = lines[index]
        above = lines[index - 1].strip() if index else ""
        is_last = not below or _HEAD.match(below) or _NUMBER_ALONE.fullmatch(below)
        if _TERMINALS.fullmatch(line):
            lines[index] = "@terminals".ljust(len(line))
        elif is_last and _WORDS.fullmatch(line) and _is_heading(line, above, names):
            lines[index] = " " * len(line)
        elif line.strip():
            below = line
    return "\n".join(lines)


def _is_heading(line: str, above: str, names: set[str]) -> bool:
    if above.endswith(("::=", "|")) or line.count("(") != line.count(")"):
        return False
    words = re.findall(r"[\w.-]+", line)
    return not names.issuperset(words) and (not above or names.isdisjoint(words))

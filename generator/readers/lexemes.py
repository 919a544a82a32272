"""The words of native notation, which the directives of textbook notation share.

Lexing never fails: what is wrong becomes a lexeme that raises when a `Cursor` reaches it,
so that only the first mistake in a definition is reported.
"""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

from ..diagnostics import Diagnostic, GrammarError, error
from ..grammar.model import Literal, Python, Regex
from ..grammar.notation import is_verbose, on_one_line
from ..grammar.python_text import closing_bracket, extract
from ..regex.unicode import is_printable, named
from ..source import Position, Source

TYPOGRAPHIC_QUOTES = "‘’‚‛“”„‟′″´«»"

_SPACE = re.compile(r"(?:[ \t\n\f]+|#.*)*")
_LEXEME = re.compile(
    r"""(?P<name>[^\W\d]\w*)
      | `(?P<quoted>(?:[^`\n]|``)+)`
      | (?P<literal>"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')(?P<fold>i\b)?
      | (?P<directive>%\w+)
      | (?P<number>-?[0-9]{1,9}\b)
      | ->|::=|\.\.|\+=|\+\+\??|\*\*\??|[*+?]\??|[]:|()[=~&]
    """,
    re.VERBOSE,
)
# A slash inside a class doesn't end the regex, unless the class is very long or never
# closed. Bounding it keeps the search linear.
_REGEX_PART = r"\\.|\[(?:\\.|[^\]\\\n]){0,500}\]|[^[/\\\n]"
_REGEX = re.compile(rf"/((?:{_REGEX_PART}|\n(?=\s))+)/([a-zA-Z]*)")
_CLASSLESS_REGEX = re.compile(r"/((?:\\.|[^/\\\n])+)/([a-zA-Z]*)")
_ESCAPE = re.compile(r"\\(?:N\{[^}]*\}|[xuU][0-9a-fA-F]*|[0-7]{1,3}|.)")
_SIMPLE_ESCAPES = dict(zip("\\'\"abfnrtv", "\\'\"\a\b\f\n\r\t\v", strict=True))


@dataclass(frozen=True)
class Lexeme:
    """`kind` is the text itself for punctuation and directives."""

    kind: str
    text: str
    position: Position
    end: int
    value: Literal | Regex | Python | Diagnostic | None = None


class Cursor:
    """Reads the lexemes of one definition, which end in one of kind "end"."""

    def __init__(self, lexemes: list[Lexeme]) -> None:
        last = lexemes[-1]
        end = Lexeme("end", "", last.position.source.at(last.end), last.end)
        self._rest = [end, end, *reversed(lexemes)]

    @property
    def next(self) -> Lexeme:
        lexeme = self._rest[-1]
        if isinstance(lexeme.value, Diagnostic):
            raise GrammarError([lexeme.value])
        return lexeme

    @property
    def second(self) -> Lexeme:
        return self._rest[-2]

    def at(self, *kinds: str) -> bool:
        return self.next.kind in kinds

    def take(self) -> Lexeme:
        return self.next if self.at("end") else self._rest.pop()

    def accept(self, *kinds: str) -> Lexeme | None:
        return self.take() if self.at(*kinds) else None

    def expect(self, kinds: tuple[str, ...], what: str, remedy: str) -> Lexeme:
        if not self.at(*kinds):
            raise self.unexpected(what, remedy)
        return self.take()

    def unexpected(self, what: str, *remedies: str) -> GrammarError:
        found = self.next
        shown = {
            "end": "the end of the definition",
            "python": "Python in brackets",
        }.get(found.kind, f"'{found.text[:40]}'")
        return refusal(f"expected {what}, found {shown}", found.position, *remedies)


def refusal(message: str, at: Position, *remedies: str) -> GrammarError:
    return GrammarError([error("syntax", message, at, *remedies)])


def skip_space(text: str, offset: int) -> int:
    match = _SPACE.match(text, offset)
    return match.end() if match else offset


def line_end(text: str, offset: int) -> int:
    end = text.find("\n", offset)
    return len(text) if end < 0 else end


def lexeme_at(source: Source, offset: int) -> Lexeme:
    text, at = source.text, source.at(offset)
    if text[offset] == "{":
        return python_at(source, offset)
    if text[offset] == "/":
        return _regex_at(at)
    match = _LEXEME.match(text, offset)
    if match is None:
        return _bad(_stray(at))
    if match["literal"]:
        return Lexeme("literal", match[0], at, match.end(), _literal(match, at))
    if match["quoted"]:
        return Lexeme("quoted", match["quoted"].replace("``", "`"), at, match.end())
    kind = match.lastgroup if match.lastgroup in ("name", "number") else match[0]
    return Lexeme(kind, match[0], at, match.end())


def python_at(source: Source, offset: int) -> Lexeme:
    at, end = source.at(offset), closing_bracket(source.text, offset)
    if end is None:
        return _bad(
            error(
                "syntax",
                f"this '{source.text[offset]}' is never closed",
                at,
                "close it; a bracket in a Python string or after a # doesn't count",
            )
        )
    code = extract(source, offset + 1, end)
    return Lexeme("python", source.text[offset], at, end + 1, code)


def odd_character(at: Position) -> Diagnostic | None:
    """Names a character that a word processor or a web page put in place of a plain one."""
    char = at.source.text[at.offset]
    name = f"U+{ord(char):04X} {unicodedata.name(char, '')}".rstrip()
    if char in TYPOGRAPHIC_QUOTES:
        message = f"{char} is a typographic quote ({name})"
        remedy = "write a straight quote, \" or '"
    elif char in "\xa0\u2007\u202f":
        message = f"this is a no-break space ({name})"
        remedy = "replace each one in the file with an ordinary space"
    elif not is_printable(char):
        message = f"there is an invisible character here ({name})"
        remedy = "delete it, or replace it with an ordinary space"
        if char == "\0":
            remedy = "if the file is UTF-16, save it as UTF-8 or pass --encoding"
    else:
        return None
    return error("odd-character", message, at, remedy)


def _bad(problem: Diagnostic) -> Lexeme:
    """It takes the rest of the line, where quotes and brackets can't be trusted."""
    at = problem.position
    return Lexeme("bad", "", at, line_end(at.source.text, at.offset), problem)


def _stray(at: Position) -> Diagnostic:
    text = at.source.text
    char = text[at.offset]
    if char in "\"'`":
        for offset in range(at.offset, line_end(text, at.offset)):
            if text[offset] in TYPOGRAPHIC_QUOTES:
                return odd_character(at.source.at(offset)) or _stray(at)
        remedy = f"close it with {char} on the same line"
        if char == "'" and text[at.offset - 1 : at.offset].isalnum():
            remedy = "put a name with a prime in backquotes: `E'`"
        elif char != "`":
            remedy += r"; a backslash is written \\"
        return error("syntax", f"this {char} is never closed", at, remedy)
    remedy = {
        ";": "leave it out: a definition ends at the next line that starts in column 1",
        "→": "write 'name: ...', or pass --format textbook",
        "<": "write the name without angle brackets, or pass --format textbook",
        "-": 'write a literal in quotes, "-", and a name with _ or in backquotes',
        ".": 'write a literal in quotes, ".", and a range as a regex, /[a-z]/',
        "}": "remove it, or add the { that it closes",
    }.get(char, "put literal text in quotes, and a regex between slashes")
    return odd_character(at) or error("syntax", f"unexpected '{char}'", at, remedy)


def _regex_at(at: Position) -> Lexeme:
    text = at.source.text
    if text.startswith(("//", "/*"), at.offset):
        message = f"'{text[at.offset : at.offset + 2]}' starts no regex and no comment"
        remedies = ("start a comment with #", r"in a regex, write \/ or \*")
        return _bad(error("syntax", message, at, *remedies))
    for pattern in (_REGEX, _CLASSLESS_REGEX):
        if match := pattern.match(text, at.offset):
            regex = Regex(re.sub(r"\\(/)|(\\.)", r"\1\2", match[1]), match[2])
            if "\n" not in regex.source or is_verbose(regex):
                regex = Regex(on_one_line(regex), regex.flags, position=at)
                return Lexeme("regex", match[0], at, match.end(), regex)
    remedies = (
        'close it with / on the same line; a literal slash is "/"',
        "give it the flag x, to go on over indented lines",
    )
    return _bad(error("syntax", "this regex is never closed", at, *remedies))


def _literal(match: re.Match[str], at: Position) -> Literal | Diagnostic:
    body = match["literal"][1:-1]
    for escape in _ESCAPE.finditer(body):
        if _unescape(escape[0]) is None:
            return error(
                "bad-escape",
                f"{escape[0]} is not the escape of a character",
                at.source.at(at.offset + 1 + escape.start()),
                r"write \\ for a backslash",
                "write a pattern as a regex, between slashes",
            )
    text = _ESCAPE.sub(lambda escape: _unescape(escape[0]) or "", body)
    return Literal(text, bool(match["fold"]), position=at)


def _unescape(escape: str) -> str | None:
    letter, rest = escape[1], escape[2:]
    try:
        if letter == "N" and rest:
            return named(rest[1:-1])
        if letter in "01234567":
            return chr(int(escape[1:], 8))
        if width := {"x": 2, "u": 4, "U": 8}.get(letter):
            code = int(rest[:width], 16)
            whole = len(rest) >= width and not 0xD800 <= code <= 0xDFFF
            return chr(code) + rest[width:] if whole else None
    except (KeyError, ValueError, OverflowError):
        return None
    return _SIMPLE_ESCAPES.get(letter)

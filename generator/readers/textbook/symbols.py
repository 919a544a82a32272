"""The symbols on a line of textbook notation.

A symbol is a "word", an "angle" name less its brackets, a quoted "text", or the "|". Since
any junk would pass for a terminal, whatever is probably not meant as one is refused here.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ...diagnostics import GrammarError, error
from ...source import Source
from ..lexemes import Lexeme, lexeme_at, odd_character, refusal

EMPTY = ("ε", "ϵ", "λ", "epsilon", "ɛ", "𝜀", "𝜖", "𝜆")

_PRIME = "['’′″]"
_PRIMES = str.maketrans({"’": "'", "′": "'", "″": "''"})
_ALONE = r"][(){},;"
_ANGLE = r"[<⟨]\w(?:[^<>⟨⟩|\n]*[^<>⟨⟩|\s])?[>⟩]"
_PADDED_ANGLE = r"[<⟨]\s*\w[^<>⟨⟩|\n]*[>⟩]"
_TEXT = r""""[^"\n]*"|'[^'\n]*'"""
_WORD = rf"""(?<!\S)\|\|(?!\S)|[{_ALONE}]|(?!')(?:(?!{_ANGLE})[^{_ALONE}\s|"])+"""
# Under `ebnf=true` the suffixes stand alone too, but not in a word such as `**` or `+=`.
_SIGNS = rf"(?<![^\s(\[{{|])(?:(?!{_ANGLE})[-+*?=<>!&/%^~:.]){{2,9}}(?![^\s)\]}}|])"
_EBNF_WORD = _SIGNS + "|" + _WORD.replace(_ALONE, _ALONE + "*+?")
_NAME = re.compile(rf"(?P<quoted>{_ANGLE})|[^\W\d](?:[\w-]|{_PRIME})*")


class Symbols:
    def __init__(self, source: Source, is_ebnf: bool = False) -> None:
        self.source = source
        self._angle = _ANGLE
        self._word = _EBNF_WORD if is_ebnf else _WORD
        self._compile()

    def _compile(self) -> None:
        self._symbol = re.compile(
            rf"(?P<text>{_TEXT})|(?P<angle>{self._angle})|(?P<word>{self._word})|\S"
        )

    def read_compactly(self, names: Iterable[str]) -> None:
        """From now on each character is a symbol, but for `names` and primed capitals."""
        known = [
            re.escape(name).replace("''", "(?:''|″)").replace("'", _PRIME)
            for name in sorted(names, key=len, reverse=True)
            if len(name) > 1
        ]
        choice = "|".join(known)
        self._word = rf"""(?:{choice}|[A-Z]){_PRIME}*|[^\s|"']"""
        self._compile()

    def head(self, start: int, end: int) -> Lexeme | None:
        """The symbol between two offsets, if there is exactly one that can be defined."""
        written = self.source.text[start:end].rstrip()
        if re.fullmatch(_PADDED_ANGLE, written) and not re.fullmatch(_ANGLE, written):
            # Elsewhere `< a >` is three terminals, as in comparisons.
            self._angle = _PADDED_ANGLE
            self._compile()
        found = list(self.between(start, end))
        return (
            found[0] if len(found) == 1 and found[0].kind in ("word", "angle") else None
        )

    def between(self, start: int, end: int) -> Iterator[Lexeme]:
        for match in self._symbol.finditer(self.source.text, start, end):
            at, text, kind = self.source.at(match.start()), match[0], match.lastgroup
            if kind == "text":
                _check_spaces(self.source, *match.span())
                yield Lexeme(kind, text[1:-1], at, match.end())
                continue
            check_characters(self.source, *match.span())
            if kind is not None:
                name = _name(text[1:-1] if kind == "angle" else text)
                yield Lexeme(kind, name, at, match.end())
            elif text != "|":
                check_characters(self.source, match.start(), end)
                other = "'\"'" if text == '"' else '"\'"'
                remedy = f"close it, or write {other} for the quote as a terminal"
                raise refusal(f"this {text} is never closed", at, remedy)
            elif self.source.text.startswith("||", at.offset):
                remedy = 'write "||" for a terminal, or | ε | for an empty alternative'
                raise refusal("|| could be a terminal or two bars", at, remedy)
            else:
                yield Lexeme("|", text, at, match.end())


def directive_lexemes(source: Source, start: int, end: int) -> list[Lexeme]:
    """A directive or a pattern: native lexemes, but with names as the rules spell them."""
    text, found = source.text, []
    while start < end and text[start] != "#":
        if text[start].isspace():
            start += 1
            continue
        if name := _NAME.match(text, start, end):
            spelling = _name(name[0][1:-1] if name["quoted"] else name[0])
            lexeme = Lexeme(
                name.lastgroup or "name", spelling, source.at(start), name.end()
            )
        else:
            lexeme = lexeme_at(source, start)
            if lexeme.kind in ("literal", "regex"):
                _check_spaces(source, start, lexeme.end)
        found.append(replace(lexeme, end=min(lexeme.end, end)))
        start = lexeme.end
    return found


def check_characters(source: Source, start: int, end: int) -> None:
    """Refuses invisible characters, look-alike bars, and typographic quotes but for primes."""
    text = source.text
    for match in re.compile(r"[^\s!-~]").finditer(text, start, end):
        at, char = source.at(match.start()), match[0]
        if char in "∣│｜¦":
            message = f"{char} (U+{ord(char):04X}) only looks like the bar |"
            remedy = "write | between alternatives, or quote it as a terminal"
            raise GrammarError([error("odd-character", message, at, remedy)])
        before = text[max(start, at.offset - 9) : at.offset].rstrip("'’′″")[-1:]
        if not (char in "’′″" and before.isalnum()) and (odd := odd_character(at)):
            raise GrammarError([odd])


def _name(written: str) -> str:
    return " ".join(written.translate(_PRIMES).split())


def _check_spaces(source: Source, start: int, end: int) -> None:
    """Between symbols a no-break space is a space, so in quotes it may be meant as one."""
    odd = re.compile("[\xa0\u2007\u202f]").search(source.text, start, end)
    if odd and (problem := odd_character(source.at(odd.start()))):
        remedies = (*problem.remedies, r"to match one, use a pattern: gap = /\xa0/")
        raise GrammarError([replace(problem, remedies=remedies)])

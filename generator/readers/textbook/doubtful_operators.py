"""Brackets and signs that are probably operators but are read as terminals, or the reverse."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from ...diagnostics import Diagnostic, warning
from ...limits import MAX_DEPTH
from ..lexemes import Lexeme
from .symbols import EMPTY
from .written import CLOSING, SUFFIXES, Written, is_sign, joined, split_at_bars, touches

_OPERATORS = (*CLOSING, *CLOSING.values(), *SUFFIXES)
_NEED_QUOTES = (*EMPTY, "", "|", "||", "$", "'", '"')
# These follow something, so they don't come first between real brackets.
_CONNECTIVES = (",", ";", "=", ":=", "else")
_MEANINGS = (
    {"(": "a group"}
    | dict.fromkeys("[?", "an option")
    | dict.fromkeys("{*+", "a repetition")
)

_END_OF_ITEM = re.compile(r"[\s|)\]}]|\Z")
# But `char*` and `null?` are terminals in some languages.
_WORD_WITH_SUFFIX = re.compile(r"\w[*?]|\w+\+")


@dataclass(frozen=True)
class _Brackets:
    """A matching pair in a rule's symbols, which start with a bar."""

    head: Lexeme
    symbols: list[Lexeme]
    start: int
    end: int

    @property
    def opening(self) -> Lexeme:
        return self.symbols[self.start]

    @property
    def before(self) -> Lexeme:
        return self.symbols[self.start - 1]

    @property
    def inside(self) -> list[Lexeme]:
        return self.symbols[self.start + 1 : self.end]

    @property
    def has_suffix(self) -> bool:
        following = self.symbols[self.end + 1 : self.end + 2]
        return any(is_sign(symbol, *SUFFIXES) for symbol in following)

    @property
    def has_choice(self) -> bool:
        """Not so in a list of terminals such as `( | a | )`."""
        options = list(split_at_bars(self.inside))
        return len(options) > 1 and bool(options[0] and options[-1])


def looks_ebnf(written: Written) -> list[Diagnostic]:
    """One option settles them all, so only the first is reported."""
    pairs = list(_brackets(written))
    is_quoting = _quotes_its_terminals(written, pairs)
    found = [
        pair.opening
        for pair in pairs
        if _is_operator(pair, written) or (is_quoting and pair.inside)
    ]
    found += _suffixes(written)
    if not found:
        return []
    symbol = min(found, key=lambda symbol: symbol.position.offset)
    meaning = _MEANINGS[symbol.text[-1]]
    message = f"{symbol.text} is read as input to match, not as {meaning}"
    remedies = (
        "pass --option ebnf=true to read { }, [ ], ( ), *, + and ? as operators",
        "put such terminals in quotes, or pass --option ebnf=false",
    )
    return [warning("looks-ebnf", message, symbol.position, *remedies)]


def looks_terminal(written: Written) -> Iterator[Diagnostic]:
    """Under `ebnf=true`: each `+` as in `E + T`, and brackets as in `( E )`."""
    for pair in _brackets(written):
        is_idle = pair.opening.text == "(" and not pair.has_suffix
        if is_idle and len(pair.inside) == 1 and written.is_nonterminal(pair.inside[0]):
            message = "these brackets only group, and match no input"
            remedy = 'write "(" and ")" for terminals, or else remove them'
            yield warning("looks-terminal", message, pair.opening.position, remedy)
    for line in written.lines:
        symbols = line.symbols
        for left, sign, right in zip(symbols, symbols[1:], symbols[2:], strict=False):
            is_infix = written.is_nonterminal(left) and written.is_nonterminal(right)
            if is_infix and is_sign(sign, *SUFFIXES) and not touches(left, sign):
                yield warning(
                    "looks-terminal",
                    f"this {sign.text} is an operator, and matches no input",
                    sign.position,
                    f'write "{sign.text}" for a terminal',
                    "remove the space before it if it is an operator",
                )


def _brackets(written: Written) -> Iterator[_Brackets]:
    for lines in written.rules:
        symbols = joined(lines)
        unclosed: list[int] = []
        for index, symbol in enumerate(symbols):
            if is_sign(symbol, *CLOSING):
                unclosed.append(index)
            elif unclosed and is_sign(symbol, CLOSING[symbols[unclosed[-1]].text]):
                start = unclosed.pop()
                if len(unclosed) < MAX_DEPTH:
                    yield _Brackets(lines[0].head, symbols, start, index)


def _quotes_its_terminals(written: Written, pairs: list[_Brackets]) -> bool:
    """Whether it has quotes that it could do without, and no bare signs but operators."""
    has_spare_quotes = any(
        symbol.kind == "text" and _could_be_bare(symbol.text, written)
        for symbol in written.symbols
    )
    has_bare_signs = any(
        not re.search(r"\w", symbol.text) and symbol.text not in (*_OPERATORS, "$")
        for symbol in filter(written.is_bare, written.symbols)
    )
    has_real_brackets = any(
        pair.opening.text == "(" and not (pair.has_choice or pair.has_suffix)
        for pair in pairs
    )
    return has_spare_quotes and not (has_bare_signs or has_real_brackets)


def _could_be_bare(text: str, written: Written) -> bool:
    return not (text in _NEED_QUOTES or text in written.heads or " " in text)


def _is_operator(pair: _Brackets, written: Written) -> bool:
    """By the shape alone: `( a | b )`, `[ - ]`, `{ , x }`, or `term { op term }`."""
    inside, before, bracket = pair.inside, pair.before, pair.opening.text
    if pair.has_choice:
        return True
    if not inside or inside[0].kind == "|" or (bracket == "(" and not pair.has_suffix):
        return False
    first, last = inside[0], inside[-1]
    if len(inside) == 1 and bracket == "[":
        return first.text in ("+", "-") and not written.is_nonterminal(first)
    if len(inside) > 1 and first.text in _CONNECTIVES:
        return True
    # In `S -> S { S }` and `E -> E [ E ]` the brackets are real.
    repeats = (before.kind, before.text) == (last.kind, last.text)
    if not repeats or before.text == pair.head.text:
        return False
    if len(inside) == 2 and not written.is_nonterminal(first):
        return not first.text.isalpha() or written.is_nonterminal(last)
    return len(inside) <= 2 and bracket == "{" and written.is_nonterminal(last)


def _suffixes(written: Written) -> Iterator[Lexeme]:
    """The words that end in a sign which clings to a symbol, with nothing close after it."""
    for line in written.lines:
        text = line.position.source.text
        for before, symbol in pairwise([line.head, *line.symbols]):
            has_sign = written.is_bare(symbol) and symbol.text.endswith(SUFFIXES)
            if not has_sign or not _END_OF_ITEM.match(text, symbol.end):
                continue
            if operand := symbol.text[:-1]:
                is_suffix = operand in written.heads or operand in written.tokens
                is_suffix |= bool(_WORD_WITH_SUFFIX.fullmatch(symbol.text))
            else:
                operand = before.text
                is_suffix = touches(before, symbol) and _can_end_an_operand(before)
            # `type -> type*` is a pointer, and `R -> (R)*` is about regexes.
            is_recursive = text.endswith(
                f"({line.head.text})", 0, symbol.position.offset
            )
            if is_suffix and operand != line.head.text and not is_recursive:
                yield symbol


def _can_end_an_operand(symbol: Lexeme) -> bool:
    return symbol.kind in ("angle", "text") or is_sign(symbol, *CLOSING.values())

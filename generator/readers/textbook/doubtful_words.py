"""Terminals without quotes that were probably meant as something else."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise

from ...diagnostics import Diagnostic, error, warning
from ..lexemes import Lexeme
from .written import SUFFIXES, Written, is_sign, touches

_EMPTY = re.compile(
    r"""(?i)[%_]?(?:eps|(?:var)?epsilon)_?
      | \$?\\(?:(?:var)?epsilon|eps|lambda)\$? | [\\%](?:empty|null)
      | [Λᴧєԑ϶ℇ∊ɛεϵ𝛆𝛜𝜺𝝐𝞊𝞮]""",
    re.VERBOSE,
)
_RELATIONS = set("∉∋⊂⊃⊆⊇=≠<>≤≥∪∩$£¥")
_PLAIN_SIGNS = dict(zip("∗⋆−‐‑‒–—∕⁄∖∼ˆ∶ǃ", "**------//\\~^:!", strict=True))
# Ligatures, the wide forms of ASCII, and the italic letters of formulas.
_TYPESET_LETTERS = re.compile("[\ufb00-\ufb06\uff01-\uff5e\U0001d434-\U0001d467]")
_TO = r"(?:-|\.{2,3}|…)"
_RANGES = re.compile(rf"(?:[a-z]{_TO}[a-z]|[A-Z]{_TO}[A-Z]|[0-9]{_TO}[0-9])+_?")
# The places at which a word doesn't visibly fall apart, as it does in `xP2` or `term*x`.
_INSIDE_A_NAME = re.compile(
    r"""(?<=[^\W\d])(?=[^\WA-Z0-9]) | (?<=[A-Z])(?=[A-Z]) | (?<=[a-z0-9])(?=[0-9])
      | (?<=_) | (?=_) | (?<=[a-z]-)(?=[a-z]) | (?<=[a-z])(?=-[a-z])""",
    re.VERBOSE,
)


def looks_empty(written: Written) -> Iterator[Diagnostic]:
    """An alternative that is only `eps` or the like. Each spelling is reported once."""
    in_company = {
        symbol.text
        for bodies in written.bodies.values()
        for body in bodies
        for symbol in body
        if len(body) > 1
    }
    reported = set()
    for head, bodies in written.bodies.items():
        for body in bodies:
            word = _as_one_word(body)
            if not word or word in reported or not written.is_bare(body[0]):
                continue
            others = (other for other in bodies if other and other is not body)
            if _EMPTY.fullmatch(word) or (
                word not in in_company and _is_likely_empty(word, head, others, written)
            ):
                reported.add(word)
                yield warning(
                    "looks-empty",
                    f"{word} is read as input to match, not as the empty string",
                    body[0].position,
                    f"write ε, or pass --option empty={word}",
                    _in_quotes(word),
                )


def _as_one_word(body: list[Lexeme]) -> str:
    """Under `--compact`, `eps` is three symbols."""
    if all(touches(left, right) for left, right in pairwise(body)):
        return "".join(symbol.text for symbol in body)
    return ""


def _is_likely_empty(
    word: str, head: str, others: Iterable[list[Lexeme]], written: Written
) -> bool:
    """For words that are real terminals too, mostly in a list of others of their sort."""
    if word.lower() not in ("∈", "€", "lambda", "empty", "null", "∅"):
        return False
    others = list(others)
    alone = [body[0] for body in others if len(body) == 1]
    if word in ("∈", "€"):
        return _RELATIONS.isdisjoint(symbol.text for symbol in alone)
    names = [symbol for symbol in alone if len(symbol.text) > 1]
    if word.lower() in ("lambda", "empty"):
        return not any(
            _case(name.text) == _case(word) and not written.is_nonterminal(name)
            for name in names
        )
    is_list = any(head in (body[0].text, body[-1].text) for body in others)
    return is_list and not alone


def _case(word: str) -> tuple[bool, bool]:
    return word.islower(), word.isupper()


def looks_typeset(written: Written) -> Iterator[Diagnostic]:
    """A terminal with a character that nobody would type, such as the minus sign `−`."""
    reported = set()
    for symbol in filter(written.is_bare, written.symbols):
        odd = [char for char in symbol.text if _plain(char) != char]
        if odd and symbol.text not in reported:
            reported.add(symbol.text)
            yield warning(
                "looks-typeset",
                f"{odd[0]} (U+{ord(odd[0]):04X}) only looks like {_plain(odd[0])},"
                " and won't match it",
                symbol.position,
                f"write {''.join(map(_plain, symbol.text))}",
                _in_quotes(symbol.text),
            )


def _plain(char: str) -> str:
    if _TYPESET_LETTERS.fullmatch(char):
        return unicodedata.normalize("NFKC", char)
    return _PLAIN_SIGNS.get(char, char)


def looks_range(written: Written) -> Iterator[Diagnostic]:
    """The dots of `0 | 1 | ... | 9`, and `a-z` as an alternative or in square brackets."""
    for bodies in written.bodies.values():
        # Under `--compact`, these are several symbols.
        words = [_as_one_word(body) for body in bodies]
        for index, body in enumerate(bodies):
            around = words[index - 1 : index + 2 : 2]
            is_gap = words[index] in ("..", "...", "…", "⋯") and len(around) == 2
            if is_gap and all(len(word) == 1 and word.isalnum() for word in around):
                if written.is_bare(body[0]):
                    yield _range(words[index], body[0])
                continue
            for place, symbol in enumerate(body):
                is_set = place > 0 and is_sign(body[place - 1], "[")
                is_range = written.is_bare(symbol) and _RANGES.fullmatch(symbol.text)
                if is_range and (is_set or len(body) == 1):
                    yield _range(symbol.text, symbol)


def _range(word: str, symbol: Lexeme) -> Diagnostic:
    return warning(
        "looks-range",
        f"{word} is read as input to match, not as a range",
        symbol.position,
        "list every alternative, or use a pattern, as in: digit = /[0-9]/",
        _in_quotes(word),
    )


def looks_glued(written: Written) -> Iterator[Diagnostic]:
    """A terminal such as `xP2`, which falls into symbols of which one has a rule."""
    heads = [name for name, head in written.heads.items() if head.kind == "word"]
    if not heads:
        return
    used = {symbol.text for symbol in written.symbols} | {written.lines[0].head.text}
    longest_first = sorted(heads, key=len, reverse=True)
    any_head = re.compile("(" + "|".join(map(re.escape, longest_first)) + ")")
    reported = set()
    for symbol in filter(written.is_bare, written.symbols):
        pieces = any_head.split(symbol.text)
        if symbol.text not in reported and _falls_apart(pieces, used):
            reported.add(symbol.text)
            yield warning(
                "looks-glued",
                f"{symbol.text} is one terminal, though {pieces[1]} has a rule",
                symbol.position,
                "put spaces between the symbols, or pass --compact",
                _in_quotes(symbol.text),
            )


def _falls_apart(pieces: list[str], used: set[str]) -> bool:
    """Every second piece is a head. `used` are the symbols that stand alone somewhere."""
    heads, gaps = pieces[1::2], pieces[::2]
    if not heads or re.fullmatch(r"[@#%&.:\\][a-z]+", "".join(pieces)):
        return False  # `@media` is a keyword, also beside a rule `media`
    names = [name for gap in gaps for name in re.findall(r"\w+", gap)]
    if not used.issuperset(heads):
        # The rule would be unreachable, so less proof will do.
        return all(len(name) <= 3 or name in used for name in names)
    word = "".join(pieces)
    cuts = accumulate(map(len, pieces))
    return all(len(name) == 1 or name in used for name in names) and not any(
        _INSIDE_A_NAME.match(word, cut) for cut in cuts
    )


def looks_compact(written: Written) -> list[Diagnostic]:
    """Finds a terminal such as `cAd` in a grammar whose heads are all single capitals.

    `Skip` and `THEN` may be keywords beside the rules `S` and `E`, so a word counts only if
    all its capitals are heads and something else points the same way.
    """
    rules = written.heads
    if not all(
        h.kind == "word" and re.fullmatch("[A-Z]'*", h.text) for h in rules.values()
    ):
        return []
    bodies = [body for bodies in written.bodies.values() for body in bodies]
    words = [symbol for body in bodies for symbol in body if symbol.kind == "word"]
    used = {word.text for word in words} | set(list(rules)[:1])
    spaced = not all(touches(*pair) for body in bodies for pair in pairwise(body))
    for word in filter(written.is_bare, words):
        heads = re.findall(r"[A-Z]'*", word.text)
        if not heads or _EMPTY.fullmatch(word.text):
            continue
        keyword = re.fullmatch(r"([A-Z])(?!\1+$)\w+|(?=\w*[a-z]{2})\w+", word.text)
        if all(head in rules for head in heads) and not (
            spaced and keyword and used.issuperset(heads)
        ):
            remedies = [
                "pass --compact to read each character as a symbol",
                "put spaces between the symbols",
                f'write "{word.text}" in quotes if it is one terminal',
            ]
            if word.text.endswith(SUFFIXES):
                remedies.append(
                    f"pass --option ebnf=true if {word.text[-1]} is an operator"
                )
            message = f"{word.text} would be one terminal, though {heads[0]} has a rule"
            return [error("looks-compact", message, word.position, *remedies)]
    return []


def _in_quotes(word: str) -> str:
    return f'write "{word}" in quotes if it is a terminal'

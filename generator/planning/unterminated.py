"""Finds the tokens that run from an opener to a closer, for errors to call unterminated.

Each gets a regex that matches from its opener to the end of the line or text. It is
tried only after a syntax error, where the token itself has failed, so it can't change
which texts are accepted.
"""

from __future__ import annotations

import re
import string
from collections.abc import Iterator
from dataclasses import dataclass

from ..grammar.model import Grammar
from ..grammar.vocabulary import Vocabulary
from ..regex import charsets
from ..regex.automata import Automaton, is_exponential
from ..regex.charsets import CharSet
from ..regex.patterns import (
    ANY,
    EMPTY,
    Assertion,
    Backreference,
    Branches,
    Chars,
    Group,
    Loop,
    Pattern,
    Sealed,
    Series,
    TokenCall,
    first_chars,
    in_order,
    loop,
    may_be_empty,
    series,
    walk,
)
from ..regex.writer import unroll, write_regex
from ..scanning.lexicon import LINE_ENDS, Entry, Lexicon, lexicon_of

MAX_FORMS = 32  # the ways through one token's options that are looked at
MAX_PARTS = 16  # of an unfinished body, whose regex nests once for each
_MARKS = "\"'`"
_QUOTES = charsets.of_text(_MARKS)
_WORDS = charsets.of_text(string.ascii_letters + string.digits + string.whitespace)
_REST_OF_LINE = Loop(Chars(charsets.complement(LINE_ENDS)), 0, None)


@dataclass(frozen=True)
class Opener:
    """`kind` is "" if the token is skipped. With `checks_end`, `rest` may stop short of
    the end of the line, or if `multiline` of the text, at something malformed.
    """

    kind: str
    name: str
    opener: str
    rest: str
    checks_end: bool
    multiline: bool


@dataclass(frozen=True)
class Unterminated:
    """`quotes` has the tokens that enter (1) and leave (-1) the mode of a string, and
    `marks` the characters that open a string of one token.
    """

    openers: list[Opener]
    quotes: dict[str, int]
    marks: list[str]


def plan_unterminated(
    grammar: Grammar, vocabulary: Vocabulary, described: dict[str, str]
) -> Unterminated:
    lexicon = lexicon_of(grammar, vocabulary)
    openers: list[Opener] = []
    marks: set[str] = set()
    for entry in lexicon.entries:
        last = _last_piece(entry, lexicon).definition
        kind = last.emits.name if last.emits else last.name
        skipped = bool({kind, last.name} & vocabulary.skipped)
        for opener, rest, checks_end, multiline in _forms(entry, lexicon):
            name = re.sub(r"^(an?|the) ", "", described.get(kind, ""))
            if not name:
                quoted = _has_quote(opener)
                name = "string" if quoted else "comment" if skipped else kind
            marks.update(q for q in _MARKS if charsets.of_text(q) in _sets(opener))
            patterns = write_regex(opener), write_regex(rest)
            shown = "" if skipped else kind
            openers.append(Opener(shown, name, *patterns, checks_end, multiline))
    unique = list(dict.fromkeys(openers))
    return Unterminated(unique, _quotes(lexicon), sorted(marks))


def _entered(entry: Entry, lexicon: Lexicon) -> list[Entry]:
    """The tokens of the mode that this one enters from another."""
    changes = entry.definition.mode_changes
    mode = changes[-1].mode if changes else None
    if mode is None or mode in entry.definition.modes:
        return []
    return [other for other in lexicon.entries if mode in other.definition.modes]


def _last_piece(entry: Entry, lexicon: Lexicon) -> Entry:
    """What gives the token its kind, if `%more` joins it from pieces."""
    inside = _entered(entry, lexicon) if entry.definition.more else []
    return next((other for other in inside if not other.definition.more), entry)


def _quotes(lexicon: Lexicon) -> dict[str, int]:
    quotes: dict[str, int] = {}
    for entry in lexicon.entries:
        closers = [
            other
            for other in _entered(entry, lexicon)
            if other.definition.mode_changes and _has_quote(other.pattern)
        ]
        plain = not any(
            each.definition.more or each.definition.emits for each in (entry, *closers)
        )
        if closers and plain and _has_quote(entry.pattern):
            quotes[entry.kind] = 1
            quotes.update((closer.kind, -1) for closer in closers)
    return quotes


def _forms(
    entry: Entry, lexicon: Lexicon
) -> Iterator[tuple[Pattern, Pattern, bool, bool]]:
    """Each opener, what may follow it, and the last two fields of `Opener`."""
    if _last_piece(entry, lexicon) is not entry:
        if not any(isinstance(part, TokenCall) for part in walk(entry.pattern)):
            pieces = [e for e in _entered(entry, lexicon) if e.definition.more]
            multiline = any(_takes_line_end(piece.pattern) for piece in pieces)
            yield entry.pattern, _anything(multiline), False, multiline
        return
    pattern = entry.pattern
    if isinstance(pattern, TokenCall):
        pattern = lexicon.translation.recursive[pattern.name]
    pending = [[pattern]]
    for _ in range(MAX_FORMS):
        if not pending:
            break
        items = list(_items(series(pending.pop())))
        wide = [index for index, item in enumerate(items) if _is_wide(item)]
        if not wide:
            continue
        before, body, after = items[: wide[0]], items[wide[0]], items[wide[0] + 1 :]
        if isinstance(body, Branches):
            pending += [[*before, option, *after] for option in reversed(body.items)]
            continue
        opener, closer = series(before), series(items[wide[-1] + 1 :])
        if _is_delimiter(opener) and _is_delimiter(closer):
            multiline = _takes_line_end(series([body, *after]))
            rest = _unfinished([body, *after], lexicon)
            yield opener, rest or _anything(multiline), bool(rest), multiline


def _items(pattern: Pattern) -> Iterator[Pattern]:
    if isinstance(pattern, Series | Sealed):
        for part in pattern.parts:
            yield from _items(part)
    else:
        yield pattern


def _unfinished(items: list[Pattern], lexicon: Lexicon) -> Pattern | None:
    """The body short of its closer's last part, or None if `re` can't match it cheaply.

    Those bodies take nearly any text, so a missing closer is why they fail.
    """
    if any(
        isinstance(part, TokenCall | Group | Backreference)
        or (isinstance(part, Loop) and part.lazy)
        for part in walk(series(items))
    ):
        return None
    while may_be_empty(items[-1]):
        items = items[:-1]
    if len(items) > MAX_PARTS:
        return None
    rest: Pattern = EMPTY
    for item in reversed(items[:-1]):
        rest = series([in_order(item), rest])
        rest = rest if may_be_empty(rest) else loop(rest, 0, 1)
    whole = series([rest, Chars(LINE_ENDS)])
    heavy = any(
        isinstance(part, Loop)
        and isinstance(part.item, Branches)
        and any(isinstance(option, Chars) for option in part.item.items)
        for part in walk(unroll(rest))
    )
    return None if heavy or is_exponential(Automaton(whole, lexicon.alphabet)) else rest


def _anything(multiline: bool) -> Pattern:
    return Loop(ANY, 0, None) if multiline else _REST_OF_LINE


def _takes_line_end(pattern: Pattern) -> bool:
    return charsets.contains(first_chars(pattern), ord("\n"))


def _sets(pattern: Pattern) -> Iterator[CharSet]:
    """Less those in lookarounds."""
    if isinstance(pattern, Chars):
        yield pattern.chars
    elif not isinstance(pattern, Assertion):
        for part in pattern.parts:
            yield from _sets(part)


def _is_wide(pattern: Pattern) -> bool:
    """Whether it can hold any amount of text, of an alphabet's worth of characters."""
    return not isinstance(pattern, Assertion) and any(
        isinstance(part, Loop)
        and part.most is None
        and charsets.size(charsets.union(*_sets(part)), 128) >= 26
        for part in walk(pattern)
    )


def _is_delimiter(pattern: Pattern) -> bool:
    parts = list(walk(pattern))
    if any(isinstance(part, TokenCall) for part in parts):
        return False
    if any(isinstance(part, Backreference) for part in parts):
        return True
    return not may_be_empty(pattern) and any(
        charsets.size(chars) <= 4 and not charsets.intersection(chars, _WORDS)
        for chars in _sets(pattern)
    )


def _has_quote(pattern: Pattern) -> bool:
    return any(charsets.intersection(c, _QUOTES) == c for c in _sets(pattern))

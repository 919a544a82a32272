"""The definitions as data, for the module's recogniser and its search."""

from __future__ import annotations

from itertools import groupby

from ...regex import charsets
from ...regex.patterns import Chars
from ...scannerless.continuations import Continuations
from ...scannerless.terms import (
    Alt,
    Blank,
    Call,
    Char,
    Close,
    Definition,
    Key,
    Rep,
    Seq,
    Term,
    walk,
)
from ..code import (
    CodePoints,
    Constant,
    Dictionary,
    Expr,
    Global,
    Listing,
    Row,
    Support,
)
from .functions import Functions
from .spelling import folded_letter, only_char, regex


def character_ranges(network: Continuations) -> Listing:
    """The classes that some rule can read."""
    alphabet = network.alphabet
    used = 0
    for definition in network.definitions.values():
        for term in walk(definition.body):
            if isinstance(term, Char):
                used |= alphabet.mask(term.chars)
    classes = (
        alphabet.chars(1 << bit) for bit in range(used.bit_length()) if used >> bit & 1
    )
    texts = ("".join(chr(e) for e in chars if e < charsets.LIMIT) for chars in classes)
    return Listing(tuple(map(CodePoints, texts)))


class Table:
    """With `has_marks`, it says all that the search needs to build a tree."""

    def __init__(self, functions: Functions, has_marks: bool) -> None:
        self.functions = functions
        self.has_marks = has_marks

    def entries(self) -> Dictionary:
        definitions = self.functions.network.definitions.values()
        return Dictionary(tuple((self.key(d.key), self.entry(d)) for d in definitions))

    def key(self, key: Key) -> Expr:
        """What has no function of its own goes by a name, which is never one character."""
        if key in self.functions.names:
            return Global(self.functions.names[key])
        return Constant(f"<nonempty {key.name}>" if key.nonempty else f"<{key.name}>")

    def entry(self, definition: Definition) -> Expr:
        if not self.has_marks:
            return self.one(definition.body)
        if not definition.inlined:
            role = "closed" if definition.closes else "kept"
        elif definition.key in self.functions.stretches.builders:
            role = "inlined"
        else:
            role = "text"
        about = Constant(definition.key.name), Constant(role)
        return Support("Rule", (*about, *self.items(definition.body)))

    def one(self, term: Term) -> Expr:
        items = self.items(term)
        return items[0] if len(items) == 1 else Row(items)

    def items(self, term: Term) -> tuple[Expr, ...]:
        found: list[Expr] = []
        parts = term.items if isinstance(term, Seq) else (term,)
        for is_text, group in groupby(parts, lambda part: bool(_spelled(part))):
            if is_text:
                found += _texts(list(group))
            else:
                found += (item for part in group for item in self.others(part))
        return tuple(found)

    def others(self, term: Term) -> list[Expr]:
        match term:
            case Char(chars):
                return [Support("OneOf", (regex(Chars(chars)),))]
            case Call(key):
                return [self.key(key)]
            case Alt(options):
                return [Listing(tuple(map(self.one, options)))]
            case Rep(item, 0, 1):
                return [Listing((self.one(item), Row(())))]
            case Rep(item, 0, None):
                return [Support("Repeated", self.items(item))]
            case Rep(item, least, most):
                bounds = Constant(least), Constant(most)
                return [Support("Counted", (*bounds, *self.items(item)))]
            case _ if not self.has_marks:
                return []
            case Close(name):
                return [Support("Close", (Constant(name),))]
            case Blank(name, inner):
                blanks = (item for blank in inner for item in self.others(blank))
                return [Support("Blank", (Constant(name), *blanks))]
        return [Support("ToFront")]


def _spelled(term: Term) -> str:
    if not isinstance(term, Char):
        return ""
    return only_char(term.chars) or folded_letter(term.chars)


def _texts(chars: list[Term]) -> list[Expr]:
    """A run is cut where it would mix letters of either case with those of one."""
    runs: list[tuple[str | None, str]] = []
    for char in chars:
        assert isinstance(char, Char)
        text = _spelled(char)
        maker = None  # Either can have an ASCII character that is no letter.
        if folded_letter(char.chars):
            maker = "AnyCase"
        elif text.isalpha() or not text.isascii():
            maker = "Text"
        if runs and (maker is None or runs[-1][0] in (None, maker)):
            runs[-1] = (maker or runs[-1][0], runs[-1][1] + text)
        else:
            runs.append((maker, text))
    found: list[Expr] = []
    for maker, text in runs:
        if len(text) == 1 and maker != "AnyCase":
            found.append(Constant(text))
        else:
            found.append(Support(maker or "Text", (Constant(text),)))
    return found

"""The table of a Lark grammar's terminals, in which even the anonymous ones have a key."""

from __future__ import annotations

from dataclasses import dataclass

from typing_extensions import assert_never

from ...diagnostics import GrammarError, error
from ...grammar.model import TokenRef
from ...grammar.notation import show
from ...graphs import components
from ...scanning.translation import MAX_SIZE
from ...source import Position
from ..lexemes import refusal
from . import parser
from .library import Stock
from .loading import Definitions, LarkFile, Symbol, undefined
from .pieces import (
    Piece,
    in_series,
    one_of,
    regex_piece,
    repeated,
    set_piece,
    stock_piece,
    string_piece,
)
from .syntax import counts, is_terminal, unescape

MAX_TEXT = 500_000  # characters in all the regexes that terminals are joined into


@dataclass(frozen=True)
class Terminal:
    """`piece` is None if it is only declared. An anonymous one has a `hint` for a name."""

    key: str
    piece: Piece | None
    position: Position
    priority: int = 0
    hint: str = ""

    @property
    def shown(self) -> str:
        """For messages: its name, or if it has none, its pattern."""
        if self.hint and self.piece:
            return show(self.piece.expr(self.position))
        return self.key

    @property
    def order(self) -> tuple[float, float, int, str]:
        """Lark tries the terminal with the lower one first."""
        assert self.piece
        name = self.key
        if self.hint:
            text = self.piece.string.text if self.piece.string else ""
            name = text.upper() if text.isidentifier() else "__"
        return -self.priority, -self.piece.widths[1], -self.piece.length, name


class Terminals:
    def __init__(self, definitions: Definitions, wanted: frozenset[str]) -> None:
        self.wanted = wanted  # by an importer, even if no rule here uses them
        self.table: dict[str, Terminal] = {}
        self._pieces: dict[Symbol, Piece] = {}
        self._spent = 0
        main = definitions.main
        symbols = [symbol for symbol in main.symbols.values() if symbol.is_terminal]
        for group in components(symbols, _parts):
            self._build(group)
        for s in symbols:
            piece = self._pieces.get(s)
            self.table[s.name] = Terminal(s.name, piece, s.position, s.priority)
        # Of two terminals with one pattern, the later is what the bare pattern means.
        self._keys = {t.piece: key for key, t in self.table.items() if t.piece}
        self.ignored = tuple(
            dict.fromkeys(self._ignored(body, main) for body in definitions.ignored)
        )

    def anonymous(self, piece: Piece, at: Position, hint: str) -> TokenRef:
        if piece not in self._keys:
            key = self._keys[piece] = f"#{len(self.table)}"
            self.table[key] = Terminal(key, piece, at, hint=hint)
        return TokenRef(self._keys[piece], position=at)

    def _ignored(self, body: parser.Branches, file: LarkFile) -> TokenRef:
        at = file.source.at(body.span[0])
        match body.branches:
            case [parser.Branch([parser.Item(parser.Name(name), None, None)], None)]:
                if (symbol := _part(name, file)).name in self.table:
                    return TokenRef(symbol.name, position=at)
        return self.anonymous(one_of(self._options(body, file)), at, "IGNORED")

    def _build(self, group: list[Symbol]) -> None:
        symbol = group[0]
        if len(group) > 1 or symbol in _parts(symbol):
            message = f"terminal {symbol.spelling} contains itself, which Lark refuses"
            problem = error("bad-token", message, symbol.position, "make it a rule")
            raise GrammarError([problem])
        # Each `%extend` is one option, in front of those of the definition.
        lists = [self._options(*body) for body in symbol.bodies]
        if symbol.stock:
            lists.append([stock_piece(self._rebuilt(symbol, symbol.stock))])
        if lists:
            self._pieces[symbol] = one_of([*map(one_of, lists[:-1]), *lists[-1]])

    def _rebuilt(self, symbol: Symbol, stock: Stock) -> Stock:
        """The library's terminal, built anew if one of its parts has been extended."""
        parts = [(part.stock, self._pieces[part]) for part in symbol.ingredients]
        growth = sum(piece.length - old.length for old, piece in parts if old)
        if not growth:
            return stock
        regexes = {
            p.spelling: f"(?:{self._pieces[p].inner})" for p in symbol.ingredients
        }
        return Stock(symbol.recipe.format_map(regexes), stock.length + growth)

    def _options(self, body: parser.Branches, file: LarkFile) -> list[Piece]:
        options = []
        for branch in body.branches:
            if branch.alias:
                message = "a terminal can't have an alias"
                raise refusal(message, file.at(branch.alias), "remove it")
            items = [self._item(item, file) for item in branch.items]
            options.append(in_series(items) if items else string_piece(""))
        return options

    def _item(self, item: parser.Item, file: LarkFile) -> Piece:
        piece = self._atom(item.atom, file)
        size = len(piece.source)
        self._spent += size
        if size > MAX_SIZE or self._spent > MAX_TEXT:
            message = (
                f"written out as regexes, the terminals have more than {MAX_TEXT:,} "
                f"characters, or one has more than {MAX_SIZE:,}"
            )
            at = file.source.at(item.span[0])
            remedy = "join the parts in a rule"
            raise GrammarError([error("token-too-large", message, at, remedy)])
        if item.least:
            least, most = counts(item, file.source)
            return repeated(
                piece, f"{{{least},{most}}}" if item.most else f"{{{least}}}"
            )
        return repeated(piece, item.sign.text) if item.sign else piece

    def _atom(self, atom: parser.Atom, file: LarkFile) -> Piece:
        match atom:
            case parser.Group(bracket, body):
                piece = one_of(self._options(body, file))
                return repeated(piece, "?") if bracket.text == "[" else piece
            case parser.Name(name):
                if (symbol := _part(name, file)) not in self._pieces:
                    message = f"{name.text} is only declared, so it has no pattern"
                    remedy = f"define {name.text}"
                    raise GrammarError(
                        [error("bad-token", message, file.at(name), remedy)]
                    )
                return self._pieces[symbol]
            case parser.Text() | parser.Range():
                return written(atom, file)
            case _:
                assert_never(atom)


def written(atom: parser.Text | parser.Range, file: LarkFile) -> Piece:
    """A string, a regex, or a range of characters."""
    at = file.source.at(atom.span[0])
    if isinstance(atom, parser.Range):
        low, high = (
            written(parser.Text(end, span=end.span), file)
            for end in (atom.low, atom.high)
        )
        ends = [end.string.text for end in (low, high) if end.string and not end.flags]
        if [len(end) for end in ends] != [1, 1] or ends[0] > ends[1]:
            message = "a range goes from one character to a later one"
            raise refusal(message, at, 'write it as in "a".."z"')
        length = len(atom.low.text + atom.high.text) - len('""""') + len("[-]")
        return set_piece((ord(ends[0]), ord(ends[1]) + 1), length)
    quote = atom.token.text[0]
    body, _, flags = atom.token.text[1:].rpartition(quote)
    if not body:
        message = "an empty string is no terminal"
        raise GrammarError([error("empty-literal", message, at, "remove it")])
    if "\n" in body and "x" not in flags:
        message = "only a regex with the flag x may span lines"
        raise refusal(message, at, "close the regex with a slash, or add the flag")
    text = unescape(body, at)
    if quote == "/":
        return regex_piece(text, flags)
    return string_piece(text.replace("\\\\", "\\"), bool(flags))


def _part(name: parser.Token, file: LarkFile) -> Symbol:
    """A terminal is built from the terminals that its own file knew."""
    if not is_terminal(name.text):
        message = f"{name.text} is a rule, and only terminals can stand here"
        remedy = "make it a terminal, with a name in capitals"
        raise GrammarError([error("bad-token", message, file.at(name), remedy)])
    if not (symbol := file.symbols.get(file.final(name.text))):
        raise undefined(name.text, file.at(name), file.symbols)
    return symbol


def _parts(symbol: Symbol) -> list[Symbol]:
    return [_part(name, file) for name, file in symbol.mentions()] + symbol.ingredients

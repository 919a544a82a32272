"""Gathers the definitions of a file and of those it imports, under their final names.

`%import`, `%override`, `%extend` and `%declare` are carried out here.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from typing_extensions import assert_never

from ...checks.wording import closest
from ...diagnostics import GrammarError, Note, error
from ...graphs import reachable
from ...limits import MAX_DEPTH
from ...source import Position, Source
from ..lexemes import refusal
from ..sources import Files
from . import parser
from .library import LIBRARY, RECIPES, Stock
from .parser import Branches, Token
from .syntax import is_terminal, number, read_statements

MAX_IMPORTED = 200_000  # statements, counted each time that their file is imported


@dataclass(eq=False)
class LarkFile:
    """One import of a file, or the main file, which has no `importer`."""

    source: Source
    importer: LarkFile | None = None
    prefix: str = ""
    exported: dict[str, str] = field(default_factory=dict)
    symbols: dict[str, Symbol] = field(default_factory=dict)

    def final(self, name: str) -> str:
        """What a name in this file is called in the main one."""
        if self.importer is None:
            return name
        hidden = "_" if name.startswith("_") else ""
        inner = f"{hidden}{self.prefix}__{name.removeprefix('_')}"
        return self.importer.final(self.exported.get(name, inner))

    def at(self, token: Token) -> Position:
        return self.source.at(token.start)


@dataclass(eq=False)
class Symbol:
    """A rule, template or terminal. With no `bodies` and no `stock` it is only declared."""

    name: str
    spelling: str
    position: Position
    bodies: list[tuple[Branches, LarkFile]] = field(default_factory=list)
    parameters: tuple[str, ...] = ()
    marks: str = ""
    priority: int = 0
    stock: Stock | None = None
    # For a stock that is built from others: its regex, with their names in braces.
    recipe: str = ""
    ingredients: list[Symbol] = field(default_factory=list)

    @property
    def is_terminal(self) -> bool:
        return is_terminal(self.spelling)

    def mentions(self) -> Iterator[tuple[Token, LarkFile]]:
        for body, file in self.bodies:
            yield from ((token, file) for token in _names(body))


@dataclass(frozen=True)
class Definitions:
    main: LarkFile
    ignored: list[Branches]


def load(source: Source, files: Files) -> Definitions:
    main = LarkFile(source)
    statements = read_statements(source)
    _Loader(files).fill(main, statements, (files.identity(source.name),))
    ignored = [s.body for s in statements if isinstance(s, parser.Ignore)]
    return Definitions(main, ignored)


def undefined(name: str, at: Position, known: Iterable[str]) -> GrammarError:
    guess = closest(name, known)
    remedies = [f"did you mean {guess}?"] if guess else []
    if name in LIBRARY["common"]:
        remedies.append(f"add `%import common.{name}`")
    message = f"{'terminal' if is_terminal(name) else 'rule'} {name} is not defined"
    return GrammarError([error("undefined-name", message, at, *remedies, "define it")])


def _names(node: parser.Atom | Branches) -> Iterator[Token]:
    match node:
        case Branches(branches):
            for item in (item for branch in branches for item in branch.items):
                yield from _names(item.atom)
        case parser.Group(_, body):
            yield from _names(body)
        case parser.Name(name, arguments):
            yield name
            for argument in arguments:
                yield from _names(argument)


def _bad_import(message: str, at: Position, remedy: str) -> GrammarError:
    return GrammarError([error("bad-import", message, at, remedy)])


class _Loader:
    def __init__(self, files: Files) -> None:
        self.files = files
        self.parsed: dict[str, tuple[Source, list[parser.Statement]]] = {}
        self.imported = 0

    def fill(
        self, file: LarkFile, statements: list[parser.Statement], chain: tuple[str, ...]
    ) -> None:
        """`chain` has the real paths of the file and its importers."""
        # All imports from one module share its definitions, and come before the others.
        modules: dict[tuple[str, ...], list[tuple[Token, Token]]] = {}
        for statement in statements:
            if isinstance(statement, parser.Import):
                module, wanted = _imported(statement, file)
                modules.setdefault(module, []).extend(wanted)
        for module, wanted in modules.items():
            for symbol in self._import(module, wanted, file, chain):
                _define(symbol, file)
        for statement in statements:
            match statement:
                case parser.Definition():
                    _define(_symbol(statement, file), file)
                case parser.Amendment(verb, definition):
                    _amend(verb.text, _symbol(definition, file), file)
                case parser.Declare(names):
                    for name in names:
                        final = file.final(name.text)
                        _define(Symbol(final, name.text, file.at(name)), file)
                case parser.Import() | parser.Ignore():
                    pass
                case _:
                    assert_never(statement)

    def _import(
        self,
        module: tuple[str, ...],
        wanted: list[tuple[Token, Token]],
        file: LarkFile,
        chain: tuple[str, ...],
    ) -> list[Symbol]:
        """The wanted symbols and what their rules use. A relative module starts with ""."""
        at = file.at(wanted[0][0])
        if len(module) == 1 and module[0] in LIBRARY:
            return _from_library(module[0], wanted, file)
        parts = [part for part in module if part]
        path = self.files.beside(file.source, os.path.join(*parts) + ".lark")
        source, statements = self._read(path, at)
        if (real := self.files.identity(path)) in chain:
            message = f"{os.path.basename(path)} is imported while it is being read"
            raise _bad_import(message, at, "move what both files need to a third")
        self.imported += len(statements) + MAX_DEPTH
        if len(chain) > MAX_DEPTH or self.imported > MAX_IMPORTED:
            message = (
                f"imports nest more than {MAX_DEPTH} deep, "
                f"or bring in more than {MAX_IMPORTED:,} statements"
            )
            raise GrammarError([error("too-large", message, at, "import fewer files")])
        exported = {name.text: alias.text for name, alias in wanted}
        inner = LarkFile(source, file, "__".join(parts), exported)
        self.fill(inner, statements, (*chain, real))
        for name, _ in wanted:
            if inner.final(name.text) not in inner.symbols:
                known = [symbol.spelling for symbol in inner.symbols.values()]
                raise _missing(name, os.path.basename(path), known, file)

        def uses(name: str) -> list[str]:
            symbol = inner.symbols.get(name)
            if symbol is None or symbol.is_terminal:
                return []
            return [home.final(token.text) for token, home in symbol.mentions()]

        needed = reachable(map(inner.final, exported), uses)
        return [symbol for name, symbol in inner.symbols.items() if name in needed]

    def _read(self, path: str, at: Position) -> tuple[Source, list[parser.Statement]]:
        if path not in self.parsed:
            try:
                source = self.files.load(path)
            except OSError as fault:
                message = f"can't read {path}: {fault.strerror}"
                remedy = "put the imported grammar beside the one that imports it"
                raise _bad_import(message, at, remedy) from None
            self.parsed[path] = source, read_statements(source)
        return self.parsed[path]


def _imported(
    statement: parser.Import, file: LarkFile
) -> tuple[tuple[str, ...], list[tuple[Token, Token]]]:
    """The module, and each name with what it is imported as."""
    path, wanted = statement.path, [(name, name) for name in statement.names]
    if not wanted:
        *path, name = path
        wanted = [(name, alias := statement.alias or name)]
        if not path:
            remedy = f"name what you need, as in `%import {name.text}.NAME`"
            raise _bad_import("this imports nothing", file.at(name), remedy)
        if is_terminal(name.text) != is_terminal(alias.text):
            message = "a rule can't be imported as a terminal, nor a terminal as a rule"
            raise _bad_import(message, file.at(alias), "keep the case of the name")
    module = tuple(part.text for part in path)
    if statement.dot:
        module = ("", *module)
    return module, wanted


def _from_library(
    module: str, wanted: list[tuple[Token, Token]], file: LarkFile
) -> list[Symbol]:
    """The terminals that aren't wanted still exist, as parts of the others."""
    stocks, found = LIBRARY[module], {}
    by_spelling = {
        n: Symbol(n, n, file.at(wanted[0][0]), stock=s) for n, s in stocks.items()
    }
    for name, alias in wanted:
        if not (stock := stocks.get(name.text)):
            where = f"descant's equivalent of {module}.lark"
            raise _missing(name, where, stocks, file)
        final, at = file.final(alias.text), file.at(alias)
        symbol = Symbol(final, name.text, at, priority=stock.priority, stock=stock)
        by_spelling[name.text] = found[name.text, final] = symbol
    for whole, recipe in RECIPES[module].items():
        by_spelling[whole].recipe = recipe
        parts = re.findall(r"{(\w+)}", recipe)
        by_spelling[whole].ingredients = [by_spelling[part] for part in parts]
    return list(found.values())


def _missing(
    name: Token, where: str, known: Iterable[str], file: LarkFile
) -> GrammarError:
    guess = closest(name.text, known)
    remedy = f"did you mean {guess}?" if guess else "define it in this grammar"
    return _bad_import(f"{where} has no {name.text}", file.at(name), remedy)


def _symbol(definition: parser.Definition, file: LarkFile) -> Symbol:
    name, priority = definition.name, definition.priority
    parameters = tuple(parameter.text for parameter in definition.parameters)
    if len(set(parameters)) < len(parameters):
        message = f"two parameters of {name.text} have one name"
        raise refusal(message, file.at(name), "rename one of them")
    return Symbol(
        file.final(name.text),
        name.text,
        file.at(name),
        [(definition.body, file)],
        parameters,
        "".join(mark.text for mark in definition.marks),
        number(priority, file.source) if priority else 0,
    )


def _define(symbol: Symbol, file: LarkFile) -> None:
    first = file.symbols.setdefault(symbol.name, symbol)
    if first is not symbol:
        raise GrammarError(
            [
                error(
                    "duplicate-token" if symbol.is_terminal else "duplicate-rule",
                    f"{symbol.name} is defined twice",
                    symbol.position,
                    "put %override or %extend before it, or rename one of the two",
                    notes=[Note("the first definition is here", first.position)],
                )
            ]
        )


def _amend(verb: str, symbol: Symbol, file: LarkFile) -> None:
    if not (old := file.symbols.get(symbol.name)):
        raise undefined(symbol.spelling, symbol.position, file.symbols)
    if verb == "%override":
        # A new symbol, so terminals of the imported file go on using the old one.
        file.symbols[symbol.name] = symbol
    elif not (old.bodies or old.stock):
        message = f"{symbol.spelling} is only declared, so there is nothing to extend"
        raise refusal(message, symbol.position, "use %override")
    elif old.parameters != symbol.parameters:
        message = f"{symbol.spelling} was defined with other parameters"
        raise refusal(message, symbol.position, "repeat those of the definition")
    else:
        old.bodies[:0] = symbol.bodies

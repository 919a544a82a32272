"""Parses a `.g4` file and those that belong with it, and merges them as ANTLR does."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Generic, TypeVar

from ...diagnostics import GrammarError, error
from ...limits import too_deep
from ...source import Position, Source
from ..sources import Files
from . import parser as g4

DEFAULT_MODE = "DEFAULT_MODE"
T = TypeVar("T")


@dataclass(frozen=True)
class File:
    source: Source
    tree: g4.File

    @property
    def kind(self) -> str:
        return self.tree.kind.text if self.tree.kind else "combined"

    def at(self, part: g4.Token | g4.TypedNode) -> Position:
        return self.source.at(part.span[0])

    def parts(self, sort: type[T]) -> list[T]:
        return [part for part in self.tree.parts if isinstance(part, sort)]

    def option(self, name: str) -> g4.Setting | None:
        return setting(name, [s for o in self.parts(g4.Settings) for s in o.settings])


@dataclass(frozen=True)
class Definition(Generic[T]):
    rule: T
    file: File
    mode: str = DEFAULT_MODE


@dataclass
class Whole:
    """The rules in force, in ANTLR's order. `lexer` is the file whose options the lexer
    rules follow, and `declared` has the names from every `tokens {...}`.
    """

    parser: File
    lexer: File
    files: list[File] = field(default_factory=list)
    parser_rules: list[Definition[g4.ParserRule]] = field(default_factory=list)
    lexer_rules: list[Definition[g4.LexerRule]] = field(default_factory=list)
    declared: dict[str, Position] = field(default_factory=dict)


def setting(name: str, settings: list[g4.Setting]) -> g4.Setting | None:
    return next((s for s in reversed(settings) if s.name.text == name), None)


def gather(source: Source, files: Files) -> Whole:
    given = _parse(source)
    if given.kind == "lexer":
        whole = Whole(_parser_for(given, files), given)
    else:
        whole = Whole(given, _lexer_for(given, files))
    roots = [whole.parser]
    if whole.lexer is not whole.parser:
        roots.append(whole.lexer)
    for root in roots:
        overridden: set[str] = set()
        for file in _with_imports(root, files):
            whole.files.append(file)
            overridden |= _merge(file, root, whole, overridden)
    return whole


def _merge(file: File, root: File, whole: Whole, overridden: set[str]) -> set[str]:
    """Adds the file's rules, and gives their names."""
    mode, names = DEFAULT_MODE, set()
    for part in file.tree.parts:
        match part:
            case g4.Mode(name):
                mode = name.text
            case g4.TokenNames(declared):
                for name in declared:
                    whole.declared.setdefault(name.text, file.at(name))
            case g4.ParserRule(name) if name.text not in overridden:
                names.add(name.text)
                if root is whole.parser:
                    whole.parser_rules.append(Definition(part, file))
            case g4.LexerRule(name=name) if name.text not in overridden:
                names.add(name.text)
                whole.lexer_rules.append(Definition(part, file, mode))
    return names


def _parse(source: Source) -> File:
    try:
        return File(source, g4.parse(source.text))
    except g4.ParseError as fault:
        at = source.at(fault.offset)
        message = re.sub(r"^.*?\d+:\d+: ", "", str(fault).partition("\n")[0])
        if message == g4.TOO_DEEP:
            raise GrammarError([too_deep(at)]) from None
        remedy = "write it as ANTLR 4 takes it"
        raise GrammarError([error("syntax", message, at, remedy)]) from None


def _beside(file: File, name: str, files: Files) -> str:
    return files.beside(file.source, name + ".g4")


def _load(file: File, names: list[str], at: Position, files: Files) -> File:
    """The first of these grammars that lies beside `file`."""
    paths = [_beside(file, name, files) for name in names]
    path = next(filter(files.exists, paths), None)
    reason = "there is no such file"
    try:
        if path:
            return _parse(files.load(path))
    except OSError as fault:
        reason = fault.strerror or str(fault)
    message = f"can't read {path or paths[0]}: {reason}"
    remedy = "put all the files of the grammar in one folder"
    if files.exists(files.beside(file.source, names[0] + ".tokens")):
        remedy = "put the lexer's grammar there; a .tokens file has no patterns"
    raise GrammarError([error("missing-grammar", message, at, remedy)])


def _with_imports(root: File, files: Files) -> Iterator[File]:
    """Depth first, which is the order in which rules override one another."""
    seen = {files.identity(root.source.name)}
    pending: list[tuple[File, g4.Token | None]] = [(root, None)]
    while pending:
        file, name = pending.pop()
        if name:
            identity = files.identity(_beside(file, name.text, files))
            if identity in seen:
                continue
            seen.add(identity)
            file = _load(file, [name.text], file.at(name), files)
        yield file
        names = [name for part in file.parts(g4.Imports) for name in part.names]
        pending += [(file, name) for name in reversed(names)]


def _vocabulary(file: File) -> str | None:
    option = file.option("tokenVocab")
    return re.split(r"[/\\]", option.value.text.strip("'"))[-1] if option else None


def _lexer_for(file: File, files: Files) -> File:
    """A combined grammar `X` has a lexer `XLexer`, which `tokenVocab` may name too."""
    if file.parts(g4.LexerRule):
        return file
    if (option := file.option("tokenVocab")) and (name := _vocabulary(file)):
        names = [name, name.removesuffix("Lexer")]
        return _load(file, names, file.at(option.value), files)
    if file.kind != "parser":
        return file
    name = file.tree.name.text.removesuffix("Parser") + "Lexer"
    if files.exists(_beside(file, name, files)):
        return _load(file, [name], file.at(file.tree.name), files)
    problem = error(
        "missing-grammar",
        "this parser grammar names no lexer grammar",
        file.at(file.tree.name),
        f"add options {{ tokenVocab = {name}; }}",
        "if another grammar imports this one, give descant that one",
    )
    raise GrammarError([problem])


def _parser_for(lexer: File, files: Files) -> File:
    """The grammar in the same folder whose `tokenVocab` names this lexer."""
    name, at = lexer.tree.name.text, lexer.at(lexer.tree.name)
    users: dict[str, File] = {}
    for path in map(Path, files.neighbours(lexer.source)):
        if path.suffix != ".g4":
            continue
        try:
            source = files.load(_beside(lexer, path.stem, files))
        except (OSError, GrammarError):
            continue  # It may have nothing to do with this grammar.
        if re.search(rf"tokenVocab\s*=[^;]{{0,200}}\b{re.escape(name)}\b", source.text):
            file = _parse(source)
            if file.kind != "lexer" and _vocabulary(file) == name:
                users[path.stem] = file
    namesake = users.get(name.removesuffix("Lexer") + "Parser")
    if namesake or len(users) == 1:
        return namesake or next(iter(users.values()))
    which = f"{', '.join(users)} all use" if users else "no grammar beside it uses"
    message = f"{name} is a lexer grammar, and {which} it as tokenVocab"
    remedy = "give descant the parser grammar"
    raise GrammarError([error("missing-grammar", message, at, remedy)])

"""`%import`: which files make up a grammar, and what the names of one mean in another.

All the files are found before any is read, so that a reader knows what importers want of
its file. `merging` then joins what the readers give. docs/imports.md has the rules.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from ..diagnostics import GrammarError, Note, error
from ..grammar.model import Grammar, Literal, RuleRef, TokenRef, walk_rule
from ..limits import MAX_DEPTH
from ..source import Source
from .sources import Files

NameKey = Callable[[str], str]


@dataclass(frozen=True)
class Outline:
    """What the words of a file show: the paths that it imports, the names that it uses,
    and those that follow `%override`.
    """

    imports: tuple[Literal, ...] = ()
    mentioned: frozenset[str] = frozenset()
    overridden: frozenset[str] = frozenset()


@dataclass(eq=False)
class Part:
    """One file. `imports` has the offset at which it names each other part, and
    `beneath` has all that it imports, directly or not.
    """

    source: Source
    outline: Outline
    imports: list[tuple[int, Part]] = field(default_factory=list)
    beneath: set[Part] = field(default_factory=set)


class ImportedNames:
    """The names that imported grammars define, or use and leave to their importer.

    Those that are `specified` come from a specification, whose rules `%token` makes tokens.
    """

    def __init__(self, grammars: Iterable[tuple[Grammar, NameKey]] = ()) -> None:
        self.have_hyphens = False
        self.specified: set[str] = set()
        self._tables: dict[NameKey, dict[str, list[RuleRef | TokenRef]]] = {}
        for grammar, key in grammars:
            table = self._tables.setdefault(key, {})
            for ref in names_in(grammar):
                table.setdefault(key(ref.name), []).append(ref)
                self.have_hyphens |= "-" in ref.name
                if grammar.specifications:
                    self.specified.add(ref.name)

    def find(self, name: str, bare: bool) -> RuleRef | TokenRef | None:
        """Where a token and a rule share a name, it is the token's if it is `bare`."""
        found = [
            ref
            for key, table in self._tables.items()
            for ref in table.get(key(name), ())
        ]
        found = [ref for ref in found if ref.name == name] or found
        preferred = [ref for ref in found if isinstance(ref, TokenRef) == bare]
        return next(iter(preferred or found), None)


def names_in(grammar: Grammar) -> list[RuleRef | TokenRef]:
    """Each once: first the definitions, and then the names that are only used."""
    names: list[RuleRef | TokenRef] = [RuleRef(rule.name) for rule in grammar.rules]
    names += [TokenRef(token.name) for token in grammar.tokens]
    exprs = [expr for rule in grammar.rules for expr in walk_rule(rule)]
    exprs += [expr for token in grammar.tokens for expr in token.walk()]
    names += [expr for expr in exprs if isinstance(expr, RuleRef | TokenRef)]
    return list(dict.fromkeys(names))


def find_parts(
    main: Source, files: Files, outline_of: Callable[[Source], Outline]
) -> list[Part]:
    """Each file once, after all that it imports. So the main file is the last."""
    done: dict[str, Part] = {}
    under_way: dict[str, Literal] = {}  # the import that each open file has come to

    def visit(source: Source, identity: str) -> Part:
        part = Part(source, outline_of(source))
        for path in part.outline.imports:
            under_way[identity] = path
            imported = follow(files.beside(source, path.text), path)
            part.imports.append((path.position.offset, imported))
            part.beneath |= {imported, *imported.beneath}
        under_way.pop(identity, None)
        done[identity] = part
        return part

    def follow(name: str, path: Literal) -> Part:
        if not files.exists(name):
            raise _unreadable(name, "there is no such file", path)
        identity = files.identity(name)
        if identity in done:
            return done[identity]
        if identity in under_way:
            first = list(under_way).index(identity)
            raise _cycle(list(under_way.values())[first:])
        if len(under_way) > MAX_DEPTH:
            message = f"imports nest more than {MAX_DEPTH} deep"
            remedy = "import the files from one grammar, side by side"
            raise GrammarError([error("too-large", message, path.position, remedy)])
        try:
            source = files.load(name)
        except OSError as fault:
            raise _unreadable(name, fault.strerror or str(fault), path) from None
        return visit(source, identity)

    visit(main, files.identity(main.name))
    return list(done.values())


def _unreadable(name: str, reason: str, path: Literal) -> GrammarError:
    remedy = "give its path from the folder of this file, with its extension"
    message = f"can't read {name}: {reason}"
    return GrammarError([error("bad-import", message, path.position, remedy)])


def _cycle(paths: list[Literal]) -> GrammarError:
    *earlier, last = paths
    problem = error(
        "bad-import",
        f"this import makes a cycle: {last.text} would import itself",
        last.position,
        "remove it; a file may use the names that its importer defines",
        "move what the files share to another file",
        notes=[Note(f"this imports {path.text}", path.position) for path in earlier],
    )
    return GrammarError([problem])

"""Picks the support code that a module reaches.

The docstring of `templates/support/__init__.py` has the rules by which files combine.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

from .support import Definition, Excerpt, Member, support_file

TABLES = "tables"


@dataclass(frozen=True)
class Needs:
    """The top-level names and the attributes that some code mentions."""

    names: frozenset[str]
    attributes: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Linked:
    """`definitions` have only the members that are needed, and are in the order of the
    files. `outside` has the other names that they use: imports and built-ins.
    """

    definitions: list[Definition]
    outside: set[str]


def link(
    files: Iterable[str], roots: Needs, needs_of_table: Callable[[str], Needs]
) -> Linked:
    """What a table needs depends on the value that the generator gives it."""
    definitions: dict[str, Definition] = {}
    for name in (TABLES, *files):
        file = support_file(name)
        for definition in file.definitions:
            earlier_name = file.kept.get(definition.name)
            definitions = _with_definition(definitions, definition, earlier_name)
    names, attributes = _reach(definitions, roots, needs_of_table)
    reached = []
    for definition in definitions.values():
        if definition.name in names:
            members = [m for m in definition.members if _is_needed(m, attributes)]
            reached.append(replace(definition, members=tuple(members)))
    return Linked(reached, names - definitions.keys())


def text_of(definition: Definition, renamed: Mapping[str, str]) -> str:
    excerpts = [definition.head, *(member.excerpt for member in definition.members)]
    text = "".join(excerpt.renamed(renamed) for excerpt in excerpts)
    if "super" in renamed:
        # Python supplies its arguments only under its own name.
        owner = renamed.get(definition.name, definition.name)
        text = text.replace(
            f"{renamed['super']}()", f"{renamed['super']}({owner}, self)"
        )
    return text


def _with_definition(
    definitions: dict[str, Definition], new: Definition, earlier_name: str | None
) -> dict[str, Definition]:
    """A function or class takes the place of the one that it replaces. A constant doesn't,
    since its value may use others of its own file.
    """
    old = definitions.get(new.name)
    if old and new.extends_namesake:
        members = {member.name: member for member in (*old.members, *new.members)}
        new = replace(old, members=tuple(members.values()))
    elif old and new.is_constant:
        del definitions[new.name]
    elif old:
        new = replace(new, file=old.file)
    if old and earlier_name:
        assert earlier_name not in definitions, f"{earlier_name} is defined twice"
        in_order = list(definitions.values())
        in_order.insert(in_order.index(old), old.called(earlier_name))
        definitions = {definition.name: definition for definition in in_order}
    definitions[new.name] = new
    return definitions


def _is_needed(member: Member, attributes: set[str]) -> bool:
    return not member.optional or member.name in attributes


def _reach(
    definitions: dict[str, Definition],
    roots: Needs,
    needs_of_table: Callable[[str], Needs],
) -> tuple[set[str], set[str]]:
    """All the names and attributes that the roots lead to."""
    names: set[str] = set()
    attributes: set[str] = set()
    waiting: dict[str, list[Member]] = defaultdict(
        list
    )  # for their name to be mentioned
    pending = [roots]
    while pending:
        needs = pending.pop()
        for attribute in needs.attributes - attributes:
            attributes.add(attribute)
            pending += [_needs(member.excerpt) for member in waiting.pop(attribute, ())]
        for name in needs.names - names:
            names.add(name)
            definition = definitions.get(name)
            if not definition:
                continue
            if definition.file == TABLES:
                pending.append(needs_of_table(name))
            pending.append(_needs(definition.head))
            for member in definition.members:
                if _is_needed(member, attributes):
                    pending.append(_needs(member.excerpt))
                else:
                    waiting[member.name].append(member)
    return names, attributes


def _needs(excerpt: Excerpt) -> Needs:
    return Needs(frozenset(use.name for use in excerpt.uses), excerpt.attributes)

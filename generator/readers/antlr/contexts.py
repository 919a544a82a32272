"""For `--api antlr`: the context classes of the parser rules, and what each offers."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...diagnostics import Diagnostic, GrammarError, Note, error, raise_errors
from ...grammar.antlr_interface import Accessor, Context, ElementLabel
from ...source import Position
from . import parser as g4
from .characters import literal_text
from .files import Definition, File, Whole
from .patterns import elements


class _Symbol(NamedTuple):
    name: str
    is_rule: bool


class _Count(NamedTuple):
    """How often something can come in one context. A `most` of 2 stands for any more."""

    least: int
    most: int


# By symbol, or by the name of a label.
_Counts = dict[_Symbol | str, _Count]
_NEVER = _Count(0, 0)


def read_contexts(whole: Whole, aliases: Mapping[str, str]) -> tuple[Context, ...]:
    """`aliases` gives the token's name for the text of a literal."""
    raise_errors(list(_code_in_classes(whole)))
    contexts = []
    places: dict[str, Position] = {}
    for definition in whole.parser_rules:
        for context, at in _contexts_of(definition, aliases):
            if context.title in places:
                raise _named_twice(context, at, places[context.title])
            places[context.title] = at
            contexts.append(context)
    return tuple(contexts)


def _contexts_of(
    definition: Definition[g4.ParserRule], aliases: Mapping[str, str]
) -> Iterator[tuple[Context, Position]]:
    rule, file = definition.rule, definition.file
    groups: dict[str | None, list[g4.Branch]] = {None: []}
    for branch in rule.alternatives:
        groups.setdefault(branch.label.text if branch.label else None, []).append(
            branch
        )
    for label, branches in groups.items():
        census = _Census(file, aliases)
        counts = census.choice(branches)
        context = Context(
            rule.name.text,
            label,
            bool(branches),
            accessors=tuple(
                Accessor(key.name, key.is_rule, count.least == 0, count.most > 1)
                for key, count in counts.items()
                if isinstance(key, _Symbol)
            ),
            labels=tuple(census.label(name, counts[name]) for name in census.targets),
            variables=() if label else tuple(_variables(rule)),
        )
        yield context, file.at(
            branches[0].label if label and branches[0].label else rule.name
        )


class _Census:
    """Counts the symbols and the labels of some alternatives."""

    def __init__(self, file: File, aliases: Mapping[str, str]) -> None:
        self.file = file
        self.aliases = aliases
        self.targets: dict[str, list[_Symbol]] = defaultdict(list)
        self.lists: set[str] = set()

    def label(self, name: str, count: _Count) -> ElementLabel:
        targets = self.targets[name]
        rules = dict.fromkeys(target.name for target in targets if target.is_rule)
        has_tokens = not rules or not all(target.is_rule for target in targets)
        is_list = name in self.lists
        return ElementLabel(name, tuple(rules), has_tokens, count.least == 0, is_list)

    def choice(self, branches: list[g4.Branch]) -> _Counts:
        options = [self.sequence(branch) for branch in branches]
        found: dict[_Symbol | str, list[_Count]] = defaultdict(list)
        for option in options:
            for key, count in option.items():
                found[key].append(count)
        return {
            key: _Count(
                min(c.least for c in counts) if len(counts) == len(options) else 0,
                max(c.most for c in counts),
            )
            for key, counts in found.items()
        }

    def sequence(self, branch: g4.Branch) -> _Counts:
        total: _Counts = {}
        for element in elements(branch):
            for key, count in self.element(element).items():
                least, most = total.get(key, _NEVER)
                total[key] = _Count(least + count.least, most + count.most)
        return total

    def element(self, element: g4.Element) -> _Counts:
        counts = self.atom(element.atom)
        if element.label and element.sign:
            name = element.label.text
            self.targets[name] += [key for key in counts if isinstance(key, _Symbol)]
            if element.sign.text == "+=":
                self.lists.add(name)
            counts[name] = _Count(1, 1)
        sign = element.suffix.sign.text if element.suffix else ""
        return {
            key: _Count(
                0 if sign in ("?", "*") else count.least,
                2 if sign in ("*", "+") else count.most,
            )
            for key, count in counts.items()
        }

    def atom(self, atom: g4.Atom | g4.LexerAtom) -> _Counts:
        match atom:
            case g4.Reference(name):
                return {_Symbol(name.text, name.kind == "RULE_NAME"): _Count(1, 1)}
            case g4.Quoted(text):
                token = self.aliases.get(literal_text(text.text, self.file.at(atom)))
                return {_Symbol(token, False): _Count(1, 1)} if token else {}
            case g4.Group(alternatives=branches):
                return self.choice(branches)
            case g4.Negation(inner):
                # ANTLR gives accessors to the tokens that are ruled out, too.
                return {key: _Count(0, 1) for key in self.atom(inner)}
        return {}


def _variables(rule: g4.ParserRule) -> Iterator[str]:
    """Each is declared as `name`, `type name` or `name: type`."""
    for block in rule.variables:
        text = block.text[1:-1]
        while (flat := re.sub(r"<[^<>]*>|\[[^][]*\]", " ", text)) != text:
            text = flat
        for declaration in text.split(","):
            yield from re.findall(r"[^\W\d]\w*", declaration.partition(":")[0])[-1:]


def _code_in_classes(whole: Whole) -> Iterator[Diagnostic]:
    """These don't affect parsing, but they would be part of ANTLR's classes."""

    def refusal(what: str, at: Position) -> Diagnostic:
        message = f"--api antlr doesn't support {what}"
        remedy = "remove it; a listener or a visitor can set any attribute of a context"
        return error("embedded-code", message, at, remedy)

    if option := whole.parser.option("contextSuperClass"):
        yield refusal("contextSuperClass", whole.parser.at(option))
    for definition in whole.parser_rules:
        rule, file = definition.rule, definition.file
        if rule.arguments:
            yield refusal("a rule's arguments", file.at(rule.arguments))
        for block in rule.variables:
            if "=" in block.text:
                yield refusal("a variable's initial value", file.at(block))


def _named_twice(context: Context, at: Position, first: Position) -> GrammarError:
    problem = error(
        "bad-name",
        f"two context classes would be called {context.title}Context",
        at,
        "rename the label or the rule",
        notes=[Note("the first is here", first)],
    )
    return GrammarError([problem])

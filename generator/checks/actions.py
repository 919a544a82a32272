"""Actions, types and `%python` blocks are sound Python, and actions and guards use only
known names.
"""

from __future__ import annotations

import ast
import builtins
import keyword
import re
from collections.abc import Collection, Iterator
from itertools import count

from ..diagnostics import Diagnostic, Note, error, warning
from ..grammar.guards import GUARD_NAMES, guards_with_labels
from ..grammar.model import Alternative, Class, Grammar, Label, Python, Rule
from ..grammar.python_text import position_in
from .labels import labels_of
from .python_syntax import Parsed, parse_python
from .wording import MAX_SUGGESTIONS, called, closest

_MODULE = {"context", "Token", "Node", "ParseError", "parse", "locate", "reject"}
# Less what a newer Python, `site` or a test runner adds: the module can't count on those.
_NEWER = {
    "BaseExceptionGroup",
    "ExceptionGroup",
    "PythonFinalizationError",
    "WindowsError",
}
_FROM_SITE = {"_", "copyright", "credits", "exit", "help", "license", "quit"}
_BUILTINS = {*dir(builtins), "__file__"} - _NEWER - _FROM_SITE
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def check_python(grammar: Grammar) -> Iterator[Diagnostic]:
    return _Actions(grammar).check()


def free_names(tree: ast.AST) -> list[ast.Name]:
    """The uses of names that an expression doesn't bind itself, in the order of the text."""
    assigned = {n.target.id for n in ast.walk(tree) if isinstance(n, ast.NamedExpr)}
    found, pending = [], [(tree, assigned)]
    while pending:
        node, bound = pending.pop()
        parts = list(ast.iter_child_nodes(node))
        if isinstance(node, ast.Name) and node.id not in bound:
            found.append(node)
        elif isinstance(node, ast.Lambda):
            own = {
                a.arg for a in ast.iter_child_nodes(node.args) if isinstance(a, ast.arg)
            }
            pending.append((node.body, bound | own))
            parts = [node.args]
        elif isinstance(node, _COMPREHENSIONS):
            # Only the first iterable is evaluated outside the comprehension.
            first = node.generators[0]
            pending.append((first.iter, bound))
            parts = [*(part for part in parts if part is not first), *first.ifs]
            targets = (n for loop in node.generators for n in ast.walk(loop.target))
            bound = bound | {n.id for n in targets if isinstance(n, ast.Name)}
        pending += [(part, bound) for part in parts]
    return sorted(found, key=lambda name: (name.lineno, name.col_offset))


def bound_names(module: ast.AST) -> set[str]:
    """The names that a block gives the module; a star import gives "*"."""
    found = {
        name for n in ast.walk(module) if isinstance(n, ast.Global) for name in n.names
    }
    pending = [module]
    while pending:
        match node := pending.pop():
            case ast.Name(name, ast.Store()):
                found.add(name)
            case ast.alias(name, other):
                found.add(other or name.partition(".")[0])
            case ast.MatchAs(name=str(name)) | ast.MatchStar(name=str(name)):
                found.add(name)
            case ast.MatchMapping(rest=str(name)):
                found.add(name)
        if isinstance(node, _DEFINITIONS):
            found.add(node.name)
        elif not isinstance(node, ast.Lambda | ast.comprehension):
            pending += ast.iter_child_nodes(node)
    return found


class _Actions:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.known = _MODULE | {
            alternative.result.name
            for rule in grammar.rules
            for alternative in rule.alternatives
            if isinstance(alternative.result, Class)
        }
        self.searches = count()

    def check(self) -> Iterator[Diagnostic]:
        defined: set[str] = set()
        for block in self.grammar.python:
            result = parse_python(block, "%python", is_expression=False)
            if isinstance(result, Diagnostic):
                # What a broken block defines is unknown, as with a star import.
                defined.add("*")
                yield result
            else:
                defined |= bound_names(result[1])
        self.known |= defined
        if self.grammar.context:
            yield from self._context(self.grammar.context, defined)
        if self.grammar.filter:
            yield from self._filter(self.grammar.filter, defined)
        for rule in self.grammar.rules:
            if rule.type:
                what = f"the type of {called(rule.name)}"
                result = parse_python(rule.type, what, is_expression=True)
                if isinstance(result, Diagnostic):
                    yield result
            others = {x.name: x for a in rule.alternatives for x in labels_of(a)}
            for alternative in rule.alternatives:
                yield from self._action(rule, alternative, others)
                yield from self._guards(rule, alternative)

    def _context(self, name: Python, defined: set[str]) -> Iterator[Diagnostic]:
        if (defined | _BUILTINS).isdisjoint({name.code, "*"}):
            message = f"%context names '{name.code}', which no %python block defines"
            remedies = [
                "define it in %python, as a class or a function of no arguments"
            ]
            if guess := closest(name.code, defined):
                remedies.insert(0, f"did you mean '{guess}'?")
            yield error("unknown-name", message, name.position, *remedies)

    def _filter(self, name: Python, defined: set[str]) -> Iterator[Diagnostic]:
        if defined.isdisjoint({name.code, "*"}):
            message = f"%filter names '{name.code}', which no %python block defines"
            remedies = [f"define it in %python: def {name.code}(tokens, context)"]
            if guess := closest(name.code, defined):
                remedies.insert(0, f"did you mean '{guess}'?")
            yield error("unknown-name", message, name.position, *remedies)
        if self.grammar.contextual and self.grammar.recover:
            yield error(
                "filter-unsupported",
                "a grammar can't have all of %filter, %contextual and %recover: a repair "
                "changes how the text scans, and a filter can't be taken back",
                name.position,
                "remove %recover (or --recover)",
                "remove %contextual, and tell the tokens apart with %soft or in the filter",
            )

    def _action(
        self, rule: Rule, alternative: Alternative, others: dict[str, Label]
    ) -> Iterator[Diagnostic]:
        action = alternative.result
        if not isinstance(action, Python):
            return
        labels = {label.name: label for label in labels_of(alternative)}
        what = f"an action of {called(rule.name)}"
        result = parse_python(action, what, is_expression=True)
        if clash := _keyword_clash(action, labels, isinstance(result, Diagnostic)):
            yield clash
        elif isinstance(result, Diagnostic):
            yield result
        elif "*" not in self.known:
            yield from self._names(*result, labels, others)

    def _guards(self, rule: Rule, alternative: Alternative) -> Iterator[Diagnostic]:
        own = {label.name: label for label in labels_of(alternative)}
        for guard, visible in guards_with_labels(alternative):
            what = f"a guard of {called(rule.name)}"
            result = parse_python(guard.test, what, is_expression=True)
            labels = {name: own[name] for name in visible}
            broken = isinstance(result, Diagnostic)
            if clash := _keyword_clash(guard.test, labels, broken):
                yield clash
            elif isinstance(result, Diagnostic):
                yield result
            else:
                yield from self._guard_names(*result, visible, own)

    def _guard_names(
        self,
        parsed: Parsed,
        tree: ast.AST,
        visible: Collection[str],
        own: dict[str, Label],
    ) -> Iterator[Diagnostic]:
        known = {*visible, *GUARD_NAMES, *self.known, *_BUILTINS}
        seen = {*visible, *GUARD_NAMES}
        for use in free_names(tree):
            name = use.id
            if name in seen:
                continue
            seen.add(name)
            if name in own:
                yield error(
                    "unknown-name",
                    f"the guard uses the label '{name}', which is not set before it",
                    parsed.at(use),
                    "move the guard behind the labelled item",
                    "write token for the next token",
                    notes=[Note("it is set here", own[name].position)],
                )
            elif known.isdisjoint({name, "*"}) and not name.startswith("parse_"):
                message = f"the guard uses '{name}', which is not defined"
                remedies = ["label an earlier item, or define it in %python"]
                if next(self.searches) < MAX_SUGGESTIONS and (
                    guess := closest(name, known)
                ):
                    remedies.insert(0, f"did you mean '{guess}'?")
                yield error("unknown-name", message, parsed.at(use), *remedies)

    def _names(
        self,
        parsed: Parsed,
        tree: ast.AST,
        labels: dict[str, Label],
        others: dict[str, Label],
    ) -> Iterator[Diagnostic]:
        functions = {n.func for n in ast.walk(tree) if isinstance(n, ast.Call)}
        seen = set(labels)
        for use in free_names(tree):
            name = use.id
            if name in seen or name in self.known or name.startswith("parse_"):
                continue
            seen.add(name)
            if name in _BUILTINS and (name not in others or use in functions):
                continue
            message = f"the action uses '{name}', which is not defined"
            remedies = [f"label an item, as in {name}=item, or define it in %python"]
            notes = []
            if name in others:
                message = f"'{name}' is a label of another alternative, not of this one"
                notes = [Note("it is set here", others[name].position)]
            if name in _BUILTINS:
                message += ", so here it is Python's built-in"
                remedy = "label an item here too, or rename the label"
                yield warning(
                    "unknown-name", message, parsed.at(use), remedy, notes=notes
                )
                continue
            if next(self.searches) < MAX_SUGGESTIONS:
                guess = closest(name, labels) or closest(name, self.known | _BUILTINS)
                if guess:
                    remedies.insert(0, f"did you mean '{guess}'?")
            yield error("unknown-name", message, parsed.at(use), *remedies, notes=notes)


def _keyword_clash(
    action: Python, labels: dict[str, Label], broken: bool
) -> Diagnostic | None:
    """A sound action can use a keyword only as such, except for `None`, `True` and `False`."""
    for name in filter(keyword.iskeyword, labels):
        use = re.search(rf"(?<![\w.\"']){name}\b", action.code)
        if use and (broken or name in ("None", "True", "False")):
            return error(
                "keyword-label",
                f"label '{name}' is a Python keyword, so an action can't use it",
                position_in(action, use.start()),
                f"rename the label, for example to {name}_",
                notes=[Note("it is set here", labels[name].position)],
            )
    return None

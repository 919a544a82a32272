"""Each label has one meaning in its alternative, and each class a name that Python takes."""

from __future__ import annotations

import keyword
import unicodedata
from collections.abc import Iterator

from ..diagnostics import Diagnostic, Note, error
from ..grammar.model import (
    Alternative,
    Choice,
    Class,
    Expr,
    Grammar,
    Label,
    Repeat,
    Sequence,
    children,
    walk,
)
from ..regex.unicode import is_identifier


def check_labels(grammar: Grammar) -> Iterator[Diagnostic]:
    for rule in grammar.rules:
        for alternative in rule.alternatives:
            # One finding for each label is enough to go on.
            problems: dict[str, Diagnostic] = {}
            _assigned(Sequence(alternative.items), False, problems)
            for name, problem in _spellings(alternative):
                problems.setdefault(name, problem)
            yield from problems.values()
            if isinstance(alternative.result, Class):
                yield from _class_name(alternative.result)


def labels_of(alternative: Alternative) -> list[Label]:
    return [expr for expr in walk(*alternative.items) if isinstance(expr, Label)]


def _assigned(
    expr: Expr, repeated: bool, problems: dict[str, Diagnostic]
) -> dict[str, Label]:
    """The labels that some path through `expr` sets with a plain `=`."""
    found: dict[str, Label] = {}
    if isinstance(expr, Label) and not expr.append:
        found[expr.name] = expr
        if repeated:
            problem = error(
                "label-in-loop",
                f"label '{expr.name}' is in a repetition, and would keep only its last value",
                expr.position,
                f"write {expr.name}+= to collect the values in a list",
            )
            problems.setdefault(expr.name, problem)
    for part in children(expr):
        inner = _assigned(part, repeated or isinstance(expr, Repeat), problems)
        for name, label in inner.items():
            if name in found and not isinstance(expr, Choice):
                problem = error(
                    "duplicate-label",
                    f"label '{name}' is set twice",
                    label.position,
                    "rename one of them",
                    f"write {name}+= for both, to collect the values in a list",
                    notes=[Note("it is first set here", found[name].position)],
                )
                problems.setdefault(name, problem)
            found.setdefault(name, label)
    return found


def _spellings(alternative: Alternative) -> Iterator[tuple[str, Diagnostic]]:
    firsts: dict[str, Label] = {}
    for label in labels_of(alternative):
        name, first = label.name, firsts.setdefault(label.name, label)
        if not _is_identifier(name):
            message = f"label '{name}' is not a name that Python keeps as it is"
            remedy = "use plain letters, digits and _"
            yield name, error("bad-name", message, label.position, remedy)
        elif first.append != label.append:
            yield name, error(
                "duplicate-label",
                f"label '{name}' is set with both = and +=",
                label.position,
                f"write {name}+= for both, or rename one of them",
                notes=[Note("it is first set here", first.position)],
            )


def _class_name(result: Class) -> Iterator[Diagnostic]:
    name = result.name
    if keyword.iskeyword(name) or name == "__debug__":
        message = f"'{name}' is a Python keyword, and can't name a class"
    elif not _is_identifier(name):
        message = f"class '{name}' is not a name that Python keeps as it is"
    else:
        return
    remedies = ("choose another name", f'write -> "{name}" for a Node of that name')
    yield error("bad-name", message, result.position, *remedies)


def _is_identifier(name: str) -> bool:
    return is_identifier(name) and unicodedata.normalize("NFKC", name) == name

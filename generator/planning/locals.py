"""Names and annotations for a function's variables.

Two variables share a name only if they have one type and are never live together,
which is what a type checker asks.
"""

from __future__ import annotations

import builtins
import keyword
from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import chain, count

from ..grammar.value_types import NODE, TEXT
from .annotations import Annotations
from .code import (
    Annotation,
    Assign,
    Attribute,
    Block,
    Build,
    Code,
    Conditional,
    Invoke,
    Listing,
    Local,
    Method,
    Snippet,
    Statement,
    Unpack,
    Unwind,
    While,
    descend,
    in_blocks,
    parts,
)
from .names import word_for

# What the statements and annotations of any function may use.
_IN_USE = {
    "spliced",
    "run_steps",
    "read_chain",
    "read_spliced_chain",
    "partial",
    "p",
    "level",
    "len",
    "reversed",
    "list",
    "tuple",
    "int",
    "str",
    "l",
    "O",
    "I",
    "_",
}
_COMMON_BUILTINS = frozenset(name for name in dir(builtins) if name.islower()) - {
    *("copyright", "credits", "exit", "help", "license", "quit")
}
_FIRST_HIGH_NUMBER = 10


def name_locals(
    block: Block,
    parameters: list[Local],
    reserved: tuple[Container[str], ...],
    annotations: Annotations,
) -> Block:
    """Set each variable's name, and give the block with its annotations."""
    lifetimes = _lifetimes(parameters, block)
    users: dict[str, list[Local]] = {}
    # What is yielded has no type, so its variable needs a declaration of its own.
    yielded = {
        code.target
        for code in descend(*block)
        if isinstance(code, Assign)
        and isinstance(code.value, Invoke)
        and code.value.yields
    }

    def is_free(name: str, local: Local) -> bool:
        if local in yielded and name in users:
            return False
        start, end = lifetimes[local]
        return not any(name in names for names in reserved) and all(
            annotations.of(other.type) == annotations.of(local.type)
            and (lifetimes[other][1] < start or end < lifetimes[other][0])
            for other in users.get(name, ())
        )

    high_numbers: dict[str, Iterator[int]] = {}
    for local in sorted(lifetimes, key=_priority):
        names = _candidates(local, annotations, high_numbers)
        local.name = next(name for name in names if is_free(name, local))
        users.setdefault(local.name, []).append(local)

    assigned = Counter(c.target for c in descend(*block) if isinstance(c, Assign))
    declared = {parameter.name for parameter in parameters}

    def annotate(statements: Block) -> Block:
        found: list[Statement] = []
        for statement in statements:
            if isinstance(statement, Unwind | Unpack):
                declared.update(
                    t.name for t in statement.targets if isinstance(t, Local)
                )
            if isinstance(statement, Assign) and (local := statement.target):
                annotation = annotations.of(local.type)
                if local.name not in declared and not _is_plain(
                    statement, annotation, assigned[local]
                ):
                    statement = replace(statement, annotation=annotation)
                elif statement.value is None:
                    continue
                declared.add(local.name)
            found.append(in_blocks(statement, annotate))
        return tuple(found)

    return annotate(block)


def _is_plain(statement: Assign, annotation: Annotation, assignments: int) -> bool:
    """Whether a type checker infers the variable's type from this first assignment."""
    value = statement.value
    if annotation in (Annotation("Node"), Annotation("Token"), Annotation("str")):
        return not isinstance(value, Snippet) and not (
            isinstance(value, Invoke) and value.yields
        )
    if isinstance(value, Invoke):
        return not value.yields and assignments == 1
    if value is None or isinstance(value, Listing | Snippet):
        return False
    return assignments == 1 and isinstance(
        value, Attribute | Method | Build | Conditional
    )


def _priority(local: Local) -> tuple[bool, bool]:
    """Labels choose their names first, and those that hold a whole token before the rest."""
    return not local.label, local.label and local.type == TEXT


def _candidates(
    local: Local, annotations: Annotations, high_numbers: dict[str, Iterator[int]]
) -> Iterator[str]:
    """Each high number is offered only once, or a long rule would take quadratic time."""
    stem = _stem(local, annotations)
    yield stem
    stem = stem.rstrip("_")
    if local.type == TEXT:
        yield f"{stem}_text"
    high = high_numbers.setdefault(stem, count(_FIRST_HIGH_NUMBER))
    for number in chain(range(2, _FIRST_HIGH_NUMBER), high):
        yield f"{stem}_{number}"


def _stem(local: Local, annotations: Annotations) -> str:
    stem = local.hint if local.label else word_for(local.hint)
    if not local.label and stem == "left":
        stem = "node" if annotations.of(local.type) == annotations.of(NODE) else stem
    shadows = stem in _COMMON_BUILTINS and not local.label
    return f"{stem}_" if keyword.iskeyword(stem) or stem in _IN_USE or shadows else stem


def _lifetimes(parameters: list[Local], block: Block) -> dict[Local, tuple[int, int]]:
    """From each variable's first mention to its last, or to the end of a loop that it
    was set before.
    """
    spans = dict.fromkeys(parameters, (0, 0))
    clock = count(1)

    def visit(code: Code) -> None:
        if isinstance(code, Local):
            now = next(clock)
            spans[code] = spans.get(code, (now, now))[0], now
        began = next(clock) if isinstance(code, While | Unwind) else None
        for part in parts(code):
            visit(part)
        if began is not None:
            now = next(clock)
            spans.update({v: (s, now) for v, (s, e) in spans.items() if s < began < e})

    for statement in block:
        visit(statement)
    return spans

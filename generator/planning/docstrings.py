"""The docstrings of rule functions, as lines: each shows its rule, actions included."""

from __future__ import annotations

from ..grammar.model import Alternative, Rule
from ..grammar.notation import Printer, show_alternative, show_rule
from .quoting import docstring

_WIDTH = 78
_ONLY_A_START = "Runs only as a start rule. Its callers read it, or its start, inline."


def rule_docstring(rule: Rule, is_inlined: bool) -> tuple[str, ...]:
    """`is_inlined` says that the rules which use this one no longer call its function."""
    lines = [show_rule(rule, plain=True)]
    if rule.printed:
        lines = _as_printed(rule.printed)
    elif not _fits(lines[0]):
        lines = wrap(Printer(plain=True).head(rule), "    ")
        bar = "| " if len(rule.alternatives) > 1 else ""
        for alternative in rule.alternatives:
            lines += _alternative(alternative, bar)
    if is_inlined:
        lines += ["", _ONLY_A_START]
    return tuple(lines)


def _as_printed(text: str) -> list[str]:
    """Several lines start below the quotes, so that they stay aligned."""
    lines = []
    for line in text.split("\n"):
        indentation = min(len(line) - len(line.lstrip(" ")), _WIDTH // 2)
        margin = " " * indentation
        lines += wrap(margin + line.lstrip(" "), margin + "    ")
    return lines if len(lines) == 1 else ["", *lines]


def _alternative(alternative: Alternative, bar: str) -> list[str]:
    """An action, mark or arrow that doesn't fit after the items starts a new line."""
    items = show_alternative(Alternative(alternative.items), plain=True)
    ending = show_alternative(alternative, plain=True).removeprefix(items)
    lines = wrap(bar + items, "    ")
    if _fits(lines[-1] + ending):
        return [*lines[:-1], lines[-1] + ending]
    return lines + wrap("    " + ending.lstrip(), "      ")


def wrap(text: str, indent: str = "") -> list[str]:
    """Lines that fit once they are escaped. A word is cut only if no line can hold it."""
    lines = []
    while not _fits(text):
        end = next(n for n in range(len(text)) if not _fits(text[: n + 1]))
        space = text.rfind(" ", len(indent) + 2, end + 1)
        if space >= 0:
            end = space
        lines.append(text[:end].rstrip(" "))
        text = indent + text[end:].lstrip(" ")
    return [*lines, text]


def _fits(line: str) -> bool:
    return len(line) <= _WIDTH and len(docstring(line)) <= _WIDTH

"""What descant has to say about a grammar. docs/diagnostics.md lists every code."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from .source import Position

# What a terminal obeys rather than shows: control characters other than tab and line feed,
# and the marks that change the direction of text.
_CONTROLS = re.compile(
    r"[\0-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]"
)


@dataclass(frozen=True)
class Note:
    """A further fact, with a source line of its own if it has a position."""

    message: str
    position: Position | None = None


@dataclass(frozen=True)
class Diagnostic:
    code: str
    message: str
    position: Position
    remedies: tuple[str, ...]
    notes: tuple[Note, ...] = ()
    severity: Literal["error", "warning"] = "error"

    @property
    def line(self) -> int:
        return self.position.line

    @property
    def column(self) -> int:
        return self.position.column

    def __str__(self) -> str:
        lines = [f"{self.position}: {self.severity}[{self.code}]: {self.message}"]
        lines += _excerpt(self.position)
        for note in self.notes:
            if note.position is None:
                lines.append("  " + note.message.replace("\n", "\n  "))
            else:
                lines += [
                    f"  {note.position}: {note.message}",
                    *_excerpt(note.position),
                ]
        for number, remedy in enumerate(self.remedies, 1):
            label = "fix" if len(self.remedies) == 1 else f"fix {number}"
            lines.append(f"  {label}: {remedy}")
        return for_terminal("\n".join(lines))


def for_terminal(text: str) -> str:
    """With escapes for the characters that would control a terminal."""
    return _CONTROLS.sub(lambda control: ascii(control[0])[1:-1], text)


def error(
    code: str, message: str, at: Position, *remedies: str, notes: Iterable[Note] = ()
) -> Diagnostic:
    return Diagnostic(code, message, at, remedies, tuple(notes))


def warning(
    code: str, message: str, at: Position, *remedies: str, notes: Iterable[Note] = ()
) -> Diagnostic:
    return Diagnostic(code, message, at, remedies, tuple(notes), "warning")


class GrammarError(ValueError):
    """The grammar was refused. `diagnostics` says why, in the order of the file."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = in_order(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


def in_order(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Errors before warnings, each by position, and none twice."""
    return sorted(
        dict.fromkeys(diagnostics),
        key=lambda d: (d.severity, d.position.source.name, d.position.offset),
    )


def raise_errors(diagnostics: list[Diagnostic]) -> None:
    if any(diagnostic.severity == "error" for diagnostic in diagnostics):
        raise GrammarError(diagnostics)


def _excerpt(position: Position) -> list[str]:
    line, column = position.source_line, position.column - 1
    if not line.strip():
        return []
    before, after = for_terminal(line[:column]), line[column:]
    if len(before) > 80:
        before = "..." + before[-60:]
    if len(after) > 80:
        after = after[:77] + "..."
    margin = "".join(char if char == "\t" else " " for char in before)
    return [f"    {before}{after}", f"    {margin}^"]

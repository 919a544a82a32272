"""What the scanner's templates are told. Every decision has been made by now."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from ..grammar.model import ModeChange


@dataclass(frozen=True)
class Needs:
    """What the rest of the module asks of the scanner."""

    methods: frozenset[str]
    lookahead: bool
    context: bool
    subclassed: bool


class Step(NamedTuple):
    """One instruction for the run-time matcher; see `programs.py`."""

    operation: str
    pattern: str
    after: int
    other: int


@dataclass(frozen=True)
class Mode:
    """`skip` eats the skipped tokens that nothing can beat; `kinds` are tried after it."""

    name: str
    skip: str
    kinds: tuple[str, ...]
    keywords: dict[str, str]
    any_case_keywords: dict[str, str]


@dataclass(frozen=True)
class Layout:
    """`newline_aliases` become `newline` through `%as`. A bracket counts 1 or -1."""

    newline: str
    newline_aliases: tuple[str, ...]
    indent: str
    dedent: str
    brackets: dict[str, int]


@dataclass(frozen=True)
class ScannerPlan:
    """Kinds here are those of the definitions that match, before any `%as`."""

    needs: Needs
    patterns: dict[str, str]  # in the order in which they are tried
    modes: tuple[Mode, ...]
    alike: tuple[str, ...] = ()  # see stand_ins.py
    has_groups: bool = False
    names: tuple[str, ...] = ()  # the kinds whose text may be a keyword
    soft: dict[str, str] = field(default_factory=dict)
    rivals: dict[str, tuple[str, ...]] = field(default_factory=dict)
    priorities: dict[str, int] = field(default_factory=dict)
    steps: dict[str, list[Step]] = field(default_factory=dict)
    contextual: bool = False
    words: dict[str, tuple[str, ...]] = field(default_factory=dict)
    always: tuple[str, ...] = ()  # the kinds that compete in every context
    skipped: tuple[str, ...] = ()  # less those that `Mode.skip` eats
    comments: tuple[str, ...] = ()
    more: tuple[str, ...] = ()
    emits: dict[str, str] = field(default_factory=dict)
    changes: dict[str, tuple[ModeChange, ...]] = field(default_factory=dict)
    layout: Layout | None = None

    @property
    def has_modes(self) -> bool:
        return len(self.modes) > 1 or bool(self.changes)

    @property
    def keywords(self) -> bool:
        return any(mode.keywords for mode in self.modes)

    @property
    def any_case_keywords(self) -> bool:
        return any(mode.any_case_keywords for mode in self.modes)

    @property
    def has_problems(self) -> bool:
        return bool(self.changes) or self.layout is not None

    @property
    def makes_tokens(self) -> bool:
        """Whether Tokens are made for more than errors."""
        return self.buffered or bool(self.needs.methods & {"take", "expect"})

    @property
    def buffered(self) -> bool:
        return bool(
            self.needs.lookahead
            or "peek" in self.needs.methods
            or self.has_modes
            or (self.rivals and not self.contextual)
            or self.skipped
            or self.more
            or self.emits
            or self.layout
        )

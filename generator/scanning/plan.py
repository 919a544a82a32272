"""The plan of a scanner: the data of its tables, and the features that it needs."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from ..grammar.model import ModeChange


class Step(NamedTuple):
    """One instruction for the run-time matcher; see `programs.py`."""

    operation: str
    pattern: str
    after: int
    other: int


class Closer(NamedTuple):
    """What a token starts and ends with, and the comment that marks its regex."""

    marker: str
    opener: str
    closer: str


@dataclass(frozen=True)
class Mode:
    """`kinds` are the tokens that have patterns, in the order in which they are tried."""

    name: str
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
    is_raw: bool


@dataclass(frozen=True)
class ScannerPlan:
    """Kinds here are those of the definitions that match, before any `%as`."""

    looks_ahead: bool  # whether the parser does
    patterns: dict[str, str]  # in the order in which they are tried
    modes: tuple[Mode, ...]
    # A scanner of one regex has `skip`, which eats what is skipped before a token.
    skip: str = ""
    # Any other picks patterns by the first character, and passes over `ignored` tokens.
    starting_with: dict[str, tuple[str, ...]] = field(default_factory=dict)
    ignored: tuple[str, ...] = ()
    blanks: str = ""  # the characters that are ignored without a match
    character_classes: tuple[str, ...] = ()  # see stand_ins.py
    has_groups: bool = False
    keyword_hosts: tuple[str, ...] = ()  # the kinds whose text may be a keyword
    soft: dict[str, str] = field(default_factory=dict)
    competitors: dict[str, tuple[str, ...]] = field(default_factory=dict)
    priorities: dict[str, int] = field(default_factory=dict)
    programs: dict[str, list[Step]] = field(default_factory=dict)
    closers: tuple[Closer, ...] = ()
    contextual: bool = False
    partial_words: bool = False
    dynamic: tuple[str, ...] = ()  # those that `%dynamic` names
    longer_words: dict[str, tuple[str, ...]] = field(default_factory=dict)
    always_scanned: tuple[str, ...] = ()  # the kinds that compete in every context
    skipped: tuple[str, ...] = ()  # less those that are eaten or ignored
    comments: tuple[str, ...] = ()
    joined: tuple[str, ...] = ()
    emits: dict[str, str] = field(default_factory=dict)
    changes: dict[str, tuple[ModeChange, ...]] = field(default_factory=dict)
    layout: Layout | None = None
    lossless: bool = False
    filter: str | None = None  # the name of the author's function

    @property
    def has_raw_indent(self) -> bool:
        return self.layout is not None and self.layout.is_raw

    @property
    def has_modes(self) -> bool:
        return len(self.modes) > 1 or bool(self.changes)

    @property
    def has_keywords(self) -> bool:
        return bool(self.keyword_hosts)

    @property
    def longest_keyword(self) -> int:
        tables = [(*mode.keywords, *mode.any_case_keywords) for mode in self.modes]
        return max((len(word) for words in tables for word in words), default=0)

    @property
    def has_any_case_keywords(self) -> bool:
        return any(mode.any_case_keywords for mode in self.modes)

    @property
    def has_token_sets(self) -> bool:
        """Whether the match of one fixed regex is not enough to tell the token."""
        return bool(self.starting_with)

    @property
    def is_on_demand(self) -> bool:
        """Whether the parser can scan as it goes, rather than list the tokens first."""
        needs_a_list = (
            self.looks_ahead,
            self.soft,
            self.character_classes,
            self.has_modes,
            self.competitors and not self.contextual,
            self.skipped,
            self.joined,
            self.emits,
            self.layout,
            self.filter,
        )
        return not any(needs_a_list)

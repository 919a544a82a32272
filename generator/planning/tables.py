"""The values of the tables that `templates/support/tables.py` declares."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ..scanning import ScannerPlan
from .code import (
    Annotation,
    Bag,
    Code,
    CodePoints,
    Constant,
    Dictionary,
    Global,
    Listing,
    Pattern,
    Row,
)
from .features import scanner_stages
from .messages import Messages
from .outline import Outline
from .recovery import Recovery
from .unterminated import Opener
from .visitors import Visitors


@dataclass(frozen=True)
class Stages(Code):
    """The body of `token_stream`."""

    names: tuple[str, ...]


@dataclass(frozen=True)
class Entries(Code):
    """The body of `grammar_table`."""

    dictionary: Dictionary


def plan_tables(
    scanner: ScannerPlan,
    messages: Messages,
    outline: Outline,
    recovery: Recovery | None,
    not_starts: dict[str, str],
    child: Annotation,
) -> dict[str, Code]:
    tables: dict[str, object] = {
        "Child": child,
        "grammar_table": Entries(Dictionary(tuple(outline.entries))),
        "RESTRICTED": outline.restricted,
        "NOT_STARTS": {Global(function): rule for function, rule in not_starts.items()},
        **_scanner_tables(scanner),
        **_message_tables(messages),
    }
    if recovery:
        tables["INSERTION_COSTS"] = recovery.costs
        tables["SPELLINGS"] = recovery.spellings
    return {name: as_code(value) for name, value in tables.items()}


def visitor_tables(visitors: Visitors) -> dict[str, Code]:
    return {
        "METHOD_NAMES": as_code(visitors.respelled),
        "BUILT_BY": as_code(visitors.built_by),
    }


def _scanner_tables(scanner: ScannerPlan) -> dict[str, object]:
    modes = {mode.name: mode for mode in scanner.modes}
    patterns = {**scanner.patterns, "EOF": r"\Z", "": r"(?s:.)"}
    tables: dict[str, object] = {
        "token_stream": Stages(tuple(scanner_stages(scanner))),
        "PATTERNS": {kind: Pattern(text) for kind, text in patterns.items()},
        "SKIP": Pattern(scanner.skip),
        "STARTING_WITH": scanner.starting_with,
        "BLANKS": _bag(scanner.blanks),
        "IGNORED": _bag(scanner.ignored),
        "MODES": {name: _bag(mode.kinds) for name, mode in modes.items()},
        "MODE_CHANGES": {
            kind: [(change.operation, change.mode or "") for change in changes]
            for kind, changes in scanner.changes.items()
        },
        "CHARACTER_CLASSES": [CodePoints(edges) for edges in scanner.character_classes],
        "KEYWORD_HOSTS": _bag(scanner.keyword_hosts),
        "KEYWORDS": scanner.modes[0].keywords,
        "ANY_CASE_KEYWORDS": scanner.modes[0].any_case_keywords,
        "LONGEST_KEYWORD": scanner.longest_keyword,
        "KEYWORDS_IN_MODE": {name: mode.keywords for name, mode in modes.items()},
        "ANY_CASE_KEYWORDS_IN_MODE": {
            name: mode.any_case_keywords for name, mode in modes.items()
        },
        "SOFT_KEYWORDS": scanner.soft,
        "COMPETITORS": scanner.competitors,
        "PRIORITIES": scanner.priorities,
        "TOKEN_PROGRAMS": {
            kind: [(s.operation, Pattern(s.pattern), s.after, s.other) for s in program]
            for kind, program in scanner.programs.items()
        },
        "CLOSERS": [(Pattern(c.marker), c.opener, c.closer) for c in scanner.closers],
        "DYNAMIC": _bag(scanner.dynamic),
        "LONGER_WORDS": scanner.longer_words,
        "ALWAYS_SCANNED": _bag([*scanner.always_scanned, "EOF", ""]),
        "SKIPPED": _bag(scanner.skipped),
        "COMMENTS": {kind: scanner.emits.get(kind, kind) for kind in scanner.comments},
        "JOINED": _bag(scanner.joined),
        "EMITTED_AS": scanner.emits,
    }
    if scanner.lossless:
        tables |= _lossless_tables(scanner)
    if scanner.filter:
        tables["FILTER"] = Global(scanner.filter)
    if layout := scanner.layout:
        newlines = layout.newline, *layout.newline_aliases
        tables["NEWLINE_KIND"] = layout.newline
        tables["INDENT_KIND"] = layout.indent
        tables["DEDENT_KIND"] = layout.dedent
        tables["BLANK_KINDS"] = _bag([*newlines, *scanner.skipped, "EOF"])
        tables["BRACKET_DEPTHS"] = layout.brackets
    return tables


def _lossless_tables(scanner: ScannerPlan) -> dict[str, object]:
    def as_emitted(kinds: Iterable[str]) -> list[str]:
        return [scanner.emits.get(kind, kind) for kind in kinds]

    trivia = as_emitted(scanner.skipped)
    if scanner.layout:
        trivia.append(scanner.layout.newline)
    return {
        "TRIVIA": _bag(trivia),
        "COMMENT_KINDS": _bag(as_emitted(scanner.comments or scanner.skipped)),
    }


def _message_tables(messages: Messages) -> dict[str, object]:
    unterminated = messages.unterminated
    return {
        "SHOWN_AS": messages.shown,
        "MODES_OF": messages.modes,
        "DESCRIBED": dict(messages.rules),
        "STARTS_WITH": {
            Global(function): [Global(other) for other in others]
            for function, others in messages.starts_with.items()
        },
        "DELIMITED_TOKENS": [
            (each.kind, each.name, Pattern(each.opener), Pattern(_to_the_end(each)))
            for each in unterminated.openers
        ],
        "QUOTES": unterminated.quotes,
        "QUOTE_MARKS": _bag(unterminated.marks),
    }


def _to_the_end(opener: Opener) -> str:
    """What follows an opener if the line or the text ends before its closer."""
    if not opener.checks_end:
        return opener.rest
    return opener.rest + (r"\\?\Z" if opener.multiline else r"\\?(?![^\r\n])")


def _bag(kinds: Iterable[str]) -> Bag:
    return Bag(tuple(map(Constant, dict.fromkeys(kinds))))


def as_code(value: Any) -> Any:
    """The display of a value, whose parts may already be code."""
    if isinstance(value, Code):
        return value
    if isinstance(value, Mapping):
        return Dictionary(tuple((as_code(k), as_code(v)) for k, v in value.items()))
    if isinstance(value, set):
        return _bag(sorted(value))
    if isinstance(value, list):
        return Listing(tuple(map(as_code, value)))
    if isinstance(value, tuple):
        return Row(tuple(map(as_code, value)))
    return Constant(value)

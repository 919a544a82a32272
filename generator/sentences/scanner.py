"""A rough model of the scanner, to judge how a short text would be read.

It knows priorities, longest match, ties and modes. It doesn't know what the parser would
allow under `%contextual`, and it follows a recursive token only a few levels down.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

from ..grammar.model import Grammar, Literal, TokenDef
from ..grammar.vocabulary import Vocabulary
from ..regex import charsets
from ..regex.patterns import NOTHING, Pattern, TokenCall, first_chars, rebuild, walk
from ..regex.writer import write_regex
from ..scanning.lexicon import lexicon_of

Modes = tuple[str, ...]  # the scanner's stack; the last is in force


@dataclass(frozen=True, eq=False)
class TokenRule:
    """One token definition. `kind` is what the parser is handed, after any `%as`.

    `exact`, if the scanner found one, is a pattern whose first match is the longest.
    """

    definition: TokenDef
    pattern: Pattern
    exact: Pattern | None
    kind: str
    skipped: bool

    @property
    def is_literal(self) -> bool:
        return isinstance(self.definition.pattern, Literal)

    @cached_property
    def first(self) -> charsets.CharSet:
        return first_chars(self.pattern)

    @cached_property
    def _regex(self) -> re.Pattern[str]:
        return re.compile(write_regex(self.exact or self.pattern))

    def length(self, text: str) -> int:
        """Of its match at the start of `text`; 0 for none."""
        match = self._regex.match(text)
        if match and self.exact is None:
            for end in range(len(text), match.end(), -1):
                if self._regex.fullmatch(text, 0, end):
                    return end
        return match.end() if match else 0

    def modes_after(self, modes: Modes) -> Modes:
        for change in self.definition.mode_changes:
            pops = change.operation == "pop" and len(modes) > 1
            if pops or change.operation == "switch":
                modes = modes[:-1]
            if change.mode:
                modes += (change.mode,)
        return modes


class ScannerModel:
    def __init__(self, grammar: Grammar, vocabulary: Vocabulary) -> None:
        lexicon = lexicon_of(grammar, vocabulary)
        self.all: list[TokenRule] = []  # the earlier wins a tie
        self.by_kind: dict[str, list[TokenRule]] = {}
        self._rivals: dict[tuple[str, str], list[TokenRule]] = {}
        for entry in lexicon.entries:
            pattern = _without_calls(entry.pattern, lexicon.translation.recursive)
            if pattern == NOTHING:
                continue
            exact = None if entry.matcher.steps else entry.matcher.pattern
            name, token = entry.kind, entry.definition
            kind = token.emitted_kind
            skipped = bool({name, kind} & vocabulary.skipped)
            self.all.append(TokenRule(token, pattern, exact, kind, skipped))
            if not (skipped or token.more):
                self.by_kind.setdefault(kind, []).append(self.all[-1])

    def scan(self, text: str, mode: str) -> tuple[TokenRule | None, int]:
        """What wins at the start of `text`, and its length."""
        if text and (text[0], mode) not in self._rivals:
            self._rivals[text[0], mode] = [
                token_rule
                for token_rule in self.all
                if mode in token_rule.definition.modes
                and charsets.contains(token_rule.first, ord(text[0]))
            ]
        matches = [
            (token_rule, length)
            for token_rule in self._rivals.get((text[:1], mode), ())
            if (length := token_rule.length(text))
        ]
        if not matches:
            return None, 0
        return max(matches, key=lambda m: (m[0].definition.priority, m[1]))

    def skips(self, gap: str, rest: str, mode: str) -> bool:
        """Whether all of `gap`, and no more, is skipped before `rest`."""
        while gap:
            token_rule, length = self.scan(gap + rest, mode)
            if not token_rule or not token_rule.skipped or length > len(gap):
                return False
            if token_rule.definition.mode_changes:
                return False
            gap = gap[length:]
        return True


def _without_calls(pattern: Pattern, recursive: dict[str, Pattern]) -> Pattern:
    def replace_calls(part: Pattern, bodies: dict[str, Pattern]) -> Pattern:
        if isinstance(part, TokenCall):
            return bodies.get(part.name, NOTHING)
        return rebuild(part, lambda inner: replace_calls(inner, bodies))

    if not any(isinstance(part, TokenCall) for part in walk(pattern)):
        return pattern
    bodies: dict[str, Pattern] = {}
    for _ in range(len(recursive) + 2):
        deeper = {name: replace_calls(body, bodies) for name, body in recursive.items()}
        if bodies and any(p.size > 2000 or p.depth > 60 for p in deeper.values()):
            break
        bodies = deeper
    return replace_calls(pattern, bodies)

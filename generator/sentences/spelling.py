"""Concrete text for a sentence of token kinds.

The text is meant to scan back to those kinds. Where no spelling does, as for two names in
a row with nothing to skip between them, the nearest one is given all the same. It holds
a line break only where the grammar needs one.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum, auto
from functools import lru_cache, partial
from itertools import islice
from random import Random
from typing import NamedTuple

from ..grammar.model import MAIN_MODE, Grammar, Literal
from ..grammar.vocabulary import EOF, Vocabulary
from .chance import pick
from .examples import example, plainness, variations
from .scanner import Modes, ScannerModel, TokenRule

_AHEAD = 12  # characters after a token in which to look for a longer match
_INDENTATION = "    "


class _Match(IntEnum):
    """How a text alone fares as a certain token, best first."""

    WINS = auto()
    LOSES_TO_PATTERN = auto()
    LOSES_TO_LITERAL = auto()
    FAILS = auto()
    EMPTY = auto()


class _Piece(NamedTuple):
    """`text`, if set, is fixed. `after` is the mode that follows."""

    token_rule: TokenRule | None
    text: str | None
    mode: str
    after: str


def _on_one_line(text: str) -> bool:
    return text.splitlines() == [text]


class Speller:
    def __init__(self, grammar: Grammar, vocabulary: Vocabulary) -> None:
        self.scanner = ScannerModel(grammar, vocabulary)
        self.layout = layout = grammar.indentation
        self.spellable = set(self.scanner.by_kind)
        if layout:
            self.spellable |= {
                layout.newline.name,
                layout.indent.name,
                layout.dedent.name,
            }
        token_rules = self.scanner.all
        self._skipped = [token_rule for token_rule in token_rules if token_rule.skipped]
        gaps = [example(s.pattern) + end for s in self._skipped for end in ("", "\n")]
        self._separators = sorted(gaps, key=lambda gap: (not gap.isspace(), len(gap)))
        self._bridges = [
            token_rule
            for token_rule in token_rules
            if token_rule.definition.mode_changes
            and (token_rule.skipped or token_rule.definition.more)
        ]
        self._fit_plain = lru_cache(maxsize=50_000)(partial(self._fit, rng=None))
        self._plain: dict[tuple[TokenRule, str], list[str]] = {}

    def spell(
        self,
        kinds: Sequence[str],
        rng: Random | None = None,
        given: Mapping[str, str] | None = None,
    ) -> str:
        """Short and plain without `rng`, varied with it. `given` fixes a kind's text."""
        parts: list[str] = []
        rest = ""
        # From the right, so that each token is chosen knowing what follows it.
        for piece in reversed(list(self._pieces(kinds, rng, given or {}))):
            fitted = (
                self._fit(piece, rest, rng) if rng else self._fit_plain(piece, rest)
            )
            parts.append(fitted)
            rest = (parts[-1] + rest)[:_AHEAD]
        return "".join(reversed(parts))

    def _pieces(
        self, kinds: Sequence[str], rng: Random | None, given: Mapping[str, str]
    ) -> Iterator[_Piece]:
        modes: Modes = (MAIN_MODE,)
        depth, fresh_line = 0, True
        layout = self.layout
        for kind in kinds:
            if layout and kind in (layout.indent.name, layout.dedent.name):
                depth += 1 if kind == layout.indent.name else -1
                continue
            if kind == EOF:
                continue
            if fresh_line and depth > 0:
                yield _Piece(None, _INDENTATION * depth, modes[-1], modes[-1])
            fresh_line = layout is not None and kind == layout.newline.name
            route = self._route(kind, modes, rng)
            if fresh_line or not route:
                # A token that is only declared has no spelling; its name is a stand-in.
                text = self._line_end(route) if fresh_line else f"<{kind}>"
                yield _Piece(None, text, modes[-1], modes[-1])
                continue
            for token_rule in route:
                before, modes = modes, token_rule.modes_after(modes)
                fixed = given.get(kind) if token_rule is route[-1] else None
                yield _Piece(token_rule, fixed, before[-1], modes[-1])

    def _line_end(self, route: list[TokenRule]) -> str:
        if not route or route[-1].length("\n"):
            return "\n"
        return example(route[-1].pattern)

    def _route(self, kind: str, modes: Modes, rng: Random | None) -> list[TokenRule]:
        """A token of this kind, after any that must come first to reach its mode."""
        goals = self.scanner.by_kind.get(kind, [])
        if len(goals) == 1 and modes[-1] in goals[0].definition.modes:
            return goals
        routes: dict[Modes, list[TokenRule]] = {modes: []}
        queue = deque(routes)
        while queue and len(routes) < 200:
            modes = queue.popleft()
            if here := [g for g in goals if modes[-1] in g.definition.modes]:
                return [*routes[modes], pick(rng, here) if rng else here[0]]
            for bridge in self._bridges:
                after = bridge.modes_after(modes)
                if modes[-1] in bridge.definition.modes and after not in routes:
                    routes[after] = [*routes[modes], bridge]
                    queue.append(after)
        return goals[:1]

    def _fit(self, piece: _Piece, rest: str, rng: Random | None) -> str:
        """The piece's text and the gap after it."""
        if piece.token_rule is None:
            return piece.text or ""
        if piece.text is None:
            texts = self._texts(piece.token_rule, piece.mode, rng)
        else:
            texts = [piece.text]
        for text in texts:
            for gap in self._gaps(piece, text, rest, rng):
                _, length = self.scanner.scan(text + gap + rest, piece.mode)
                if length == len(text) and self.scanner.skips(gap, rest, piece.after):
                    return text + gap
        # Under %contextual, the token that spoilt every try may not compete here.
        spaced = rest and any(token_rule.length(" ") for token_rule in self._skipped)
        return texts[0] + " " if spaced else texts[0]

    def _gaps(
        self, piece: _Piece, text: str, rest: str, rng: Random | None
    ) -> Iterator[str]:
        if not rest or (piece.token_rule and piece.token_rule.definition.more):
            yield ""
            return
        chance = rng.random() if rng else 1
        if rng and chance < 0.06 and self._skipped:
            gap = example(pick(rng, self._skipped).pattern, rng)
            if _on_one_line(gap):
                yield gap
        if chance < 0.2 or text[-1:].isspace() or rest[0].isspace():
            yield ""
        yield from (" ", "")
        yield from self._separators

    def _texts(self, token_rule: TokenRule, mode: str, rng: Random | None) -> list[str]:
        """Spellings to try, best first. There is at least one."""
        plain = self._plain_texts(token_rule, mode)
        if rng is None:
            return plain
        standard = self._match(token_rule, mode, plain[0])
        varied: Iterator[str] = (example(token_rule.pattern, rng) for _ in range(8))
        if _on_one_line(plain[0]):
            varied = filter(_on_one_line, varied)
        good = (
            text for text in varied if self._match(token_rule, mode, text) <= standard
        )
        return [*islice(good, 1), *plain]

    def _plain_texts(self, token_rule: TokenRule, mode: str) -> list[str]:
        if (token_rule, mode) not in self._plain:
            token = token_rule.definition.pattern
            texts = [
                (
                    token.text
                    if isinstance(token, Literal)
                    else example(token_rule.pattern)
                )
            ]
            if not token_rule.is_literal:
                texts += islice(variations(token_rule.pattern, "abxz10AZ_ \n"), 30)
            matches = {text: self._match(token_rule, mode, text) for text in texts}
            if min(matches.values()) is not _Match.WINS:
                rng = Random(0)
                texts = [example(token_rule.pattern, rng) for _ in range(60)]
                matches |= {t: self._match(token_rule, mode, t) for t in texts}
            best = min(matches.values())
            texts = [text for text, match in matches.items() if match == best]
            if not token_rule.is_literal:
                texts.sort(key=plainness)
            self._plain[token_rule, mode] = texts[:4]
        return self._plain[token_rule, mode]

    def _match(self, token_rule: TokenRule, mode: str, text: str) -> _Match:
        winner, length = self.scanner.scan(text, mode)
        if winner is token_rule and length == len(text):
            return _Match.WINS
        if not text:
            return _Match.EMPTY
        if token_rule.length(text) != len(text):
            return _Match.FAILS
        if winner and winner.is_literal:
            return _Match.LOSES_TO_LITERAL
        return _Match.LOSES_TO_PATTERN

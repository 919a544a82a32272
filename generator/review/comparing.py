"""Searches for sentences on which two grammars differ. Both parsers confirm each one.

Whether two context-free grammars are equivalent can't be decided, so the search is
bounded, and its result says how far it went.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from itertools import islice

from ..options import Options
from ..pipeline import Analysis
from ..sentences.examples import plainness
from .candidates import Candidate, Candidates, Version
from .changes import TOKEN_ORDER, Change, changes
from .trees import show_tree

_PER_SOURCE = 2_500  # texts from each source, for each grammar and start
_SHORTEST = 1_000
_AT_RANDOM = 300
_SHRINKING_STEPS = 2_000
_EXAMPLES = 8  # for each verdict


class Verdict(Enum):
    """Which grammar alone accepts a text, or that they give it different trees."""

    ONLY_OLD = "old"
    ONLY_NEW = "new"
    OTHER_TREE = "tree"


@dataclass(frozen=True)
class Difference:
    verdict: Verdict
    text: str
    trees: tuple[str, str] | None = None


@dataclass(frozen=True)
class Findings:
    """From one start. Every sequence of up to `length` tokens that either grammar
    derives was among the `tried`; None means every one of any length."""

    start: str
    differences: list[Difference]
    tried: int
    length: int | None


@dataclass(frozen=True)
class Comparison:
    """There are no `searches` if either grammar has a `%filter`.

    With `guards`, the searches have let each guard go either way.
    """

    changes: list[Change]
    searches: list[Findings]
    guards: bool = False

    @property
    def differs(self) -> bool:
        return bool(self.changes) or any(s.differences for s in self.searches)


def compare(old: Analysis, new: Analysis, options: Options) -> Comparison:
    """Searches from the default starts, and from each start that both declare."""
    found = changes(old, new)
    if old.grammar.filter or new.grammar.filter:
        return Comparison(found, [])
    rescan = any(c.name in ("%soft", "%contextual", TOKEN_ORDER) for c in found)
    versions = Version(old, options), Version(new, options)
    before, after = ([start.name for start in a.grammar.starts] for a in (old, new))
    starts = [
        (before[0], after[0]),
        *((name, name) for name in after if name in before),
    ]
    return Comparison(
        found,
        [_Searcher(versions, pair).search(rescan) for pair in dict.fromkeys(starts)],
        guards=bool(old.grammar.guards or new.grammar.guards),
    )


class _Searcher:
    def __init__(
        self, versions: tuple[Version, Version], starts: tuple[str, str]
    ) -> None:
        self.old, self.new = versions
        self.starts = starts
        self.verdicts: dict[str, Verdict | None] = {}
        self.found: dict[Verdict, list[Candidate]] = {v: [] for v in Verdict}

    def search(self, rescan: bool) -> Findings:
        sides = (
            Candidates(self.old, self.new, self.starts[0], rescan),
            Candidates(self.new, self.old, self.starts[1], rescan),
        )
        lengths = []
        for side in sides:
            self.try_all(islice(side.token_texts(), _PER_SOURCE))
            self.try_all(side.each_alternative())
            self.try_all(islice(side.around_edits(), _PER_SOURCE))
            sentences, length = side.by_length()
            self.try_all(map(side.candidate, sentences[:_SHORTEST]))
            if len(sentences) > _SHORTEST:
                length = len(sentences[_SHORTEST].kinds) - 1
            if length is not None:
                lengths.append(length)
        for side in sides:
            for candidate in islice(side.at_random(), _AT_RANDOM):
                verdict = self.judge(candidate.text)
                if verdict and not self.found[verdict]:
                    text = self.shrink(candidate.text, verdict)
                    self.found[verdict].append(candidate._replace(text=text))
        differences = [
            self.describe(verdict, candidate.text)
            for verdict, candidates in self.found.items()
            for candidate in _one_per_cause(candidates)
        ]
        name = " -> ".join(dict.fromkeys(self.starts))
        return Findings(
            name, differences, len(self.verdicts), min(lengths, default=None)
        )

    def try_all(self, candidates: Iterable[Candidate]) -> None:
        for candidate in candidates:
            is_new = candidate.text not in self.verdicts
            if is_new and (verdict := self.judge(candidate.text)):
                self.found[verdict].append(candidate)

    def judge(self, text: str) -> Verdict | None:
        if text not in self.verdicts:
            before, after = self.trees(text, kinds=True)
            if before == after:
                verdict = None
            elif before is None:
                verdict = Verdict.ONLY_NEW
            elif after is None:
                verdict = Verdict.ONLY_OLD
            else:
                verdict = Verdict.OTHER_TREE
            self.verdicts[text] = verdict
        return self.verdicts[text]

    def trees(self, text: str, kinds: bool) -> list[str | None]:
        shown = []
        for version, start in zip((self.old, self.new), self.starts, strict=True):
            tree = version.parser.parse(text, start)
            shown.append(
                None if tree is None else show_tree(tree, version.parser, kinds)
            )
        return shown

    def shrink(self, text: str, verdict: Verdict) -> str:
        """Cuts out stretches, long ones first, while the verdict stays."""
        steps, width = _SHRINKING_STEPS, len(text)
        while width and steps > 0:
            cuts = (text[:i] + text[i + width :] for i in range(len(text) - width + 1))
            steps -= len(text) - width + 1
            shorter = next((cut for cut in cuts if self.judge(cut) == verdict), None)
            if shorter is None:
                width = width * 3 // 4 if width > 12 else width - 1
            else:
                text, width = shorter, len(shorter)
        return text

    def describe(self, verdict: Verdict, text: str) -> Difference:
        before, after = self.trees(text, kinds=False)
        if before == after:
            before, after = self.trees(text, kinds=True)
        return Difference(verdict, text, (before, after) if before and after else None)


def _one_per_cause(candidates: list[Candidate]) -> list[Candidate]:
    """The shortest, less those that only add to the edits that a shorter one touches."""
    kept: list[Candidate] = []
    for candidate in sorted(candidates, key=lambda c: (c.tokens, plainness(c.text))):
        if len(kept) < _EXAMPLES and not any(
            earlier.cause <= candidate.cause and (earlier.cause or not candidate.cause)
            for earlier in kept
        ):
            kept.append(candidate)
    return kept

"""Items that look at the next token without reading it: from `%greedy`, and `EOF`."""

from __future__ import annotations

from typing import Any

from ..tables import RESTRICTED
from .points import RulePoint
from .states import ParseState, state_after
from .states import next_kinds as unrestricted_kinds


def next_kinds(state: ParseState) -> frozenset[str]:
    """A restriction at the end of a rule can bar a token that its caller would take."""
    kinds = unrestricted_kinds(state)
    barred = {
        kind for kind in kinds & RESTRICTED if not state_after(state, kind).threads
    }
    return kinds - barred


class NotBefore(RulePoint):
    """In `grammar_table`: reads nothing, and fails if one of these tokens is next."""

    def __init__(self, *kinds: str) -> None:
        super().__init__([])
        self.barred = set(kinds)

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        point = NotBefore(*self.barred)
        point.after.append(after)
        return point

    def admits(self, kind: str) -> bool:
        return kind not in self.barred and super().admits(kind)

    def find_first(self) -> set[Any]:
        return super().find_first() - self.barred


class AtEnd(RulePoint):
    """In `grammar_table`: reads nothing, and fails unless the text ends here."""

    def __init__(self, *after: RulePoint) -> None:
        super().__init__(list(after))

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        return AtEnd(after)

    def find_first(self) -> set[Any]:
        first = super().find_first()
        return {"EOF"} if None in first or "EOF" in first else set()

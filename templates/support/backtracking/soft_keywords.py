"""Where both readings of a soft keyword parse, the keyword wins."""

from __future__ import annotations

from ..errors.syntax import Mismatch
from ..recogniser.soft_keywords import state_after, state_after_exactly
from ..recogniser.states import ParseState, initial_state
from ..tables import SOFT_KEYWORDS
from .search import Answers, Search


def search(start: object, kinds: list[str]) -> Answers:
    """What `viable` must answer to get the first whole parse. Raises Mismatch if none."""
    return Search(start, resolve_soft_keywords(start, kinds)).run()


def resolve_soft_keywords(start: object, kinds: list[str]) -> list[str]:
    """From the left, each stays a keyword if the text can still be parsed that way."""
    known: dict[tuple[ParseState, int], bool] = {}

    def can_finish(state: ParseState, index: int) -> bool:
        path = []
        while state.threads and index < len(kinds) and (state, index) not in known:
            path.append((state, index))
            state, index = state_after(state, kinds[index]), index + 1
        answer = known.get((state, index), bool(state.threads))
        known.update(dict.fromkeys(path, answer))
        return answer

    state = initial_state(start)
    if not can_finish(state, 0):
        raise Mismatch
    resolved = []
    for index, kind in enumerate(kinds):
        after = state_after_exactly(state, kind)
        if kind in SOFT_KEYWORDS and not can_finish(after, index + 1):
            kind = SOFT_KEYWORDS[kind]
            after = state_after_exactly(state, kind)
        resolved.append(kind)
        state = after
    return resolved

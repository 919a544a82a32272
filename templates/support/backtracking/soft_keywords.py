"""Where both readings of a soft keyword parse, the keyword wins."""

from __future__ import annotations

from ..errors.syntax import Mismatch
from ..recogniser.soft_keywords import name_reading, state_after, state_after_exactly
from ..recogniser.states import ParseState, initial_state
from ..tables import SOFT_KEYWORDS
from .first_parse import AutomatonPath
from .readings import Answers, Readings
from .search import Search


def read_all(path: AutomatonPath, kinds: list[str]) -> None:
    """Read each soft keyword as itself. At a dead end, go back and make the last a name."""
    # The keywords that could be names instead, each with how the path stood before it.
    untried: list[tuple[int, Readings, list[Readings], int]] = []
    index, kind = 0, None
    while index < len(kinds):
        if kind is None:
            kind = kinds[index]
            if kind in SOFT_KEYWORDS:
                untried.append(
                    (index, path.readings, path.set_aside[:], len(path.moves))
                )
        end = index + 1
        while end < len(kinds) and kinds[end] not in SOFT_KEYWORDS:
            end += 1
        path.automaton.spend(end - index + len(path.set_aside))
        if path.read([kind, *kinds[index + 1 : end]]):
            index, kind = end, None
        elif untried:
            index, path.readings, path.set_aside, length = untried.pop()
            del path.moves[length:]
            kind = name_reading(kinds[index])
        else:
            raise Mismatch


def search(start: object, kinds: list[str]) -> list[Answers]:
    """As `first_parse`: slower on most texts, but cubic at worst."""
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
            kind = name_reading(kind)
            after = state_after_exactly(state, kind)
        resolved.append(kind)
        state = after
    return resolved

"""Where tokens or alternatives have scores, the parse with the highest sum is best."""

from __future__ import annotations

from .forest import Derivation, Forest


def preference(derivation: Derivation) -> tuple[int, ...]:
    """The lowest is best: an empty production comes last, and the others by score, and
    then in order.
    """
    slot, _, last = derivation
    find_scores(derivation)
    return last is None, -score_of(derivation), slot.order


def find_scores(derivation: Derivation) -> None:
    """Give each forest in it the score of its best derivation."""
    pending = unscored_parts([derivation])
    while pending:
        forest = pending.pop()
        if forest.score is not None:
            continue
        unscored = unscored_parts(forest.derivations)
        if unscored:
            pending += (forest, *unscored)
        else:
            forest.score = max(map(score_of, forest.derivations))


def unscored_parts(derivations: list[Derivation]) -> list[Forest]:
    parts = [part for _, earlier, last in derivations for part in (earlier, last)]
    return [part for part in parts if isinstance(part, Forest) and part.score is None]


def score_of(derivation: Derivation) -> int:
    slot, earlier, last = derivation
    return slot.score + sum(part.score or 0 for part in (earlier, last) if part)

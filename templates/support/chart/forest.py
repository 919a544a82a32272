"""All the parses of a text with their common parts shared, and the choice among them."""

from __future__ import annotations

from collections.abc import Iterator

from .lattice import Edge
from .productions import Decision, Slot

# The slot that it reaches, the match of all but the last symbol, and that of the last.
Derivation = tuple[Slot, "Forest | None", "Forest | Edge | None"]


class Forest:
    """The ways in which a rule, or the front of a production, matches one piece of text."""

    __slots__ = ("derivations", "score")

    def __init__(self, *derivations: Derivation) -> None:
        self.derivations = list(derivations)
        self.score: int | None = None


def preference(derivation: Derivation) -> tuple[int, ...]:
    """The lowest is best: an empty production comes last, and the others in order."""
    slot, _, last = derivation
    return last is None, slot.order


def best_parse_backwards(
    forest: Forest, slots: list[Slot]
) -> Iterator[Edge | Decision]:
    """The tokens of the best parse and its decisions, from the end of the text.

    Each forest comes with the slots of its rule, since equal loops share their forests.
    """
    pending: list[tuple[Forest | Edge | Slot | None, list[Slot]]] = [(forest, slots)]
    while pending:
        part, slots = pending.pop()
        if isinstance(part, Edge):
            yield part
        elif isinstance(part, Slot):
            yield from reversed(part.decisions)
        elif part:
            ways = part.derivations
            slot, earlier, last = min(ways, key=preference) if ways[1:] else ways[0]
            slot = slots[slot.index]
            if slot.before:
                pending += [(earlier or slot.before, slots), (last, slot.before.callee)]
            pending.append((slot, slots))

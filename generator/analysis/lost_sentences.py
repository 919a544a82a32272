"""Sentences of the grammar that its parser rejects because of `%greedy`.

At each place where a greedy rule may not stop, the search lets it stop all the same. It
follows that parse and the parser's own ones side by side, until only that one is left.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice

from ..grammar.model import Grammar
from ..grammar.notation import quote
from ..grammar.vocabulary import Vocabulary
from ..graphs import reachable
from ..ir.steps import Restriction, Role
from ..sentences import Deriver, Speller
from .examples import Examples, Kinds
from .lookahead import OutOfWork, Separation, Thread
from .network import Network, Point
from .sets import EOF_BIT

# Bounds on the tokens tried at one place, the searches in all, the contexts of each
# search, and the steps in each context.
_TOKENS = 4
_SEARCHES = 100
_CONTEXTS = 6
_STEPS = 200

Threads = Collection[Thread]


def lost_sentences(
    grammar: Grammar, vocabulary: Vocabulary, network: Network
) -> dict[str, str]:
    """For each rule that is found to lose a sentence, the text of one, in quotes."""
    search = _Search(network)
    deriver, speller = Deriver(grammar, vocabulary), Speller(grammar, vocabulary)
    found: dict[str, str] = {}
    searches = 0
    for point, bit in search.barred_tokens():
        rule = network.routines[point.routine].rule
        if rule in found or searches == _SEARCHES:
            continue
        searches += 1
        for start, kinds in search.candidates(point, bit):
            if deriver.derivations(start, kinds, limit=1):
                found[rule] = quote(speller.spell(kinds))
                break
    return found


class _Search:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.alphabet = network.sets.alphabet
        self.examples = Examples(network)

    def barred_tokens(self) -> Iterator[tuple[Point, int]]:
        """The restrictions of `%greedy`, each with some of the tokens that it bars."""
        entries = (self.network.entry[name] for name in self.network.live)
        for point in reachable(entries, lambda point: point.next):
            step, routine = point.step, self.network.routines[point.routine]
            if not isinstance(step, Restriction) or step.only:
                continue
            if step.checked and (routine.operand or routine.role is Role.OPERAND):
                continue  # it is from %nonassoc
            for kind in step.kinds[:_TOKENS]:
                yield point, self.alphabet.bit[kind]

    def candidates(self, point: Point, bit: int) -> Iterator[tuple[str, Kinds]]:
        """Start rules and inputs that pass the restriction, and that the parser rejects."""
        past = point.next[0]
        contexts = self.examples.contexts(point, bit, not past.first & bit)
        for start, before, stack in islice(contexts, _CONTEXTS):
            separation = Separation(self.network)
            with suppress(OutOfWork):
                real: Threads = [self.examples.beginning(start)]
                for kind in before:
                    real, _ = separation.advance(real, self.alphabet.bit[kind])
                if not real:
                    continue  # an earlier restriction is to blame
                stopped, _ = separation.advance([(past, stack)], bit)
                real, _ = separation.advance(real, bit)
                rest = self.difference(stopped, real, separation)
                if rest is not None:
                    yield start, before + self.alphabet.names(bit) + rest

    def difference(
        self, stopped: Threads, real: Threads, separation: Separation
    ) -> Kinds | None:
        """Breadth first, tokens that end a sentence for the `stopped` threads only."""
        queue: deque[tuple[Kinds, Threads, Threads]] = deque([((), stopped, real)])
        for _ in range(_STEPS):
            if not queue:
                break
            kinds, stopped, real = queue.popleft()
            stopped = [thread for thread in stopped if thread not in real]
            tokens = separation.next_tokens(stopped)[0]
            if tokens & ~separation.next_tokens(real)[0] & EOF_BIT:
                return kinds
            if not real:
                endings = (self.examples.ending(thread) for thread in stopped)
                if known := [ending for ending in endings if ending is not None]:
                    return kinds + min(known, key=len)
            tokens &= ~EOF_BIT
            while tokens:
                bit = tokens & -tokens
                stopped_next, alike = separation.advance(stopped, bit)
                real_next, also_alike = separation.advance(real, bit)
                tokens &= ~(alike & also_alike)
                queue.append(
                    (kinds + self.alphabet.names(bit), stopped_next, real_next)
                )
        return None

"""Repairs the tokens with the recogniser's states alone, so no action runs on a trial."""

from __future__ import annotations

import sys
from collections import deque
from collections.abc import Hashable
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from ..errors.display import error_at
from ..errors.source import Source
from ..errors.syntax import TOO_DEEP, syntax_error
from ..recogniser.states import ParseState, initial_state, state_after
from ..scanning.scanner import Scanner, new_scanner, skip_byte_order_mark
from ..tables import INSERTION_COSTS
from ..trees.tokens import ParseError, Token
from .completing import Completer, moves_from
from .places import (
    broken_end,
    context_key,
    copy_of,
    may_take,
    place_after,
    place_key,
    skip_token,
    token_after,
)


class MissingToken(Token):
    """A token that `recover` has inserted. It has no text."""

    __slots__ = ()
    missing = True

    def __repr__(self) -> str:
        return f"MissingToken({self.kind!r}, '')"


class Checkpoint(NamedTuple):
    """How the parser and the scanner stood before a token."""

    state: ParseState
    place: Scanner


class Repair(NamedTuple):
    """Take `back` tokens back, skip some, insert others, and go on from `place`."""

    cost: int
    back: int
    skipped: int
    missing: tuple[str, ...]
    state: ParseState
    place: Scanner
    is_last: bool = False


class Runner(NamedTuple):
    """The parse after the repair of this rank. The one that lags behind sorts first."""

    end: int
    rank: int
    parsed: int  # the tokens that it has read since the error
    state: ParseState
    place: Scanner


class Failure(NamedTuple):
    """Where a runner failed."""

    offset: int
    parsed: int
    rank: int


class Repairer:
    """Turns a text's tokens into a sentence, with an error for each place it changes."""

    SKIP_COST = 4
    BACK_COST = 2
    MAX_BACK = 10
    MAX_CLOSED = 20  # tokens inserted to close what is open, before the end of the text
    MAX_SIFTED = 10  # a longer run of skipped tokens is one mistake, whatever it holds
    CONVINCING = 4  # tokens that parse after a repair
    TOLERABLE = 2
    LEAD = 10  # tokens by which a costlier repair may outlast a convincing one by luck

    def __init__(self, source: Source) -> None:
        self.source = source
        self.errors: list[ParseError] = []
        self.completer = Completer()

    def run(self, start: object) -> list[Token] | None:
        """The sentence, or None if it nests too deeply or can't be completed."""
        state, place = initial_state(start), new_scanner(self.source, start)
        skip_byte_order_mark(place)
        tokens: list[Token] = []
        recent: deque[Checkpoint] = deque(maxlen=self.MAX_BACK + 1)  # the latest first
        repaired, repaired_state = 0, state  # where the last repair ended
        try:
            while True:
                recent.appendleft(Checkpoint(state, place))
                token, place = token_after(place, state)
                tokens.append(token)
                state = self.after(state, token.kind)
                if state.threads:
                    if token.kind == "EOF":
                        return tokens
                    continue
                error = self.report(tokens[repaired:], repaired_state, recent[0].state)
                repair = self.choose(list(recent), tokens)
                if not repair:
                    return None
                del tokens[-1 - repair.back :]
                error.skipped = self.skipped_by(repair, recent[repair.back])
                error.missing = tuple(
                    MissingToken(kind, "", repair.place.end, self.source)
                    for kind in repair.missing
                )
                tokens += error.missing
                if repair.is_last:
                    return [
                        *tokens,
                        Token("EOF", "", len(self.source.text), self.source),
                    ]
                state, place = repair.state, repair.place
                repaired, repaired_state = len(tokens), state
                recent.clear()
        except RecursionError:
            if self.errors:
                self.errors.append(error_at(self.source, tokens[-1], TOO_DEEP))
            return None

    def report(
        self, tokens: list[Token], first: ParseState, last: ParseState
    ) -> ParseError:
        """Add the error that ends these tokens, given the states before the outer two."""
        error = syntax_error(self.source, tokens, first)
        if self.errors and error.offset <= self.errors[-1].offset:
            # It is at a string that was left open, which has had its error.
            error = syntax_error(self.source, tokens[-1:], last)
        self.errors.append(error)
        return error

    def after(self, state: ParseState, kind: str) -> ParseState:
        state = state_after(state, kind)
        if state.depth > sys.getrecursionlimit():
            raise RecursionError
        return state

    def choose(self, recent: list[Checkpoint], tokens: list[Token]) -> Repair | None:
        """The repair for the last token. `recent` goes back from that one."""
        offset = tokens[-1].start
        for back, (state, place) in enumerate(recent):
            token = tokens[-1 - back]
            if token.start == self.errors[-1].offset and broken_end(
                place, token, state
            ):
                _, after = self.skip(state, place)
                origin = Repair(0, back, 1, (), state, after)
                return self.resynchronise(origin, offset, [], places=3)
        here = Repair(0, 0, 0, (), *recent[0])
        if tokens[-1].kind == "EOF":
            return self.complete(here)
        repairs = []
        for back, (state, place) in enumerate(self.repairable(recent)):
            kept = Repair(back * self.BACK_COST, back, 0, (), state, place)
            _, after = self.skip(state, place)
            deleted = Repair(kept.cost + self.SKIP_COST, back, 1, (), state, after)
            replaced = deleted._replace(cost=deleted.cost - self.SKIP_COST // 2)
            repairs += [*self.insertions(kept), deleted, *self.insertions(replaced)]
        best, parsed = self.race(repairs, offset)
        if parsed >= self.CONVINCING:
            return best
        # Skipping what a tolerable repair parses would hide an error just after it.
        places = 1 if parsed >= self.TOLERABLE else 3
        repair = self.resynchronise(here, offset, [best], places)
        if repair and 1 < repair.skipped <= self.MAX_SIFTED:
            return self.spare_good_tokens(repair, here, offset)
        return repair

    def repairable(self, recent: list[Checkpoint]) -> list[Checkpoint]:
        """The places at which a single token may be changed."""
        return recent

    def spare_good_tokens(self, repair: Repair, origin: Repair, offset: int) -> Repair:
        """Stop at the first skipped token that fits, if keeping all that fit does as well.

        Then the run held several mistakes, and the next will get its own repair.
        """
        shorter, sifted = None, origin
        for _ in range(repair.skipped):
            token, place = token_after(sifted.place, sifted.state)
            state = self.after(sifted.state, token.kind)
            if token.text and state.threads:
                shorter = shorter or sifted
                sifted = sifted._replace(state=state, place=place)
            else:
                _, place = self.skip(sifted.state, sifted.place, in_run=True)
                skipped = sifted.skipped + 1
                cost = self.SKIP_COST * skipped
                sifted = sifted._replace(cost=cost, skipped=skipped, place=place)
        if not shorter:
            return repair
        if repair.is_last:
            return shorter
        rivals = [repair, sifted]
        for kind in self.completer.closers(sifted.state, len(repair.missing)) or ():
            after = state_after(rivals[-1].state, kind)
            rivals.append(self.insert(rivals[-1], kind, after))
        winner, _ = self.race([*rivals, *self.insertions(sifted)], offset)
        return repair if winner is repair else shorter

    def resynchronise(
        self, origin: Repair, offset: int, candidates: list[Repair], places: int
    ) -> Repair | None:
        """Skip tokens until the parse can go on, perhaps after closing what is open."""
        routes = [origin]
        for kind in self.completer.closers(origin.state, self.MAX_CLOSED) or ():
            after = state_after(routes[-1].state, kind)
            routes.append(self.insert(routes[-1], kind, after))
        routes += [more for route in routes[:3] for more in self.insertions(route)[:8]]
        skipped, place = origin.skipped, origin.place
        while True:
            # Several places compete, so that a chance fit doesn't win by itself.
            for _ in range(places):
                token, beyond = self.skip(origin.state, place, in_run=True)
                for route in routes:
                    if may_take(route.state, token):
                        candidates.append(self.after_skipping(route, skipped, place))
                if token.kind == "EOF":
                    break
                skipped, place = skipped + 1, beyond
            if candidates:
                best, parsed = self.race(candidates, offset)
                if parsed >= self.TOLERABLE:
                    return best
            if token.kind == "EOF":
                return self.complete(origin._replace(skipped=skipped, place=place))
            candidates = []

    def after_skipping(self, route: Repair, skipped: int, place: Scanner) -> Repair:
        """The repair that skips so many tokens, to `place`, and inserts the route's."""
        for kind in route.missing:
            place = place_after(place, kind)
        cost = route.cost + self.SKIP_COST * skipped
        return route._replace(cost=cost, skipped=skipped, place=place)

    def race(self, repairs: list[Repair], offset: int) -> tuple[Repair, int]:
        """The cheapest of those that parse furthest, and its count of tokens from `offset`.

        They go on side by side until one is left. None gets much further than the winner,
        whose text then has no error, so all races together take linear time.
        """
        distance = self.completer.distance
        repairs = sorted(
            repairs, key=lambda repair: (repair.cost, distance(repair.state))
        )
        runners = [
            Runner(repair.place.end, rank, 0, repair.state, repair.place)
            for rank, repair in enumerate(repairs)
        ]
        heapify(runners)
        failures: list[Failure] = []
        finished: list[int] = []
        level, most = -1, 0
        seen: set[Hashable] = set()
        scanned: dict[Hashable, tuple[Token, Scanner]] = {}
        while runners:
            end, rank, parsed, state, place = heappop(runners)
            if end > level:
                level, seen, scanned = end, set(), {}
            where = place_key(place), context_key(state)
            if (state, where) in seen:
                continue  # a cheaper repair has come to the same thing
            seen.add((state, where))
            if where not in scanned:
                scanned[where] = token_after(place, state)
            token, place = scanned[where]
            try:
                state = self.after(state, token.kind)
            except RecursionError:
                return repairs[rank], self.CONVINCING
            if not state.threads:
                if parsed and token.kind == "EOF":  # it parsed all that there was
                    parsed = max(parsed, self.TOLERABLE)
                failures.append(Failure(token.start, parsed, rank))
                most = max(most, parsed)
            elif token.kind == "EOF":
                finished.append(rank)
            elif not runners and not finished and parsed > most + self.LEAD:
                return repairs[rank], parsed
            else:
                if token.text and token.start >= offset:
                    parsed += 1
                heappush(runners, Runner(place.end, rank, parsed, state, place))
        if finished:
            return repairs[min(finished)], self.CONVINCING
        rank, parsed = self.least_bad(failures)
        return repairs[rank], parsed

    def least_bad(self, failures: list[Failure]) -> tuple[int, int]:
        """The rank of the winner of a race that nobody finished, and what it parsed."""
        most = max(failure.parsed for failure in failures)
        enough = max(self.CONVINCING, most - self.LEAD)
        close = [failure.rank for failure in failures if failure.parsed >= enough]
        if close:
            return min(close), enough
        best = max(
            failures, key=lambda f: (f.offset, f.parsed >= self.TOLERABLE, -f.rank)
        )
        return best.rank, best.parsed

    def insertions(self, repair: Repair) -> list[Repair]:
        moves = moves_from(repair.state)
        return [self.insert(repair, kind, after) for after, kind in moves.items()]

    def insert(self, repair: Repair, kind: str, after: ParseState) -> Repair:
        cost, missing = repair.cost + INSERTION_COSTS[kind], (*repair.missing, kind)
        place = place_after(repair.place, kind)
        return Repair(cost, repair.back, repair.skipped, missing, after, place)

    def complete(self, repair: Repair) -> Repair | None:
        kinds = self.completer.closers(repair.state)
        if kinds is None:
            return None
        return repair._replace(missing=tuple(kinds), is_last=True)

    def skip(
        self, state: ParseState, place: Scanner, in_run: bool = False
    ) -> tuple[Token, Scanner]:
        """Pass a token. A broken string or comment is one, and so are stray characters."""
        token, after = skip_token(place, state, in_run)
        end = broken_end(place, token, state)
        if end:
            after = copy_of(place_after(place, ""))
            after.end = end
        elif token.kind:
            return token, after
        else:
            while True:
                other, beyond = token_after(after, state)
                if (
                    other.kind
                    or other.start > after.end
                    or broken_end(after, other, state)
                ):
                    break
                after = beyond
        text = self.source.text[token.start : after.end]
        return Token("", text, token.start, self.source), after

    def skipped_by(self, repair: Repair, origin: Checkpoint) -> tuple[Token, ...]:
        tokens = []
        place = origin.place
        for _ in range(repair.skipped):
            token, place = self.skip(origin.state, place, in_run=True)
            if (
                token.span[1] <= place.end
            ):  # an error of indentation shows the next token
                tokens.append(token)
        return tuple(tokens)

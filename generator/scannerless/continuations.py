"""What can come after a place in a rule. Sets of characters are masks here."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ..graphs import components
from ..regex.charsets import CharPartition
from .terms import (
    Alt,
    Call,
    Char,
    Definitions,
    Key,
    Rep,
    Seq,
    Term,
    alt,
    corners,
    rep,
    rest_of,
    walk,
)

# Looking ahead takes a count as no bound if it is larger, or if it varies more.
_MOST_COUNTED = 16
_MOST_OPTIONAL = 2


@dataclass(eq=False)
class Continuation:
    """Read `term` and go on with `rest`; or with neither, return from the rule `owner`.

    `own` has what can come first before that return, and `returns` whether nothing need.
    """

    term: Term | None
    rest: Continuation | None
    owner: Key
    own: int = 0
    returns: bool = True


class Continuations:
    """Equal continuations are one object. The definitions have no left recursion.

    Any rule may be given to `parse`, so the bit `end` can follow each. The bit `usual_end`
    follows only what can end a declared start, or a rule that no other uses.
    """

    def __init__(self, definitions: Definitions, starts: Iterable[Key]) -> None:
        self.definitions = definitions
        terms = (term for each in definitions.values() for term in walk(each.body))
        self.alphabet = CharPartition(t.chars for t in terms if isinstance(t, Char))
        self.end = self.alphabet.everything + 1
        self.usual_end = self.end << 1
        self.work = 0  # the continuations that `moves` has visited
        self._firsts: dict[Term, int] = {}
        self._known: dict[tuple[Term, Continuation], Continuation] = {}
        self._rests: dict[Rep, Term] = {}
        self._turns: dict[Rep, Term] = {}
        self.returning = {key: Continuation(None, None, key) for key in definitions}
        for (key,) in components(definitions, lambda k: corners(definitions[k].body)):
            self.first_of(definitions[key].body)
        self.sites: dict[Key, list[Continuation]] = {key: [] for key in definitions}
        for key, definition in definitions.items():
            self._note_calls(definition.body, self.returning[key])
        self.follow = self._follow_sets(set(starts))

    def then(self, term: Term, rest: Continuation) -> Continuation:
        if isinstance(term, Seq):
            for item in reversed(term.items):
                rest = self.then(item, rest)
            return rest
        if (term, rest) not in self._known:
            own = self.first_of(term) | (rest.own if term.nullable else 0)
            returns = term.nullable and rest.returns
            self._known[term, rest] = Continuation(term, rest, rest.owner, own, returns)
        return self._known[term, rest]

    def after_a_turn(self, repeat: Rep, rest: Continuation) -> Continuation:
        """What follows an item, whichever of them it is."""
        if repeat not in self._turns:
            self._turns[repeat] = rep(repeat.item, 0, 0 if repeat.most == 1 else None)
        return self.then(self._turns[repeat], rest)

    def first(self, after: Continuation) -> int:
        return after.own | self.follow[after.owner] if after.returns else after.own

    def first_of(self, term: Term) -> int:
        if term not in self._firsts:
            mask = 0
            if isinstance(term, Char):
                mask = self.alphabet.mask(term.chars)
            elif isinstance(term, Call):
                mask = self.first_of(self.definitions[term.key].body)
            for part in term.parts:
                mask |= self.first_of(part)
                if isinstance(term, Seq) and not part.nullable:
                    break
            self._firsts[term] = mask
        return self._firsts[term]

    def gathered(self, options: Iterable[Term]) -> list[Term]:
        """Single characters join an earlier one, where no option between could match."""
        kept: list[Term] = []
        index, between = 0, -1
        for option in options:
            first = -1 if option.nullable else self.first_of(option)
            if not isinstance(option, Char):
                between |= first
            elif between & first:
                index, between = len(kept), 0
            else:
                kept[index] = alt([kept[index], option])
                continue
            kept.append(option)
        return kept

    def moves(
        self, roots: Iterable[Continuation], wanted: int, most_work: int
    ) -> dict[Continuation, int] | None:
        """Where each `wanted` character can lead. None if `work` would pass `most_work`."""
        found: dict[Continuation, int] = {}
        pending, seen = list(roots), set()
        while pending:
            here = pending.pop()
            if here in seen or not self.first(here) & wanted:
                continue
            if self.work >= most_work:
                return None
            self.work += 1
            seen.add(here)
            term, rest = here.term, here.rest
            if rest is None:
                pending += self.sites[here.owner]
            elif isinstance(term, Char):
                found[rest] = found.get(rest, 0) | here.own & wanted
            elif isinstance(term, Call):
                pending.append(self.then(self.definitions[term.key].body, rest))
            elif isinstance(term, Alt):
                pending += [self.then(option, rest) for option in term.options]
            elif isinstance(term, Rep):
                pending.append(self.then(term.item, self.then(self._rest(term), rest)))
                if not term.least:
                    pending.append(rest)
            else:
                pending.append(rest)
        return found

    def _rest(self, repeat: Rep) -> Term:
        if repeat not in self._rests:
            rest = rest_of(repeat)
            if (repeat.least, repeat.most) == (0, None):
                rest = repeat
            elif repeat.least > _MOST_COUNTED:
                rest = rep(repeat.item, 0, None)
            elif (repeat.most or 0) - repeat.least > _MOST_OPTIONAL:
                rest = rep(repeat.item, max(repeat.least - 1, 0), None)
            self._rests[repeat] = rest
        return self._rests[repeat]

    def _note_calls(self, term: Term, rest: Continuation) -> None:
        match term:
            case Call(key):
                self.sites[key].append(rest)
            case Seq(items):
                for item in reversed(items):
                    self._note_calls(item, rest)
                    rest = self.then(item, rest)
            case Alt(options):
                for option in options:
                    self._note_calls(option, rest)
            case Rep(item):
                self._note_calls(item, self.after_a_turn(term, rest))

    def _follow_sets(self, starts: set[Key]) -> dict[Key, int]:
        def owners(key: Key) -> list[Key]:
            return [site.owner for site in self.sites[key] if site.returns]

        follow: dict[Key, int] = {}
        for group in components(self.definitions, owners):
            mask = self.end
            for key in group:
                if key in starts or not self.sites[key]:
                    mask |= self.usual_end
                for site in self.sites[key]:
                    mask |= site.own | (
                        follow.get(site.owner, 0) if site.returns else 0
                    )
            follow.update(dict.fromkeys(group, mask))
        return follow

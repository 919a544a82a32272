"""The recogniser, made to go the way that the guards sent the parser."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..errors.syntax import Fault, Reading, TooDeep
from ..errors.syntax import error_message as expectation_message
from ..errors.syntax import read_to_error as read_without_guards
from ..recogniser.ambiguous import ways_to_read
from ..recogniser.points import RULE_END, RulePoint, entry_of
from ..recogniser.states import ParseState, state_after, state_of
from ..tables import SOFT_KEYWORDS
from ..trees.tokens import Token
from .asking import JudgedTokens

# What was said before one token, in order: the name of a guard, and whether it held.
Said = tuple[tuple[object, bool], ...]


class Guard(RulePoint):
    """In `grammar_table`: reads nothing, and fails if the guard of this name did."""

    def __init__(self, name: object, *after: RulePoint) -> None:
        super().__init__(list(after))
        self.name = name

    def link(self, after: RulePoint, stop: RulePoint) -> RulePoint:
        return type(self)(self.name, after)


class Decided(Guard):
    """In `grammar_table`: starts an option that the test of this name takes or refuses."""


def read_to_error(tokens: Iterable[Token], state: ParseState) -> Iterator[Reading]:
    """Run the recogniser over the tokens, up to and including the one that fails."""
    if not isinstance(tokens, JudgedTokens):
        yield from read_without_guards(tokens, state)
        return
    said: dict[int, Said] = {}
    for index, name, verdict in tokens.verdicts:
        said[index] = (*said.get(index, ()), (name, verdict))
    for index, token in enumerate(tokens):
        try:
            after = state_after_guards(state, token.kind, said.get(index, ()))
            if not after.threads and index < tokens.stop:
                # The table has no levels, so it misses an operator that is asked at two.
                after = state_after(state, token.kind)
            if not after.threads:
                state = refusing(state, token.kind, said.get(index, ()))
        except RecursionError:
            raise TooDeep(token) from None
        yield Reading(token, state)
        if not after.threads or token.kind == "EOF":
            return
        state = after


def refusing(state: ParseState, found: str, said: Said) -> ParseState:
    """A state that doesn't expect what was found, or what lies behind a failed guard."""
    failed = tuple((name, False) for name, held in dict(said).items() if not held)
    narrowed = ParseState(state.threads)
    narrowed.expected = frozenset(
        kind
        for kind in state.expected - {found, SOFT_KEYWORDS.get(found)}
        if not failed or threads_after(state, kind, failed, choosing=False)
    )
    return narrowed


def state_after_guards(state: ParseState, kind: str, said: Said) -> ParseState:
    if not said:
        return state_after(state, kind)
    kinds = ways_to_read(kind)
    threads = [t for k in kinds for t in threads_after(state, k, said, choosing=True)]
    return state_of(frozenset(threads))


def threads_after(
    state: ParseState, kind: str, said: Said, choosing: bool
) -> list[tuple[RulePoint, ParseState]]:
    """The threads that read a token. A guard that was never asked lets them pass.

    With `choosing`, they also take only the options that the guards took.
    """
    moved = []
    pending = [(point, caller, said) for point, caller in state.threads]
    seen = set()
    while pending:
        point, caller, said = thread = pending.pop()
        if thread in seen or not point.admits(kind):
            continue
        seen.add(thread)
        if point is RULE_END:
            pending += [(after, outer, said) for after, outer in caller.threads]
        elif point.kinds:
            moved.append((point.after[0], caller))
        elif point.rule:
            if point.after[0] is not RULE_END:
                caller = state_of(frozenset([(point.after[0], caller)]))
            pending.append((entry_of(point.rule), caller, said))
        elif type(point) is Guard:
            held, said = next_verdict(said, point.name)
            if held is not False:
                pending.append((point.after[0], caller, said))
        else:
            for option in point.after:
                held, rest = None, said
                if choosing and isinstance(option, Decided):
                    held, rest = next_verdict(said, option.name)
                if held is not False:
                    pending.append((option, caller, said))
                if held:
                    break
                said = rest
    return moved


def next_verdict(said: Said, name: object) -> tuple[bool | None, Said]:
    """The first verdict under this name, and what is left. The last one is never used up."""
    places = [index for index, (other, _) in enumerate(said) if other == name]
    if not places:
        return None, said
    first = places[0]
    return said[first][1], said[:first] + said[first + 1 :] if places[1:] else said


def error_message(fault: Fault) -> str:
    """Guards may leave nothing to expect."""
    message = expectation_message(fault)
    return message.replace("expected nothing, found", "a guard doesn't allow", 1)

"""The terms that one regex can read, exactly and in linear time.

`re` tries the ways to read a text one after another, in the grammar's own order. That is
linear if only a few ways are ever alive at one place, which `_Survey` checks. The regex must
also end in the right place. That is certain if no character can both go on with it and
follow it. Otherwise its end is a guess, and is made only if it can't read far past that end.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from ..graphs import components
from ..regex.automata import ACCEPT, Automaton, split
from ..regex.charsets import CharPartition
from ..regex.patterns import (
    Assertion,
    Branches,
    Chars,
    Group,
    Loop,
    Pattern,
    Sealed,
    Series,
    branches,
    loop,
    may_be_empty,
    rebuild,
    series,
    walk,
)
from . import terms
from .continuations import Continuation, Continuations
from .terms import Alt, Call, Char, Key, Rep, Seq, Term

_MAX_SIZE = 400  # of a regex
_MAX_SIZE_WITH_GROUPS = 2_000
_SMALLEST_NAMED = 12
_MAX_GUESS = 120
_MAX_DEPTH = 60
_MAX_UNFOLDED = 6_000
_MAX_STATES = 3_000
_MAX_WAYS = 8  # that may reach one place of a regex over one text
_MOST_COUNTED = 16  # Past this, the survey takes a count as no bound.


@dataclass(frozen=True)
class Stretch:
    """With `is_guess`, the match may end in the wrong place."""

    pattern: Pattern
    is_guess: bool


@dataclass(frozen=True)
class NodeGroup(Group):
    """The part of a regex that a node covers."""

    rule: str = ""


@dataclass(frozen=True)
class RulePart(Sealed):
    """The regex of a rule, which is large enough to be written once, under a name."""

    key: Key


@dataclass(frozen=True)
class _Survey:
    """`goes_on` has the characters that can continue a whole match. If the pattern
    `is_deterministic`, each character leaves one way to read the text.
    """

    goes_on: int
    is_deterministic: bool


@dataclass
class Stretches:
    """`builders` has the definitions that can make a node."""

    network: Continuations
    builders: set[Key] = field(default_factory=set)

    def __post_init__(self) -> None:
        definitions = self.network.definitions
        self._with_groups = _Regexes(self.network, self.builds)
        self._without_groups = _Regexes(self.network, lambda term: False)
        self._surveys: dict[Pattern, _Survey | None] = {}
        calls = {key: terms.callees(each.body) for key, each in definitions.items()}
        self.has_recursion = False
        for group in components(definitions, calls.__getitem__):
            members = [definitions[key] for key in group]
            if any(not each.inlined or self.builds(each.body) for each in members):
                self.builders.update(group)
            if len(group) > 1 or group[0] in calls[group[0]]:
                self.has_recursion = True
                continue
            (definition,) = members
            self._with_groups.add(definition.key, definition.body, definition.node)
            self._without_groups.add(definition.key, definition.body, None)

    def builds(self, term: Term) -> bool:
        return any(
            (
                part.key in self.builders
                if isinstance(part, Call)
                else not isinstance(part, Char | Seq | Alt | Rep)
            )
            for part in terms.walk(term)
        )

    def stretch(self, term: Term, after: Continuation) -> Stretch | None:
        """It has a group for each node that the term builds."""
        pattern = self._with_groups.of(term)
        if pattern is None or (pattern.size > _MAX_SIZE and not self.builds(term)):
            return None
        survey = self._survey(pattern)
        if survey is None:
            return None
        network = self.network
        follow = network.first(after)
        followers = follow & network.alphabet.everything
        takes_most = survey.is_deterministic and _prefers_more(pattern)
        if survey.goes_on & follow:
            if not _overruns_little(pattern, is_last=True):
                return None
            may_end = bool(follow & network.usual_end)
            if takes_most and may_end and not survey.goes_on & ~follow:
                return Stretch(pattern, is_guess=True)
            check = self._before(followers, may_end)
            return Stretch(series([pattern, check]), is_guess=True)
        if survey.goes_on and not takes_most:
            # Of all the matches, only the longest can be followed by anything.
            check = self._before(~survey.goes_on if followers else 0, or_end=True)
            pattern = series([pattern, check])
        return Stretch(pattern, is_guess=False)

    def whole(self, term: Term, after: Continuation) -> Pattern | None:
        """Matches where the term does, with a character that can follow it."""
        pattern = self._without_groups.of(term)
        if pattern is None or pattern.size > _MAX_GUESS or not self._survey(pattern):
            return None
        follow = self.network.first(after)
        return series([pattern, self._before(follow, bool(follow & self.network.end))])

    def _survey(self, pattern: Pattern) -> _Survey | None:
        if pattern not in self._surveys:
            self._surveys[pattern] = _survey(pattern, self.network.alphabet)
        return self._surveys[pattern]

    def _before(self, mask: int, or_end: bool) -> Pattern:
        """Tests that one of these characters is next."""
        alphabet = self.network.alphabet
        mask &= alphabet.everything
        if not or_end:
            return Assertion("(?=", Chars(alphabet.chars(mask)))
        if not mask:
            return Assertion(r"\Z")
        others = alphabet.chars(alphabet.everything & ~mask)
        return Assertion("(?!", Chars(others)) if others else series([])


class _Regexes:
    """The patterns of terms. `builds` says which terms have groups."""

    def __init__(self, network: Continuations, builds: Callable[[Term], bool]) -> None:
        self.network = network
        self.builds = builds
        self._rules: dict[Key, Pattern] = {}
        self._patterns: dict[Term, Pattern | None] = {}

    def add(self, key: Key, body: Term, node: str | None) -> None:
        """For a rule that doesn't recurse, after those that it calls."""
        if pattern := self.of(body):
            if pattern.size >= _SMALLEST_NAMED:
                pattern = RulePart(pattern, key)
            self._rules[key] = NodeGroup(0, pattern, node) if node else pattern

    def of(self, term: Term) -> Pattern | None:
        if term not in self._patterns:
            pattern = self._joined(term)
            if pattern is not None and (
                pattern.size > _MAX_SIZE_WITH_GROUPS or pattern.depth > _MAX_DEPTH
            ):
                pattern = None
            self._patterns[term] = pattern
        return self._patterns[term]

    def _opened(self, choice: Alt) -> Iterator[Term]:
        """Its options, with those of the rules among them that leave no group."""
        pending = list(reversed(choice.options))
        while pending:
            option = pending.pop()
            if isinstance(option, Call) and option.key in self._rules:
                body = self.network.definitions[option.key].body
                if not isinstance(self._rules[option.key], NodeGroup | RulePart):
                    pending += (
                        reversed(body.options) if isinstance(body, Alt) else [body]
                    )
                    continue
            yield option

    def _joined(self, term: Term) -> Pattern | None:
        inner = list(term.parts)
        if isinstance(term, Alt):
            inner = self.network.gathered(self._opened(term))
        parts = [part for part in map(self.of, inner) if part is not None]
        if len(parts) < len(inner):
            return None
        match term:
            case Char(chars):
                return Chars(chars)
            case Call(key):
                return self._rules.get(key)
            case Seq():
                return series(parts)
            case Alt():
                return branches(parts, ordered=True)
            # A group remembers only its last match.
            case Rep(item, least, most) if most == 1 or not self.builds(item):
                return loop(parts[0], least, most)
        return None


def _prefers_more(pattern: Pattern) -> bool:
    """Whether no option that can be empty comes before another."""
    choices = (part for part in walk(pattern) if isinstance(part, Branches))
    return not any(may_be_empty(o) for choice in choices for o in choice.items[:-1])


def _overruns_little(pattern: Pattern, is_last: bool) -> bool:
    """Whether each loop without a bound is of one character, and can end the match."""
    if isinstance(pattern, Loop) and pattern.most is None:
        return is_last and isinstance(pattern.item, Chars)
    if isinstance(pattern, Loop) and pattern.most != 1:
        is_last = False
    for part in reversed(pattern.parts):
        if not _overruns_little(part, is_last):
            return False
        if isinstance(pattern, Series):
            is_last = is_last and may_be_empty(part)
    return True


def _loosened(pattern: Pattern) -> Pattern:
    """It has all the ways to read a text that the pattern has."""
    pattern = rebuild(pattern, _loosened)
    if isinstance(pattern, Loop) and (pattern.most or pattern.least) > _MOST_COUNTED:
        return replace(pattern, least=min(pattern.least, 1), most=None)
    return pattern


def _survey(pattern: Pattern, alphabet: CharPartition) -> _Survey | None:
    """The subset construction, with a count of the ways to reach each node of a state.

    None if some text can be read in many ways, or if there are too many states to tell.
    """
    loose = _loosened(pattern)
    if loose.unfolded_size > _MAX_UNFOLDED:
        return None
    automaton = Automaton(loose, alphabet, longest=True)
    nodes = automaton.nodes
    closures: dict[int, Counter[int] | None] = {}

    def closure(root: int) -> Counter[int] | None:
        if root not in closures:
            ways: Counter[int] = Counter()
            pending = [root]
            while pending:
                index = pending.pop()
                ways[index] += 1
                if ways[index] > _MAX_WAYS:
                    closures[root] = None
                    return None
                if nodes[index].mask is None:
                    pending += nodes[index].targets
            stops = (i for i in ways if nodes[i].mask or i == ACCEPT)
            closures[root] = Counter({index: ways[index] for index in stops})
        return closures[root]

    goes_on, is_deterministic = 0, True
    # For each state: the nodes that a character has led to, and the ways to each.
    arrivals: list[tuple[tuple[int, int], ...]] = [((automaton.entry, 1),)]
    seen = set(arrivals)
    for arrival in arrivals:
        state: dict[int, int] = {}
        for root, times in arrival:
            reached = closure(root)
            if reached is None:
                return None
            for index, count in reached.items():
                state[index] = state.get(index, 0) + times * count
        if max(state.values(), default=0) > _MAX_WAYS or len(seen) > _MAX_STATES:
            return None
        for mask, readers in split((nodes[i].mask or 0, i) for i in state):
            if ACCEPT in state:
                goes_on |= mask
            is_deterministic &= len(readers) == 1
            targets: dict[int, int] = {}
            for index in readers:
                (target,) = nodes[index].targets
                targets[target] = targets.get(target, 0) + state[index]
            if (following := tuple(sorted(targets.items()))) not in seen:
                seen.add(following)
                arrivals.append(following)
    return _Survey(goes_on, is_deterministic)

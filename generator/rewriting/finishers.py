"""Each rule's body once: the copies that inlining left become calls of a finisher.

To choose between `list` and `listcomp`, `atom` reads their common prefix itself, and is
left with a copy of the rest of each. A finisher is that rest as a routine of its own,
which takes the values of the prefix as arguments. Both `atom` and the rule call it.

A copy is recognised by its steps alone, so it doesn't matter which rewrite made it, and
a copy that a rewrite has changed stays where it is.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace

from ..analysis.decisions import Decisions, decide
from ..analysis.right_recursion import list_cycles
from ..analysis.sets import Sets
from ..grammar.vocabulary import Vocabulary
from ..ir.liveness import Live, Liveness, written
from ..ir.steps import (
    Call,
    Fork,
    Helper,
    Match,
    Origin,
    Restriction,
    Role,
    Routines,
    Step,
    first_reading,
    has_guard,
    left_edge,
    size,
    tail_calls,
    walk,
)
from ..source import Position
from .passes import Rewritten
from .policy import Policy
from .suffixes import Replacer, Suffix, suffixes

# A suffix that reads a single token or rule is no longer than a call of it would be.
_SHORTEST = 2


def share_suffixes(
    rewritten: Rewritten, policy: Policy, vocabulary: Vocabulary
) -> Decisions:
    """The decisions for the routines with finishers.

    A finisher has the FOLLOW sets of all its callers, where each copy had only its own.
    If that makes a choice harder, the rules concerned keep their copies.
    """
    before = rewritten.decisions
    owners = list(rewritten.inlined_into)
    for hosts in rewritten.inlined_into.values():
        owners += hosts  # inlining can also repeat a part of the host itself
    owners = list(dict.fromkeys(owners))
    while owners:
        sharing = _Sharing(rewritten, vocabulary.show)
        for owner in owners:
            sharing.share(owner)
        if not sharing.finishers:
            break
        after = _decide(sharing.routines, before, policy)
        harder = _harder(before, after)
        if not harder:
            return after
        blamed = _blamed(harder, sharing.finishers, after)
        owners = [owner for owner in owners if owner not in blamed]
    return before


def _decide(routines: Routines, before: Decisions, policy: Policy) -> Decisions:
    backtracked = before.backtracking_rules()

    def may_backtrack(name: str, origin: Origin) -> bool:
        routine = routines[name]
        return routine.rule in backtracked or policy.may_backtrack(routine, origin)

    sets = Sets(routines, before.network.sets.alphabet)
    return decide(routines, sets, policy.starts, policy.k, may_backtrack, before.exact)


def _harder(before: Decisions, after: Decisions) -> set[str]:
    """The rules with a new conflict, backtracking or guard test, or longer lookahead."""
    rules = {after.routines[c.point.routine].rule for c in after.conflicts}
    rules |= after.backtracking_rules() - before.backtracking_rules()
    rules |= {c.origin.rule for c in after.non_ll1 if c.k and c.k > before.k}
    rules |= {
        rule for rule, _ in _decided_by_guards(after) - _decided_by_guards(before)
    }
    for name in after.inexact - before.inexact:
        if not after.routines[name].helper:
            rules.add(name)
    return rules


def _decided_by_guards(decisions: Decisions) -> set[tuple[str, Position]]:
    steps = (
        step for routine in decisions.routines.values() for step in walk(routine.steps)
    )
    branches = (b for step in steps if isinstance(step, Fork) for b in step.branches)
    return {(b.origin.rule, b.origin.position) for b in branches if b.guards}


def _blamed(harder: set[str], finishers: Routines, after: Decisions) -> set[str]:
    """The owners whose finishers are nearest to the harder rules, or else all owners."""
    owners = {name: r.helper.owner for name, r in finishers.items() if r.helper}
    own = {owners[name] for name, r in finishers.items() if r.rule in harder}
    called = {
        owners[callee]
        for routine in after.routines.values()
        if routine.rule in harder
        for callee in routine.callees
        if callee in owners
    }
    return own or called or set(owners.values())


class _Sharing:
    """Adds finishers to `routines`, and puts calls of them in place of the copies."""

    def __init__(self, rewritten: Rewritten, show_kind: Callable[[str], str]) -> None:
        *_, self.originals, factored = rewritten.stages.values()
        self.routines = dict(factored)
        self.finishers: Routines = {}
        self.inlined_into = rewritten.inlined_into
        self.sets = rewritten.decisions.network.sets
        self.lists = list_cycles(factored, self.sets)
        self.show_kind = show_kind

    def share(self, name: str) -> None:
        """Make a finisher for each suffix of this routine that occurs more than once."""
        owner = self.originals[name]
        if owner.operand or owner.role is Role.OPERAND:
            return  # an operator table's steps depend on its `level` argument
        hosts = list(dict.fromkeys([name, *self.inlined_into.get(name, ())]))
        steps, _ = Liveness().prune(owner.steps, Live([owner.result]))
        made: dict[str, Suffix] = {}
        for suffix in suffixes(steps):
            if size(suffix.steps) < _SHORTEST or self.continues_list(suffix, hosts):
                continue
            if has_guard(suffix.steps):
                continue  # a caller could no longer ask it ahead, if it uses labels
            if owner.result not in written(suffix.steps):
                continue  # `?group: ~"(" sum ~")"` has its value before the end
            helper = Helper(name, Role.FINISHER, len(made))
            replacer = Replacer(suffix, owner.result, helper.name)
            changed = [replacer.routine(self.routines[host]) for host in hosts]
            if replacer.count < 2:
                continue
            self.routines.update({routine.name: routine for routine in changed})
            self.routines[helper.name] = owner.make_helper(
                helper,
                "",
                suffix.body,
                replacer.parameters,
                f"The rest of {owner.rule}, {self.place(suffix)}.",
            )
            hosts.append(helper.name)
            made[helper.name] = suffix
        for key, suffix in made.items():
            finisher = self.routines[key]
            if len(made) > 1:
                qualifier = f"{finisher.qualifier} at {self.next_word(suffix)}"
                finisher = replace(finisher, qualifier=qualifier.strip())
            self.routines[key] = self.finishers[key] = finisher

    def continues_list(self, suffix: Suffix, hosts: Collection[str]) -> bool:
        """A right-recursive list has to make its own last call, to run as a loop."""
        return any(
            host in self.lists.get(call.routine, ())
            for call in tail_calls(suffix.steps)
            for host in hosts
        )

    def place(self, suffix: Suffix) -> str:
        """Where the suffix starts: by all that comes before it, or else by its own start."""
        first = suffix.body[first_reading(suffix.body)]
        if not any(isinstance(step, Fork) for step in suffix.prefix):
            return "after " + " ".join(map(self.item, suffix.prefix))
        if suffix.follows_head:
            return f"after the first item of {self.item(first)}"
        return f"from {self.item(first)} on"

    def item(self, step: Step) -> str:
        """Roughly as the author wrote it."""
        if isinstance(step, Call):
            return self.originals[step.routine].rule
        if isinstance(step, Fork):
            origins = [branch.origin for branch in step.branches]
            options = [o.text for o in origins if o.skips] or [o.text for o in origins]
        else:
            assert isinstance(step, Match | Restriction)
            options = [self.show_kind(kind) for kind in step.kinds]
        return options[0] if len(options) == 1 else f"({' | '.join(options)})"

    def next_word(self, suffix: Suffix) -> str:
        """The first token or rule that the suffix mentions, or both if it has a choice of two."""
        words = [
            (
                self.originals[step.routine].rule
                if isinstance(step, Call)
                else step.kinds[0]
            )
            for step in left_edge(suffix.steps, self.sets.nullable)
        ]
        first = suffix.body[first_reading(suffix.body)]
        is_choice = isinstance(first, Fork) and not self.sets.nullable((first,))
        if is_choice and len(words) == 2:
            return " or ".join(words)
        return words[0] if words else "end"

"""What each choice that is left to the general search costs on some texts.

The module has no code for this. Its `viable` is wrapped, and the wrapper measures how far
one has to look ahead for each answer.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from ..grammar.model import Option, Repeat
from ..grammar.notation import rule_name
from ..ir.steps import Origin

# A choice that is still open after so many tokens, or more, counts as undecided.
_FURTHEST = 500
_CHOICES_SHOWN = 10


@dataclass
class Cost:
    """`tokens` were looked at in all, and `longest` at once. In the `undecided` cases that
    was not enough, and the answer was no in `refused` of them. `example` is the place of
    the first of those cases, or else of the longest look.
    """

    origin: Origin
    asked: int = 0
    tokens: int = 0
    longest: int = 0
    undecided: int = 0
    refused: int = 0
    example: str = ""

    def note(self, tokens: int, is_decided: bool, answer: bool) -> bool:
        """Count one question, and say whether it is now the best example."""
        is_example = not self.undecided and (not is_decided or tokens > self.longest)
        self.asked += 1
        self.tokens += tokens
        self.longest = max(self.longest, tokens)
        if not is_decided:
            self.undecided += 1
            if not answer:
                self.refused += 1
        return is_example

    @property
    def remedy(self) -> str:
        if not self.undecided:
            return "write the start that its alternatives share once, before the choice"
        is_optional = isinstance(self.origin.subject, Option | Repeat)
        if is_optional and not self.origin.skips and not self.refused:
            rule = rule_name(self.origin.rule)
            return f"it went on in all those cases; if it always should, add %greedy {rule}"
        return (
            "let only one side match this text, or move the choice into the rule"
            " that knows what comes next"
        )


class Profile:
    def __init__(self, module: ModuleType, attempts: dict[str, Origin]) -> None:
        self.module = module
        self.costs = {name: Cost(origin) for name, origin in attempts.items()}
        self.filename = ""
        for value in vars(module).values():
            if isinstance(value, type) and "viable" in vars(value):
                self.watch(value)

    def watch(self, parser_class: Any) -> None:
        viable = parser_class.viable

        def measured(p: Any, name: str) -> bool:
            answer: bool = viable(p, name)
            probe = type(p.lookahead)(p.lookahead.start, p.lookahead.kinds)
            probe.patience = _FURTHEST
            is_decided = probe.verdict(name, p.index) is not None
            cost = self.costs[name]
            if cost.note(probe.looked_at, is_decided, answer):
                token = p.tokens[p.index]
                cost.example = f"{self.filename}:{token.line}:{token.column}"
            return answer

        parser_class.viable = measured

    def parse(self, text: str, filename: str | None) -> list[str]:
        """Adds the text's costs, and gives its error if it has one."""
        self.filename = filename or "<input>"
        try:
            self.module.parse(text, filename=filename)
        except self.module.ParseError as error:
            return [str(error)]
        return []

    def report(self) -> Iterator[str]:
        """Those that need the whole text come first, as each can cost a pass over it."""
        costs = [cost for cost in self.costs.values() if cost.asked]
        if not costs:
            yield "no choice was left to the general search"
        costs.sort(key=lambda cost: (not cost.undecided, -cost.tokens))
        for cost in costs[:_CHOICES_SHOWN]:
            origin = cost.origin
            rule = rule_name(origin.rule, plain=True)
            yield f"{origin.position}: {rule}: {origin.summary}"
            yield f"  times asked: {cost.asked}; tokens looked at: {cost.tokens}"
            if cost.undecided:
                count = f"times that took the whole text: {cost.undecided}"
                yield f"  {count}, first at {cost.example}"
            else:
                yield f"  longest look ahead: {cost.longest}, at {cost.example}"
            yield f"  to make it cheap: {cost.remedy}"
        if len(costs) > _CHOICES_SHOWN:
            yield f"and {len(costs) - _CHOICES_SHOWN} more that cost less"

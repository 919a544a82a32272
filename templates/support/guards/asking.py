"""What guards see, and how the rule functions ask them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

from ..reading import listed
from ..trees.tokens import Token

# The index of the next token, the name or function of a guard, and whether it held.
Verdict = tuple[int, object, bool]


class TokenReader(listed.TokenReader):
    @property
    def token(self) -> Token:
        return self.tokens[self.index]

    @property
    def previous(self) -> Any:
        """The last token read, or None."""
        return self.tokens[self.index - 1] if self.index else None

    @cached_property
    def verdicts(self) -> list[Verdict]:
        return []

    @cached_property
    def remembered(self) -> dict[object, tuple[int, tuple[object, ...], bool]]:
        """For a guard's function: the index and labels of its last run, and its verdict."""
        return {}

    def holds(self, name: str, value: object) -> bool:
        """Note and return the verdict of the guard, or test of guards, with this name."""
        verdict = bool(value)
        self.verdicts.append((self.index, name, verdict))
        return verdict

    def ask(self, guard: Callable[..., object], *labels: object) -> bool:
        """As `holds`, for a guard that a choice may have asked ahead of time."""
        last = self.remembered.get(guard)
        if last and last[0] == self.index and last[1] == labels:
            verdict = last[2]
        else:
            verdict = bool(guard(self, *labels))
            self.remembered[guard] = self.index, labels, verdict
        self.verdicts.append((self.index, guard, verdict))
        return verdict

    def forget_verdicts(self) -> None:
        """An action is about to run, and the guards must see what it does."""
        self.remembered.clear()

    def all_tokens(self) -> Iterable[Token]:
        return JudgedTokens(self.tokens, self.verdicts, self.index)


class JudgedTokens:
    """The tokens of a parse that failed at the index `stop`, and what its guards said."""

    def __init__(self, tokens: list[Token], verdicts: list[Verdict], stop: int) -> None:
        self.tokens = tokens
        self.verdicts = verdicts
        self.stop = stop

    def __iter__(self) -> Iterator[Token]:
        return iter(self.tokens)

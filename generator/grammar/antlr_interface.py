"""What `--api antlr` needs of a `.g4` file beyond the model: ANTLR's names and numbers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .model import Terminal


@dataclass(frozen=True)
class TokenType:
    """`name` is None for a literal that only parser rules have. `quoted` is the literal
    that stands for the token, as `literalNames` has it.
    """

    terminal: Terminal
    name: str | None
    quoted: str | None = None
    is_in_lexer: bool = True


@dataclass(frozen=True)
class HiddenToken:
    """The name of its type, and the number of its channel."""

    type: str
    channel: int


@dataclass(frozen=True)
class Accessor:
    """For the children of one rule, or of one token's name."""

    symbol: str
    is_rule: bool
    is_optional: bool
    is_repeated: bool


@dataclass(frozen=True)
class ElementLabel:
    """`rules` are those that it is put on, and `has_tokens` says if it is on any token."""

    name: str
    rules: tuple[str, ...]
    has_tokens: bool
    is_optional: bool
    is_list: bool


@dataclass(frozen=True)
class Context:
    """What a rule's alternatives with one `# Label` have, or those with none.

    `variables` come from `returns` and `locals`.
    """

    rule: str
    label: str | None
    has_alternatives: bool
    accessors: tuple[Accessor, ...]
    labels: tuple[ElementLabel, ...]
    variables: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        """`Sum`, as in `SumContext` and `visitSum`."""
        name = self.label or self.rule
        return name[0].upper() + name[1:]


@dataclass(frozen=True)
class AntlrInterface:
    """`prefix` starts the names of the listener and the visitor. Token types, modes and
    channels are in the order of their numbers. `modes` gives the model's name for each,
    and the keys of `hidden` are tokens of the model.
    """

    lexer: str
    parser: str
    prefix: str
    lexer_file: str
    parser_file: str
    token_types: tuple[TokenType, ...]
    lexer_rules: tuple[str, ...]
    modes: dict[str, str]
    channels: tuple[str, ...]
    hidden: dict[str, HiddenToken]
    contexts: tuple[Context, ...]

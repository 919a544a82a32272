"""Lark's exceptions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from .tokens import LarkToken

LabelT = TypeVar("LabelT")


class LarkError(Exception):
    """The base of Lark's exceptions."""

    def __reduce__(self) -> tuple[Any, ...]:
        # The constructors take other arguments than `args` has.
        return type(self).__new__, (type(self), *self.args), vars(self)


class ConfigurationError(LarkError, ValueError):
    """An option is wrong, or this module doesn't support it."""


class GrammarError(LarkError):
    """The parser never raises this. From a transformer, it comes without a VisitError."""


class LarkParseError(LarkError):
    """The tokens don't fit the grammar."""


class LexError(LarkError):
    """The text can't be split into tokens."""


class VisitError(LarkError):
    """The method `rule` of a transformer, given `obj`, has raised `orig_exc`."""

    def __init__(self, rule: str, obj: Any, orig_exc: Exception) -> None:
        super().__init__(f'Error trying to process rule "{rule}":\n\n{orig_exc}')
        self.rule = rule
        self.obj = obj
        self.orig_exc = orig_exc


class UnexpectedInput(LarkError):
    """A syntax error. Two have an equal `state` if the parse stood at the same place."""

    line: int
    column: int
    pos_in_stream: int | None = None
    state: Any = None

    def get_context(self, text: str, span: int = 40) -> str:
        """The line of the error, up to `span` characters each way, and a caret."""
        offset = self.pos_in_stream or 0
        before = text[max(offset - span, 0) : offset].rpartition("\n")[2]
        after = text[offset : offset + span].partition("\n")[0]
        return f"{before}{after}\n{' ' * len(before.expandtabs())}^\n"

    def match_examples(
        self,
        parse_fn: Callable[[str], object],
        examples: (
            Mapping[LabelT, Iterable[str]] | Iterable[tuple[LabelT, Iterable[str]]]
        ),
        token_type_match_fallback: bool = False,
        use_accepts: bool = True,
    ) -> LabelT | None:
        """The label of a bad text that fails in the same state as this one did.

        One that fails at the same token is preferred, or with the fallback, at a token
        of the same type. Equal states accept the same, so `use_accepts` changes nothing.
        """
        token = getattr(self, "token", None)
        alike, same_type = [], []
        for label, texts in (
            examples.items() if isinstance(examples, Mapping) else examples
        ):
            for text in texts:
                try:
                    parse_fn(text)
                except UnexpectedInput as error:
                    if error.state != self.state:
                        continue
                    alike.append(label)
                    other = getattr(error, "token", None)
                    if token is None or other is None:
                        continue
                    if other == token:
                        return label
                    if token_type_match_fallback and other.type == token.type:
                        same_type.append(label)
        return next(iter(same_type or alike), None)


class UnexpectedToken(LarkParseError, UnexpectedInput):
    """The parse can't go on with `token`, whose type is "$END" at the end of the text."""

    def __init__(
        self,
        token: LarkToken,
        expected: set[str],
        considered_rules: Any = None,
        state: Any = None,
        token_history: list[LarkToken] | None = None,
    ) -> None:
        self.token = token
        self.line = token.line or -1
        self.column = token.column or -1
        self.pos_in_stream = token.start_pos
        self.expected = self.accepts = expected
        self.considered_rules = considered_rules
        self.state = state
        self.token_history = token_history

    def __str__(self) -> str:
        place = f"line {self.line}, column {self.column}"
        message = f"Unexpected token {self.token!r} at {place}.\n"
        message += listed_types(self.expected)
        if self.token_history:
            message += f"Previous tokens: {self.token_history!r}\n"
        return message


class UnexpectedCharacters(LexError, UnexpectedInput):
    """No token matches at `char`. The types in `allowed` could have come."""

    def __init__(
        self,
        seq: str,
        lex_pos: int,
        line: int,
        column: int,
        allowed: set[str] | None = None,
        considered_tokens: Any = None,
        state: Any = None,
        token_history: list[LarkToken] | None = None,
    ) -> None:
        self.char = seq[lex_pos]
        self.line = line
        self.column = column
        self.pos_in_stream = lex_pos
        self.allowed = allowed
        self.considered_tokens = considered_tokens
        self.considered_rules = None
        self.state = state
        self.token_history = token_history
        self._context = self.get_context(seq)

    def __str__(self) -> str:
        message = (
            f"No terminal matches '{self.char}' in the current parser context, "
            f"at line {self.line} col {self.column}\n\n{self._context}"
        )
        if self.allowed:
            message += listed_types(self.allowed)
        if self.token_history:
            tokens = ", ".join(map(repr, self.token_history))
            message += f"\nPrevious tokens: {tokens}\n"
        return message


class UnexpectedEOF(LarkParseError, UnexpectedInput):
    """The text of an Earley grammar ends too soon. As in Lark, its position is -1."""

    def __init__(self, expected: list[str], state: Any = None) -> None:
        self.token = LarkToken("<EOF>", "")
        self.line = self.column = self.pos_in_stream = -1
        self.expected = expected
        self.state = state

    def __str__(self) -> str:
        return f"Unexpected end-of-input. {listed_types(self.expected)}"


def listed_types(types: Iterable[str]) -> str:
    return "Expected one of: \n" + "".join(f"\t* {name}\n" for name in sorted(types))

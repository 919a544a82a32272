"""The post-lexers that Lark comes with."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from .exceptions import LarkError
from .tokens import LarkToken


class PostLex:
    """Stands between the scanner and the parser, and may drop, add or replace tokens."""

    def process(self, stream: Iterator[LarkToken]) -> Iterator[LarkToken]:
        return stream

    @property
    def always_accept(self) -> Iterable[str]:
        """The types of token to scan even where the parser doesn't expect them."""
        return ()


class DedentError(LarkError):
    """A line's indentation matches that of no open block."""


class Indenter(PostLex):
    """Adds tokens where blocks open and close. A subclass sets the attributes below."""

    NL_type: str  # a line break, with the indentation that follows it
    OPEN_PAREN_types: Sequence[str]  # line breaks inside brackets are dropped
    CLOSE_PAREN_types: Sequence[str]
    INDENT_type: str
    DEDENT_type: str
    tab_len: int

    def __init__(self) -> None:
        self.paren_level = 0
        self.indent_level = [0]

    @property
    def always_accept(self) -> Iterable[str]:
        return (self.NL_type,)

    def process(self, stream: Iterator[LarkToken]) -> Iterator[LarkToken]:
        self.paren_level = 0
        self.indent_level = [0]
        return self._process(stream)

    def _process(self, stream: Iterator[LarkToken]) -> Iterator[LarkToken]:
        token = LarkToken(self.DEDENT_type, "", 0, 0, 0, 0, 0, 0)
        for token in stream:
            if token.type == self.NL_type:
                yield from self.handle_NL(token)
            else:
                yield token
            if token.type in self.OPEN_PAREN_types:
                self.paren_level += 1
            elif token.type in self.CLOSE_PAREN_types:
                self.paren_level -= 1
        while len(self.indent_level) > 1:
            self.indent_level.pop()
            yield token.update(self.DEDENT_type, "")

    def handle_NL(self, token: LarkToken) -> Iterator[LarkToken]:
        """The tokens that stand for one line break."""
        if self.paren_level > 0:
            return
        yield token
        _, line_break, blanks = token.rpartition("\n")
        if not line_break:  # a comment at the end of the text
            return
        width = blanks.count(" ") + blanks.count("\t") * self.tab_len
        levels = self.indent_level
        if width > levels[-1]:
            levels.append(width)
            yield token.update(self.INDENT_type, blanks)
        while width < levels[-1]:
            levels.pop()
            yield token.update(self.DEDENT_type, blanks)
        if width != levels[-1]:
            raise DedentError(
                f"Unexpected dedent to column {width}. Expected dedent to {levels[-1]}"
            )


class PythonIndenter(Indenter):
    """The indenter for Lark's grammar of Python."""

    NL_type = "_NEWLINE"
    OPEN_PAREN_types = ("LPAR", "LSQB", "LBRACE")
    CLOSE_PAREN_types = ("RPAR", "RSQB", "RBRACE")
    INDENT_type = "_INDENT"
    DEDENT_type = "_DEDENT"
    tab_len = 8

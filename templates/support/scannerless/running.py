"""What `parse` does."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..errors.display import error_at
from ..errors.source import Source
from ..errors.syntax import TOO_DEEP, Mismatch
from ..running.whole import check_arguments
from ..trees.nodes import Node
from ..trees.tokens import Token
from .errors import character_error
from .reading import Parser


def read_source(source: Source, start: Callable[[Parser], Node], context: Any) -> Node:
    """The tree of the whole text as the rule `start`, or a ParseError."""
    check_arguments(source.text, start)
    try:
        p = Parser(source)
        try:
            tree = start(p)
            if not p.char:
                return tree
        except Mismatch:
            pass
        except RecursionError:
            raise error_at(source, Token("", p.char, p.offset), TOO_DEEP) from None
        raise character_error(source, start)
    except MemoryError:
        raise error_at(source, Token("", ""), "too large for memory") from None

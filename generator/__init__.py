"""Generate standalone recursive-descent parsers."""

from .diagnostics import GrammarError

__all__ = ["GrammarError"]

"""Generate standalone recursive-descent parsers."""

from .api import generate, load
from .diagnostics import GrammarError

__all__ = ["GrammarError", "generate", "load"]

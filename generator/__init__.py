"""Generate standalone recursive-descent parsers."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["GrammarError", "generate", "load"]

if TYPE_CHECKING:
    from .api import generate, load
    from .diagnostics import GrammarError
else:
    # setuptools imports this package for every project that it builds, ours or not.
    _HOMES = {"GrammarError": ".diagnostics", "generate": ".api", "load": ".api"}

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_HOMES[name], __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

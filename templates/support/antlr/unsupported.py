"""The parts of ANTLR's interface that say, when used, that they aren't offered."""

from __future__ import annotations

from typing import Any, NoReturn


class Unsupported:
    """Takes the place of a method or a class, and refuses to be called."""

    def __init__(self, name: str, advice: str) -> None:
        self.message = f"descant's ANTLR interface doesn't support {name}; {advice}"

    def __call__(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise NotImplementedError(self.message)

    def __mro_entries__(self, bases: tuple[object, ...]) -> NoReturn:
        raise NotImplementedError(self.message)


def unsupported(name: str, advice: str) -> Any:
    """Its type lets a rule of the grammar take the name."""
    return Unsupported(name, advice)


TokenStreamRewriter = unsupported(
    "TokenStreamRewriter", "edit the text between the tokens' start and stop"
)
DiagnosticErrorListener = unsupported(
    "DiagnosticErrorListener", "`descant check` reports on the grammar's choices"
)

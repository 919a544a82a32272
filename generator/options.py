"""What a caller can choose, as flags, keyword arguments or settings."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from .limits import MAX_LOOKAHEAD

OptionValue = str | bool | Sequence[str]

# The tools whose interface a module can offer. Each is also the name of a format.
APIS = ("lark", "antlr")


@dataclass(frozen=True)
class Options:
    format: str | None = None
    start: tuple[str, ...] = ()
    lookahead: int = 3
    greedy: bool = False
    backtrack: bool = False
    compact: bool = False
    recover: bool = False
    visitor: bool = False
    lossless: bool = False
    api: str | None = None
    encoding: str | None = None
    options: Mapping[str, OptionValue] = field(default_factory=dict)  # the reader's
    header: str = ""
    line_length: int = 88

    def __post_init__(self) -> None:
        if not 1 <= self.lookahead <= MAX_LOOKAHEAD:
            raise ValueError(f"lookahead must be from 1 to {MAX_LOOKAHEAD}")
        if self.api not in (None, *APIS):
            raise ValueError(f"unknown api {self.api!r}; choose from {', '.join(APIS)}")
        if self.line_length < 1:
            raise ValueError("line_length must be positive")

"""`mode=`: scanning may start in any mode."""

from __future__ import annotations

from ..errors.source import Source
from ..tables import MODES
from .scanner import Scanner
from .scanner import new_scanner as scanner_in_main_mode


def new_scanner(source: Source, start: object) -> Scanner:
    """A scanner in the mode that the caller has asked for."""
    if source.start_mode not in MODES:
        known = ", ".join(MODES)
        raise ValueError(f"unknown mode {source.start_mode!r}; the modes are {known}")
    scanner = scanner_in_main_mode(source, start)
    scanner.modes = (source.start_mode,)
    return scanner

"""A start rule whose tokens belong to another mode than the one that scanning starts in."""

from __future__ import annotations

from ..tables import MODES_OF
from .syntax import Fault, describe_kind
from .syntax import error_message as message_without_mode


def error_message(fault: Fault) -> str:
    """Until the mode has changed, say if an expected token can't be scanned in it."""
    message, source = message_without_mode(fault), fault.token.source
    if not source or fault.token.start > source.first_mode_change:
        return message
    for kind in sorted(fault.state.expected):
        modes = MODES_OF.get(kind, ("main",))
        if modes and source.start_mode not in modes:
            return (
                f"{message}; {describe_kind(kind)} is a token of the mode "
                f'"{modes[0]}", but scanning started in "{source.start_mode}"'
            )
    return message

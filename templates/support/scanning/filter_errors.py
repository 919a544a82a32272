"""A filter that runs out of memory."""

from __future__ import annotations

from ..running.author_errors import frames_of
from ..running.author_errors import raised_by_author as raised_by_action
from .filtering import FilterInput, filter_output


def raised_by_author(error: Exception) -> bool:
    """As `raised_by_action`, or by the filter while it wasn't waiting for a token."""
    running = {frame.f_code for frame in frames_of(error)}
    if filter_output.__code__ in running:
        return FilterInput.tokens.__code__ not in running
    return raised_by_action(error)

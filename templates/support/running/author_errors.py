"""Where the author's Python runs out of stack or memory, the text is not to blame."""

from __future__ import annotations

import sys
from types import FrameType

from ..errors.source import Source
from ..trees.tokens import ParseError, Token
from .whole import limit_error as error_of_text


def limit_error(source: Source, token: Token, error: Exception) -> ParseError:
    """As `error_of_text`, but an exception of the grammar's own Python passes through."""
    if raised_by_author(error):
        raise error
    return error_of_text(source, token, error)


def raised_by_author(error: Exception) -> bool:
    """Whether an action or a guard has run out of stack or memory, and not the parser."""
    frames = frames_of(error)
    # A rule function has the parser as `p`. The first frame only has caught the error.
    rules = [i for i in range(1, len(frames)) if is_rule_frame(frames[i])]
    if not rules:
        return False
    below = frames[rules[-1] + 1 :]
    if below and below[0].f_locals.get("self") is frames[rules[-1]].f_locals["p"]:
        return False  # it comes from a method of the parser
    if isinstance(error, MemoryError):
        return True
    # Any call can be one too many for a stack that the rules have filled.
    depth = rules[-1]
    caller: FrameType | None = frames[0]
    while caller:
        depth, caller = depth + 1, caller.f_back
    much = min(sys.getrecursionlimit() // 4, 200)
    return depth < much or len(below) > much


def is_rule_frame(frame: FrameType) -> bool:
    return hasattr(type(frame.f_locals.get("p")), "next_token")


def frames_of(error: Exception) -> list[FrameType]:
    """From where the error was caught to where it was raised."""
    frames = []
    entry = error.__traceback__
    while entry:
        frames.append(entry.tb_frame)
        entry = entry.tb_next
    return frames

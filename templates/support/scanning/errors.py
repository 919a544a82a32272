"""The errors of indentation and modes, which reach the parser as tokens."""

from __future__ import annotations

from ..errors.syntax import Fault
from ..errors.syntax import error_message as mismatch_message

# The scanner reports these errors as tokens, of kinds that no rule takes.
SCANNER_ERRORS = {
    "<dedent>": "this line's indentation matches no enclosing block",
    "<tabs>": "this line's indentation mixes tabs and spaces inconsistently",
    "<pop>": "{found} closes something that was never opened",
}
LAST_KINDS = {"EOF", "", *SCANNER_ERRORS}


def error_message(fault: Fault) -> str:
    message = SCANNER_ERRORS.get(fault.token.kind)
    return message.format(found=fault.found) if message else mismatch_message(fault)

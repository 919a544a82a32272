"""What can be wrong with a grammar as written, short of its regexes and its conflicts.

Each check works on any model that is within the limits, whatever the others find, and
keeps quiet about what merely follows from another finding.
"""

from __future__ import annotations

from ..diagnostics import Diagnostic, in_order
from ..grammar.model import Grammar
from .actions import check_python
from .chart import check_chart
from .derivations import check_derivations
from .guards import check_guards
from .labels import check_labels
from .names import check_names
from .operators import check_operators
from .scannerless import check_scannerless
from .tokens import check_token_structure

_CHECKS = (
    check_names,
    check_token_structure,
    check_derivations,
    check_labels,
    check_operators,
    check_python,
    check_chart,
    check_scannerless,
    check_guards,
)


def check_grammar(grammar: Grammar) -> list[Diagnostic]:
    """Errors and then warnings, each in the order of the file. No Python is run."""
    return in_order(found for check in _CHECKS for found in check(grammar))

"""From token definitions to the plan of a scanner; docs/scanning.md has the method."""

from .checks import check_tokens
from .dynamic import plan_dynamic_scanner
from .keywords import soft_keywords
from .losers import losers
from .plan import ScannerPlan
from .planner import plan_scanner

__all__ = [
    "ScannerPlan",
    "check_tokens",
    "losers",
    "plan_dynamic_scanner",
    "plan_scanner",
    "soft_keywords",
]

"""From token definitions to the plan of a scanner; docs/scanning.md has the method."""

from .checks import check_tokens
from .keywords import soft_keywords
from .plan import ScannerPlan
from .planner import plan_scanner

__all__ = ["ScannerPlan", "check_tokens", "plan_scanner", "soft_keywords"]

"""Repairs in a grammar with guards."""

from __future__ import annotations

from . import repairing
from .repairing import Checkpoint


class Repairer(repairing.Repairer):
    def repairable(self, recent: list[Checkpoint]) -> list[Checkpoint]:
        """Up to the first error the guards must see the text, as they may find another."""
        return recent if len(self.errors) > 1 else recent[:1]

"""How much a report shows."""

from __future__ import annotations

from enum import Enum


class Extent(Enum):
    BRIEF, USUAL, FULL = range(3)

    def most(self, brief: int, usual: int) -> int | None:
        """How many rows or lines are shown; None is all."""
        return (brief, usual, None)[self.value]

"""A structure with offsets or rigid ends is still set out, and chosen from, by its lines from node to node."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Self

import numpy as np

from vwcalc.algebra.scalars import Array
from vwcalc.errors import KeyPath
from vwcalc.model.inner_nodes import gathered
from vwcalc.reading.structure.selectors import Selecting
from vwcalc.reading.syntax.entries import Entry


class CentreLines(Selecting):
    without_offsets: Self | None = None  # as it was before they were added
    rigid_sections: frozenset[int] = frozenset()  # of the rigid lengths, which keep their member's weight and area

    @property
    def centre_lines(self) -> Self:
        """The same nodes and named members, each of them running from node to node."""
        return self.without_offsets or self

    def forget_geometry(self) -> None:
        for name in ("meeting", "members_at", "point_array", "end_array", "levels"):
            vars(self).pop(name, None)

    @cached_property
    def members_at(self) -> list[list[tuple[int, int]]]:
        """As `meeting`, but through the arms."""
        if not self.inner.offset_ends:
            return self.meeting
        is_arm = np.array([self.inner.is_arm(member.nodes) for member in self.members])
        return gathered(self.meeting, self.inner.anchors(np.arange(len(self.names))), is_arm)

    def on_lines(self, raw: Any, path: KeyPath) -> Array:
        return self.without_offsets.on_lines(raw, path) if self.without_offsets else super().on_lines(raw, path)

    def _nodes(self, raw: Any, path: KeyPath) -> list[int]:
        return self.without_offsets._nodes(raw, path) if self.without_offsets else super()._nodes(raw, path)

    def _members_in(self, place: Entry, path: KeyPath) -> list[int]:
        if not (drawn := self.without_offsets):
            return super()._members_in(place, path)
        return [self.member_numbers[drawn.members[first].name] for first in drawn._members_in(place, path)]

"""Forces and a couple on a level's diaphragm, at the middle of the rectangle that bounds its nodes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from vwcalc.algebra.scalars import Scalar, cross, dot, minus, times
from vwcalc.errors import InputError, KeyPath, listed
from vwcalc.model.loads import Load, NodeLoad
from vwcalc.model.questions import force_dimension
from vwcalc.model.structure import COMPONENTS, LINEAR, RX, Constraint, Vector, is_angular, unit_vector
from vwcalc.reading.loads.storey_values import on_level
from vwcalc.reading.structure.layout import Layout
from vwcalc.reading.syntax import entries
from vwcalc.reading.syntax.entries import AlreadyReported, Entry

_MISPLACED = {
    "at": "to choose nodes by their level, write `at: {level: 3}`",
    "member": "to choose members by their level, write `member: {level: 3, group: NAME}`",
}


class DiaphragmLoads:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.field, self.up = layout, layout.field, layout.kind.up
        self._arms: dict[int, tuple[int, Vector]] = {}

    def read(self, entry: Entry, path: KeyPath) -> Iterator[tuple[str, list[Load]]]:
        """The loads of each level, with its name."""
        layout, given = self.layout, self._components(entry, path)
        for level in layout.level_list(entry["level"], (*path, "level")):
            six: list[Scalar] = [0] * 6
            for i, key in given.items():
                six[i] = on_level(layout, level, entry[key], (*path, key), force_dimension(i))
            yield f"level {level}", self._on_nodes(level, tuple(six), path)

    def _components(self, entry: Entry, path: KeyPath) -> dict[int, str]:
        kind, given = self.layout.kind, {i: key for i, key in enumerate(COMPONENTS) if key in entry}
        for key in (key for key in _MISPLACED if key in entry):
            raise InputError(f"`level` does not belong beside `{key}`", (*path, "level"), _MISPLACED[key], on_key=True)
        entries.only(entry, path, (*COMPONENTS, "level", "pattern"), "in a load on a diaphragm")
        if not given:
            raise InputError("this load has no size", path, "give one, such as `floor: -4` or `fx: 50`")
        for i, key in given.items():
            if (i % 3 == self.up) != is_angular(i):
                hint = f"{'xyz'[self.up]} is up here; use `floor`, or load nodes with `at: {{level: 3}}`"
                message = f"{key} is not in the level plane, and a diaphragm cannot carry it"
                raise InputError(message, (*path, key), hint, on_key=True)
            if not (kind.name == "space-truss" and is_angular(i)):
                self.layout.allowed(unit_vector(self.field, i), (*path, key), key)
        return given

    @cached_property
    def _diaphragms(self) -> dict[int, list[Constraint]]:
        found = defaultdict(list)
        for each in (each for each in self.layout.constraints if each.is_diaphragm):
            for level in set(self.layout.levels.of_nodes[list(each.nodes)].tolist()):
                found[level].append(each)
        return found

    def _nodes(self, level: int, path: KeyPath) -> list[int]:
        found, where = self._diaphragms[level], (*path, "level")
        mistakes = (each.path for error in self.layout.mistakes.errors for each in error.findings)
        if not found and any(place and place[0] == "diaphragms" for place in mistakes):
            raise AlreadyReported
        if not found:
            hint = "give it one under `diaphragms`, or load nodes with `at`"
            raise InputError(f"level {level} has no diaphragm for this load to act on", where, hint)
        if found[1:]:
            message = f"level {level} has the diaphragms {listed(each.name for each in found)}"
            raise InputError(f"{message}, and it is not clear which is loaded", where, "load a node of each with `at`")
        return [node for node in found[0].nodes if node not in self.layout.inner]

    def _arm(self, nodes: list[int], path: KeyPath) -> tuple[int, Vector]:
        """The node nearest to the middle, and the way from it to the middle."""
        points, places = self.layout.points, self.layout.point_array[nodes]
        distances = np.linalg.norm(places - (places.min(axis=0) + places.max(axis=0)) / 2, axis=1)
        node = nodes[int(np.argmax(distances <= distances.min() + 1e-9 * distances.max()))]
        return node, tuple(
            0 if axis == self.up else self._middle([points[n][axis] for n in nodes], path) - points[node][axis]
            for axis in range(3)
        )

    def _middle(self, coordinates: list[Scalar], path: KeyPath) -> Scalar:
        distinct = [x * self.field.one for x in dict.fromkeys(coordinates)]
        low, high = min(distinct, key=self.field.sample), max(distinct, key=self.field.sample)
        for x in distinct if self.field.exact else ():  # symbols must settle which are the outermost
            self.layout.compare(low, x, 0, path)
            self.layout.compare(x, high, 0, path)
        return (low + high) / 2

    def _on_nodes(self, level: int, six: Vector, path: KeyPath) -> list[Load]:
        """The diaphragm is rigid, so any loads on its nodes with the same resultant will do."""
        nodes = self._nodes(level, path)
        if self.layout.kind.is_plane:
            return [NodeLoad(nodes[0], six)]
        node, arm = self._arms.get(level) or self._arms.setdefault(level, self._arm(nodes, path))
        couple = six[RX + self.up] + cross(arm, six[LINEAR])[self.up]
        if not self.layout.kind.is_truss:
            return [NodeLoad(node, (*six[LINEAR], *(couple if axis == self.up else 0 for axis in range(3))))]
        return [NodeLoad(node, (*six[LINEAR], 0, 0, 0)), *self._pair(nodes, couple, path)]

    def _pair(self, nodes: list[int], couple: Scalar, path: KeyPath) -> list[Load]:
        """Two forces for a couple, since the nodes of a truss take none."""
        if self.field.is_zero(couple * self.field.one):
            return []
        places = np.delete(self.layout.point_array[nodes], self.up, axis=1)
        far = nodes[int(np.linalg.norm(places - places[0], axis=1).argmax())]
        across = cross(
            unit_vector(self.field, self.up, 3), minus(self.layout.points[far], self.layout.points[nodes[0]])
        )
        if self.field.is_zero(square := dot(across, across) * self.field.one):
            raise InputError("this diaphragm is one point in plan, and cannot carry a couple", path)
        force = (*times(couple / square, across), 0, 0, 0)
        return [NodeLoad(far, force), NodeLoad(nodes[0], times(-1, force))]

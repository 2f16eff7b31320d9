"""The level loads on each rigid floor, as one force and one couple: no one frame takes them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.scalars import Array, Scalar, cross, minus, plus
from vwcalc.model.loads import Load, NodeLoad
from vwcalc.model.structure import LINEAR, RX, Constraint, Vector, is_angular
from vwcalc.present.pictures.scene import Scene


class Storey(NamedTuple):
    nodes: tuple[int, ...]
    middle: Array  # of the rectangle that bounds them
    value: Vector
    largest: float = 1  # force on any storey

    def share(self, force: float) -> float:
        return abs(force) / self.largest


def storey_forces(scene: Scene, loads: Sequence[Load]) -> tuple[list[Storey], list[Load]]:
    """Those of the floors that an elevation or a plan meets, and the loads that are left."""
    up = scene.structure.kind.up
    floors = [c for c in scene.structure.constraints if c.is_diaphragm and scene.shown_nodes.intersection(c.nodes)]
    if not (scene.plane and floors):
        return [], list(loads)
    floor_of, on_floors = {node: floor for floor in floors for node in floor.nodes}, dict[Constraint, list[NodeLoad]]()
    is_level, left = [(i % 3 == up) == is_angular(i) for i in range(6)], list[Load]()
    for load in loads:
        if isinstance(load, NodeLoad) and load.node in floor_of:
            level = tuple(part if is_level[i] else 0 for i, part in enumerate(load.value))
            on_floors.setdefault(floor_of[load.node], []).append(NodeLoad(load.node, level))
            load = NodeLoad(load.node, minus(load.value, level))
        left.append(load)
    storeys = [storey for floor, own in on_floors.items() if any((storey := _resultant(scene, floor, own)).value)]
    largest = max((abs(scene.numbers(storey.value[LINEAR])).max() for storey in storeys), default=0)
    return [storey._replace(largest=largest or 1) for storey in storeys], left


def _resultant(scene: Scene, floor: Constraint, loads: list[NodeLoad]) -> Storey:
    structure, field, up = scene.structure, scene.field, scene.structure.kind.up
    nodes = [node for node in floor.nodes if node not in structure.inner]
    places = scene.points[nodes]
    outermost = zip(range(3), places.argmin(axis=0), places.argmax(axis=0))
    middle = [(structure.points[nodes[a]][i] + structure.points[nodes[b]][i]) * field.one / 2 for i, a, b in outermost]
    six: Vector = (0,) * 6
    for node, value in loads:
        couple = cross(minus(structure.points[node], middle), value[LINEAR])[up]
        six = plus(plus(six, value), tuple(couple if i == RX + up else 0 for i in range(6)))
    size = sum(abs(scene.numbers(load.value)).max() for load in loads) * np.array([1, structure.extent])
    kept: list[Scalar] = [part if abs(scene.number(part)) > 1e-9 * size[i // 3] else 0 for i, part in enumerate(six)]
    return Storey(floor.nodes, scene.numbers(middle), tuple(kept))

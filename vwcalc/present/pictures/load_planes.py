"""Which planes of a building are drawn to show its loads, and what is said of the loads that none of them shows."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from vwcalc.algebra.scalars import Scalar
from vwcalc.answering.formatters import formatter
from vwcalc.errors import counted, listed
from vwcalc.mechanics.balance import resultant
from vwcalc.model.loads import LineLoad, Load, Loading, NodeLoad, Settlement, Strain
from vwcalc.model.questions import FORCE
from vwcalc.model.structure import RX, is_angular
from vwcalc.present.pictures.planes import Planes, heaviest
from vwcalc.present.pictures.scene import Plane, Scene
from vwcalc.present.pictures.symbols.loads import density_and_tangent, place_of
from vwcalc.present.pictures.symbols.storeys import storey_forces

ANY = -1  # for a direction: every plane that holds the member shows it
MOST_NAMED = 6


def most_loaded(scene: Scene, planes: Sequence[Plane], loading: Loading) -> list[Plane]:
    """The one whose members carry most of a floor, if there is any."""
    weights = np.zeros(len(scene.structure.members))
    for load in (load for load in loading.loads if isinstance(load, LineLoad)):
        middle = load.value[scene.structure.kind.up].at(scene.field, (load.start + load.end) * scene.field.one / 2)
        weights[load.member] += abs(scene.number(middle * (load.end - load.start)))
    return heaviest(planes, weights, 1) if weights.any() else []


class Cover:
    """`left` has each (load, direction) that no chosen plane shows. Storey forces are not among them."""

    def __init__(self, planes: Planes, cut: Callable[[Plane], Scene], loading: Loading) -> None:
        self.planes, self.scene, self.cut, self.loading = planes, planes.scene, cut, loading
        structure = self.scene.structure
        self.rigid = {node for floor in structure.constraints if floor.is_diaphragm for node in floor.nodes}
        self.left = {(n, i) for n, load in enumerate(loading.loads) for i in self._directions(load)}

    def _directions(self, load: Load) -> list[int]:
        ways = [i for i, part in enumerate(load.value) if part]
        if isinstance(load, Strain):
            return [ANY] * bool(ways)
        if isinstance(load, LineLoad) and load.local:
            x = np.linspace(self.scene.number(load.start), self.scene.number(load.end), 4)
            sizes = abs(self.scene.along(load.member, x, partial(density_and_tangent, load), load.extent)[1][:, :6])
            ways = np.flatnonzero(sizes.max(axis=0) > 1e-9 * sizes.max()).tolist()
        if isinstance(load, NodeLoad) and load.node in self.rigid:
            return [i for i in ways if (i % 3 == self.planes.up) != is_angular(i)]
        return [ANY if isinstance(load, LineLoad) and is_angular(i) else i for i in ways]

    def _shown_in(self, plane: Plane) -> set[tuple[int, int]]:
        scene, loads = self.cut(plane), self.loading.loads
        here = {(n, i) for n, i in self.left if scene.shows_point(place_of(loads[n]))}
        seen = {(n, i) for n, i in here if i == ANY or scene.is_seen(i)}
        if scene.is_plan:  # it shows a force from above, but a distributed one only if that is all that there is of it
            level = {n for n, _ in seen if isinstance(loads[n], LineLoad)}
            upright = {(n, i) for n, i in here if i == plane.axis and n not in level}
            seen |= {(n, i) for n, i in upright if not isinstance(loads[n], Settlement)}
        return seen

    def choose(self, most: int) -> list[Plane]:
        """Each shows the most of what those before it left."""
        shown = [(plane, self._shown_in(plane)) for plane in (*self.planes.elevations, *self.planes.plans)]
        chosen = self._for_storeys(sorted(shown, key=lambda pair: -len(pair[1])))
        self.left = self.left.difference(*(own for plane, own in shown if plane in chosen))
        while len(chosen) < most:
            plane, own = max(shown, key=lambda pair: len(pair[1] & self.left))
            if not own & self.left:
                break
            chosen.append(plane)
            self.left -= own
        return chosen

    def _for_storeys(self, ranked: Sequence[tuple[Plane, object]]) -> list[Plane]:
        """An elevation for each direction that has storey forces, and a plan if they twist a floor."""
        loads = [load for load in self.loading.at_nodes if load.node in self.rigid]
        best: dict[int, tuple[int, Plane]] = {}
        for plane, _ in ranked if loads else ():
            scene, twist = self.cut(plane), RX + self.planes.up
            ways = (scene.axes if not self.planes.elevations else []) + [twist] if scene.is_plan else scene.axes[:1]
            values: list[Scalar] = [storey.value[i] for storey in storey_forces(scene, loads)[0] for i in ways]
            if (count := sum(map(bool, values))) > best.get(plane.axis, (0,))[0]:
                best[plane.axis] = count, plane
        return [plane for _, plane in best.values()][:2]

    def left_out(self) -> str:
        if not (loads := [self.loading.loads[n] for n in sorted({n for n, _ in self.left})]):
            return ""
        scene, structure = self.scene, self.scene.structure
        places = [place_of(load) for load in loads]
        names = dict.fromkeys(structure.label(p.member) if p.node is None else structure.names[p.node] for p in places)
        which = f"the loads on {listed(names)}" if len(names) <= MOST_NAMED else counted(len(loads), "load")
        shown, sums = formatter(scene.model, FORCE), list[str]()
        for i, axis in enumerate("xyz"):
            own = Loading(load for n, load in enumerate(self.loading.loads) if (n, i) in self.left)
            if not shown.is_zero(total := resultant(structure, own)[i]) and (text := scene.text(shown, total)):
                sums.append(f"{text} along {axis}")
        is_partly = sum(len(self._directions(load)) for load in loads) > len(self.left)
        return f"Not drawn{', or only in part' * is_partly}: {which}{f', in all {listed(sums)}' * bool(sums)}."

"""A large space structure on a sheet: a few telling elevations and plans, in place of a crowded isometric."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from vwcalc.algebra.scalars import Array
from vwcalc.answering.shares import member_work
from vwcalc.errors import capitalised, counted
from vwcalc.mechanics.motion import node_motion
from vwcalc.mechanics.state import State
from vwcalc.model.loads import Bay, LineLoad, Load, Loading, Strain
from vwcalc.model.structure import LINEAR, RX
from vwcalc.present.pictures.canvas.panel import Panel
from vwcalc.present.pictures.planes import Planes, heaviest, names_of
from vwcalc.present.pictures.scene import Plane, Scene
from vwcalc.present.pictures.symbols.loads import WEIGHT_NOTE, weightless
from vwcalc.present.pictures.symbols.storeys import storey_forces
from vwcalc.present.pictures.views import maps
from vwcalc.present.pictures.views.model import loads_view
from vwcalc.present.pictures.views.movements import mode_in, mode_view
from vwcalc.solving.answer import Answer

MOST_FRAMES, MOST_FLOORS = 4, 2
MEMBER = 26  # its length on the page, if the page has room for that


class Building:
    def __init__(self, scene: Scene, planes: Planes) -> None:
        self.scene, self.planes, self.up = scene, planes, scene.structure.kind.up
        self.all = [*planes.elevations, *planes.plans]
        extent = np.ptp(scene.points, axis=0)
        sizes = np.array([np.delete(extent, self.up).max(), extent[self.up] or np.delete(extent, self.up).min()])
        least, most = (1 / (sizes / room).max() for room in ((170, 175), (380, 280)))
        self.scale = float(np.clip(MEMBER / np.median(scene.numbers(scene.structure.arrays.lengths)), least, most))
        self.colours, self.keys = maps.sorts_of(scene.model)
        self.frames, self.floors = self._alike(planes.elevations), self._alike(planes.plans)

    @classmethod
    def of(cls, scene: Scene) -> Building | None:
        if not scene.is_crowded or scene.structure.kind.is_plane or scene.structure.is_beam:
            return None
        planes = Planes(scene)
        return cls(scene, planes) if planes.hold_most else None

    def _cut(self, plane: Plane) -> Scene:
        """All are to one scale, but for a plan that would then be too deep for the page."""
        scene = self.scene.cut(plane, self.scale)
        return scene if scene.size[1] <= 281 else scene.fitted(380, 280)

    def _alike(self, planes: Sequence[Plane]) -> list[list[Plane]]:
        """Those with the same members, hinges and supports together; the fullest first."""
        structure, found, held = self.scene.structure, dict[Hashable, list[Plane]](), dict[int, object]()
        for link in structure.supports:
            held[link.node] = (held.get(link.node), link.direction, link.stiffness)
        ends = np.round(self.planes.ends / self.planes.close / 10)
        for plane in planes:
            places = np.delete(ends[plane.members], plane.axis, axis=2).reshape(-1, 4).tolist()
            members = ((structure.members[m], self.colours[m]) for m in plane.members)
            sorts = ((colour, m.type, m.releases, held.get(m.start), held.get(m.end)) for m, colour in members)
            found.setdefault((plane.axis, frozenset(zip(map(tuple, places), sorts))), []).append(plane)
        return sorted(found.values(), key=lambda some: -len(some[0].members))

    def _typical(self) -> list[list[Plane]]:
        """The frames of the two directions take turns, so that neither goes undrawn."""
        turns = [sum(other[0].axis == some[0].axis for other in self.frames[:n]) for n, some in enumerate(self.frames)]
        frames = [self.frames[n] for n in np.argsort(turns, kind="stable")[:MOST_FRAMES]]
        return [
            *sorted(frames, key=lambda some: some[0][:2]),
            *sorted(self.floors, key=len, reverse=True)[:MOST_FLOORS],
        ]

    @property
    def left_out(self) -> str:
        if rest := len(self.all) - sum(map(len, self._typical())):
            return f"Not drawn: {counted(rest, 'other plane')}, which `plot --plane` draws."
        rest = len(self.planes.ends) - len({member for plane in self.all for member in plane.members})
        return (
            f"Not drawn: {counted(rest, 'member')} in no such plane." if rest and not self.scene.structure.inner else ""
        )

    def model(self) -> list[Panel]:
        panels = [maps.sections_view(self._cut(s[0]), self.colours, capitalised(names_of(s))) for s in self._typical()]
        return [maps.legend(self.keys)] * bool(self.keys) + panels

    def loads(self, case: str) -> tuple[list[Panel], str]:
        """The floors that carry a pressure, the frames that carry the most, and what is to be said of the rest."""
        model = self.scene.model
        loading = weightless(model, model.cases[case])
        floors, frames = list(self._floors(model.bays.get(case, []))), self._most_loaded(loading)
        scenes = [self._cut(plane).of_case(case) for plane in frames[: 1 if floors else None]]
        panels = [loads_view(scene, loading, capitalised(plane.name)) for scene, plane in zip(scenes, frames)]
        words = [f"In {frames[0].name} they are drawn as its members take them." if floors and frames else ""]
        words += [WEIGHT_NOTE * bool(model.own_weight.get(case))]
        words += [f"Only {MOST_FRAMES} of the {len(floors)} kinds of floor are drawn." * (len(floors) > MOST_FRAMES)]
        return [*floors[:MOST_FRAMES], *panels], " ".join(filter(None, words))

    def _floors(self, bays: Sequence[Bay]) -> Iterator[Panel]:
        levels, alike = dict[int, list[Bay]](), dict[Hashable, list[int]]()
        for bay in bays:
            levels.setdefault(bay.level, []).append(bay)
        for level, own in levels.items():
            alike.setdefault(frozenset(bay[1:] for bay in own), []).append(level)
        heights = list(self.scene.marks(self.up).values())
        for some in alike.values():
            plans = [self.planes.at(self.up, heights[level]) for level in some]
            yield maps.floor_view(self._cut(plans[0]), levels[some[0]], capitalised(names_of(plans)))

    def _most_loaded(self, loading: Loading) -> list[Plane]:
        """Up to two, the second for what the first does not show: other members, or another direction."""
        shown = [(plane, self._shown_loads(plane, loading)) for plane in self.planes.elevations or self.planes.plans]
        shown = sorted((pair for pair in shown if pair[1]), key=lambda pair: -sum(pair[1].values()))
        if not shown:
            return heaviest(self.planes.plans, self._touched(loading), 1) if loading.loads else []
        first, seen = shown[0]
        across = [p for p, own in shown if p.axis != first.axis and len(own.keys() - seen.keys()) > len(own) / 2]
        storeys = storey_forces(self._cut(first), loading.at_nodes)[0]
        twisted = [storey.nodes[0] for storey in storeys if storey.value[RX + self.up]]
        plans = [p for p in self.planes.plans if twisted and twisted[-1] in self._cut(p).shown_nodes]
        return [first, *(across or plans)[:1]]

    def _touched(self, loading: Loading) -> Array:
        ends, nodes = self.scene.structure.arrays.ends, [load.node for load in loading.at_nodes]
        return np.asarray(
            np.isin(ends, nodes).any(axis=1) + np.isin(np.arange(len(ends)), list(loading.on_members)), float
        )

    def _shown_loads(self, plane: Plane, loading: Loading) -> dict[Hashable, float]:
        """An approximate size for each load that a plane would show."""
        scene = self._cut(plane)
        storeys, at_nodes = storey_forces(scene, [*loading.at_nodes, *loading.settlements])
        on_members = [load for m in plane.members for load in loading.on_members.get(m, ())]
        loads = [*(load for load in at_nodes if load[0] in scene.shown_nodes), *on_members]
        found: dict[Hashable, float] = {
            (s.nodes, plane.axis): abs(scene.number(s.value[scene.axes[0]])) for s in storeys
        }
        found |= {id(load): self._size(scene, load) for load in loads}
        return {key: size for key, size in found.items() if size}

    def _size(self, scene: Scene, load: Load) -> float:
        is_whole = scene.is_plan or isinstance(load, Strain) or (isinstance(load, LineLoad) and load.local)
        seen = [i for i in range(6) if load.value[i] and (is_whole or scene.is_seen(i))]
        if not isinstance(load, LineLoad | Strain):
            return sum(abs(scene.number(load.value[i])) for i in seen)
        places = [load.start + (load.end - load.start) * k * scene.field.one / 3 for k in (1, 2)]
        densities = (abs(scene.number(load.value[i].at(scene.field, x))) for i in seen for x in places)
        return sum(densities) / 2 * scene.number(load.end - load.start)

    def _holding(self, answer: Answer, planes: Sequence[Plane]) -> list[Plane]:
        """Those that hold the place of an answer."""
        if not (point := answer.point or answer.question.point):
            return []
        return [plane for plane in planes if self._cut(plane).shows_point(point)]

    def utilisation(self, uses: Array, governing: Sequence[Answer]) -> list[Panel]:
        chosen: list[Plane] = []
        for answer in governing:
            holding = self._holding(answer, self.planes.elevations) or self._holding(answer, self.planes.plans)
            if holding and answer.question.is_maximum and not any(plane in chosen for plane in holding):
                chosen += heaviest(self._along(answer, holding), np.nan_to_num(uses), 1)
        chosen = chosen[:3] or heaviest(self.all, np.nan_to_num(uses), 1)
        panels = [_titled(maps.utilisation_view(self._cut(plane), uses, with_keys=False), plane) for plane in chosen]
        return [*panels, maps.legend(maps.USE_KEYS)]

    def _along(self, answer: Answer, planes: Sequence[Plane]) -> Sequence[Plane]:
        """Those in which its movement can be seen, if there are any."""
        way = getattr(answer.question, "direction", None)
        return [p for p in planes if way and any(way[i] and self._cut(p).is_seen(i) for i in range(6))] or planes

    def _works(self, answer: Answer) -> Array:
        return abs(self.scene.numbers(member_work(answer)))

    def work(self, answer: Answer) -> list[Panel]:
        scenes = [self._cut(plane).of_case(answer.case) for plane in heaviest(self.all, self._works(answer), 3)]
        return [_titled(maps.work_view(scene, answer, ""), scene.plane) for scene in scenes]

    def telling(self, state: State, answer: Answer | None) -> Scene | None:
        """The elevation that shows an answer, or else the one that moves most. A flat floor has none."""
        if not (elevations := self.planes.elevations):
            return None
        if answer:
            planes = self._along(answer, self._holding(answer, elevations) or elevations)
            return self._cut(heaviest(planes, self._works(answer), 1)[0])
        moves = self.scene.numbers([node_motion(state, node)[LINEAR] for node in range(len(self.scene.points))])
        scenes = [self._cut(plane) for plane in elevations]
        return max(scenes, key=lambda s: float(f"{abs(moves[sorted(s.shown_nodes)] @ s.projection).max():.6g}"))

    def mode(self, answer: Answer) -> list[Panel]:
        """The elevation that moves most, and the plan too if the floors sway or twist."""
        panels = []
        for planes in filter(None, (self.planes.elevations, self.planes.plans)):
            scenes = [self._cut(plane) for plane in planes]
            sizes = [round(abs(mode_in(scene, answer)[1] @ scene.projection).max(initial=0), 6) for scene in scenes]
            if max(sizes) > 0.3:
                most = int(np.argmax(sizes))
                panels.append(mode_view(scenes[most], answer))
                panels[-1].title += f", {planes[most].name}"
        return panels or [mode_view(self.scene.fitted(400, 240), answer)]


def _titled(panel: Panel, plane: Plane | None) -> Panel:
    panel.title = capitalised(plane.name) if plane else ""
    return panel

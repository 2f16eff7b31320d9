"""A large space structure on a sheet: a few telling elevations and plans, in place of a crowded isometric."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from vwcalc.algebra.scalars import Array
from vwcalc.answering.shares import member_work
from vwcalc.answering.verdicts import Uses, members_judged
from vwcalc.errors import capitalised, counted
from vwcalc.mechanics.motion import node_motion
from vwcalc.mechanics.state import State
from vwcalc.model.loads import Bay, Loading
from vwcalc.model.questions import InternalForce
from vwcalc.model.structure import LINEAR
from vwcalc.present.pictures.canvas.panel import Panel
from vwcalc.present.pictures.load_planes import Cover, most_loaded
from vwcalc.present.pictures.planes import Planes, heaviest, names_of
from vwcalc.present.pictures.scene import Plane, Scene
from vwcalc.present.pictures.symbols.loads import WEIGHT_NOTE, weightless
from vwcalc.present.pictures.views import maps
from vwcalc.present.pictures.views.diagrams import acts_in_plane
from vwcalc.present.pictures.views.model import OTHER_PLANES, OUT_OF_PLANE, loads_view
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
        self.held: dict[int, object] = {}  # all that holds each node
        for link in scene.structure.supports:
            self.held[link.node] = self.held.get(link.node), link.direction, link.stiffness, link.gap
        for tie in scene.structure.constraints:
            self.held |= {node: (self.held.get(node), tie.directions, tie.is_body) for node in tie.nodes}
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
        """Those with the same members, joints, offsets, supports and constraints together; the fullest first."""
        structure, found, held = self.scene.structure, dict[Hashable, list[Plane]](), self.held
        ends = np.round(self.planes.ends / self.planes.close / 10)
        offsets = np.round((self.scene.points[structure.arrays.ends] - self.planes.ends) / self.planes.close / 10)
        for plane in planes:
            places = np.hstack(
                [
                    np.delete(ends[plane.members], plane.axis, axis=2).reshape(-1, 4),
                    offsets[plane.members].reshape(-1, 6),
                ]
            ).tolist()
            members = ((structure.members[m], self.colours[m]) for m in plane.members)
            sorts = (
                (colour, m.type, m.section, m.y_axis, m.releases, m.joints, m.one_way, *map(held.get, m.nodes))
                for m, colour in members
            )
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

    def loads(self, case: str, most: int) -> tuple[list[Panel], str]:
        """The floors that carry a pressure, the planes that show the other loads, and what is said of the rest."""
        model = self.scene.model
        on_floors = Loading(load for floor in model.floors.get(case, ()) for load in floor.loads)
        shared = set(map(id, on_floors.loads))
        others = Loading(load for load in weightless(model, model.cases[case]).loads if id(load) not in shared)
        floors, cover = list(self._floors(model.bays.get(case, []))), Cover(self.planes, self._cut, others)
        frames = [(plane, on_floors, "") for plane in most_loaded(self.scene, self.planes.elevations, on_floors)]
        words = [f"In {plane.name} the floor loads are drawn as its members take them." for plane, _, _ in frames]
        frames += [(plane, others, ": other loads" * bool(floors)) for plane in cover.choose(most)]
        panels = [loads_view(self._cut(p).of_case(case), own, capitalised(p.name) + more) for p, own, more in frames]
        for panel in panels:  # the caption speaks for all the planes
            panel.notes = [note for note in panel.notes if note not in (OTHER_PLANES, OUT_OF_PLANE)]
        words += [cover.left_out(), WEIGHT_NOTE * bool(model.own_weight.get(case))]
        words += [f"Only {MOST_FRAMES} of the {len(floors)} kinds of floor are drawn." * (len(floors) > MOST_FRAMES)]
        return [*floors[:MOST_FRAMES], *panels], " ".join(filter(None, words))

    def _floors(self, bays: Sequence[Bay]) -> Iterator[Panel]:
        levels, alike = dict[int, list[Bay]](), dict[Hashable, list[int]]()
        for bay in bays:
            levels.setdefault(bay.level, []).append(bay)
        heights = list(self.scene.marks(self.up).values())
        plans = {level: self.planes.at(self.up, heights[level]) for level in levels}
        for level, own in levels.items():
            held = frozenset(map(self.held.get, self._cut(plans[level]).shown_nodes))
            alike.setdefault((frozenset(bay[1:] for bay in own), held), []).append(level)
        for some in alike.values():
            title = capitalised(names_of(plans[level] for level in some))
            yield maps.floor_view(self._cut(plans[some[0]]), levels[some[0]], title)

    def _holding(self, answer: Answer, planes: Sequence[Plane]) -> list[Plane]:
        """Those that hold the place of an answer."""
        if not (point := answer.point or answer.question.point):
            return []
        return [plane for plane in planes if self._cut(plane).shows_point(point)]

    def utilisation(self, uses: Uses, governing: Sequence[Answer]) -> list[Panel]:
        chosen, weights = list[Plane](), np.nan_to_num(uses.shares, posinf=1e9)
        for answer in governing:
            holding = self._holding(answer, self.planes.elevations) or self._holding(answer, self.planes.plans)
            if holding and members_judged(answer) and not any(plane in chosen for plane in holding):
                chosen += heaviest(self._along(answer, holding), weights, 1)
        chosen = chosen[:3] or heaviest(self.all, weights, 1)
        panels = [_titled(maps.utilisation_view(self._cut(plane), uses, with_keys=False), plane) for plane in chosen]
        return [*panels, maps.legend(maps.USE_KEYS)]

    def _along(self, answer: Answer, planes: Sequence[Plane]) -> Sequence[Plane]:
        """Those in which its movement, or its force, can be seen, if there are any."""
        question, point = answer.question, answer.point or answer.question.point
        if isinstance(question, InternalForce) and point:
            return [p for p in planes if acts_in_plane(self._cut(p), question.force, point.member)] or planes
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
            return self._cut(heaviest(planes, self._works(answer), 1)[0] if answer.question.is_movement else planes[0])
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

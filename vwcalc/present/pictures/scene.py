"""A structure projected on to the page, with its true curves sampled along the members."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from vwcalc.algebra.calculus import in_floats
from vwcalc.algebra.curve import Curve
from vwcalc.algebra.formula.notation import Text
from vwcalc.algebra.formula.tree import Number
from vwcalc.algebra.numeric.extremes import sample_points
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Array, Scalar
from vwcalc.answering.formatters import Formatter, formatter
from vwcalc.errors import listed
from vwcalc.mechanics.members.batches import Batch, batches, single
from vwcalc.mechanics.state import State
from vwcalc.model.loads import Loading, Point
from vwcalc.model.model import Model
from vwcalc.model.questions import LENGTH
from vwcalc.model.structure import DIRECTIONS, RX, Kind, Structure, X, Z, is_angular
from vwcalc.present.pictures.canvas.panel import unit
from vwcalc.present.sheets.words import approximation

CROWDED = 60  # members, beyond which only the most important labels are written
LONGEST_FORMULA = 26

Curves = Callable[[Batch], Iterable[Sequence[Any]]]
"""Gives some curves for each stretch of a batch."""

MOST_SAMPLES = 2000  # along one member, however many loads cut it


class Track(NamedTuple):
    """One stretch of one or more members. Arrays run over member, sample and then component."""

    members: Array
    points: Array  # on the page
    values: Array


class Plane(NamedTuple):
    """An elevation or a plan: the members that lie at one place along an axis."""

    axis: int
    at: float
    name: str
    members: list[int]


class Scene:
    def __init__(self, model: Model, width: float = 430, height: float = 300, plane: Plane | None = None) -> None:
        self.model, self.structure, self.field = model, model.structure, model.field
        self.proportions, self.number = model.field.proportions()
        self.points = self.numbers(self.structure.points)
        self.absent = self.structure.absent
        self.depth = 1.0  # of diagrams and deflections, beside their usual size
        self._placed: dict[int, tuple[Batch, list[Curve]]] = {}
        curved = sorted({*self.structure.having("arc"), *self.structure.having("parabola")})
        self.curves = {member: self._curve(member) for member in curved}
        self._look_at(plane)
        self._fit(np.array([width, 1.25 * height]) * (1 if self.is_flat or self.is_crowded else 0.7 if plane else 0.55))

    def _curve(self, member: int) -> Array:
        x = np.linspace(0, self.number(self.structure.members[member].length), 49)
        return self._sampled(self._in_floats(self._place(single(self.structure, member, []))), x)

    def _look_at(self, plane: Plane | None) -> None:
        kind, self.plane = self.structure.kind, plane
        self.normal = plane.axis if plane else Z if kind.is_plane else None
        self.projection = _square_on(plane.axis, kind.up) if plane else _projection(kind, self.points)
        members = plane.members if plane else range(len(self.structure.members))
        ends = self.points[self.structure.arrays.ends[members].ravel()]
        points = np.vstack([ends, *(self.curves[m] for m in self.curves.keys() & members)]) @ self.projection
        self.centre, self._spread = (points.max(axis=0) + points.min(axis=0)) / 2, np.ptp(points, axis=0)
        self.is_crowded, self.is_flat = len(members) > CROWDED, bool(self._spread[1] < 0.42 * self._spread[0])

    def _fit(self, room: Array) -> None:
        self.scale = float(1 / ((self._spread / room).max() or 1))
        self.size = self._spread * self.scale

    def _copy(self) -> Scene:
        scene = copy(self)
        for name in ("nodes", "outlines", "typical", "members", "_shown", "shown_nodes"):
            vars(scene).pop(name, None)
        return scene

    def fitted(self, width: float, height: float, depth: float = 1) -> Scene:
        """The same view, with the structure just inside a box."""
        scene = self._copy()
        scene._fit(np.array([width, height]))
        scene.depth = depth
        return scene

    def cut(self, plane: Plane, scale: float) -> Scene:
        scene = self._copy()
        scene._look_at(plane)
        scene.scale, scene.size = scale, scene._spread * scale
        return scene

    def on(self, structure: Structure, stages: Sequence[Structure] = ()) -> Scene:
        """The same view of one stage, or of a sum of some. What none of them has built is not drawn."""
        absent = frozenset.intersection(*(each.absent for each in stages or [structure]))
        if structure is self.structure and absent == self.absent:
            return self
        scene = self._copy()
        scene.structure, scene.absent, scene._placed = structure, absent, {}
        return scene

    def of_case(self, case: str) -> Scene:
        stages = self.model.structures_in(case)
        return self.on(self.structure if stages[1:] else stages[0], stages)

    def of_state(self, state: State, structure: Structure) -> Scene:
        """`structure` is that of its analysis."""
        return self.on(state.structure if state.stages else structure, [part.structure for part, _ in state.stages])

    @cached_property
    def members(self) -> list[int]:
        """Those that are drawn: in the plane, and built."""
        members = self.plane.members if self.plane else range(len(self.structure.members))
        return [m for m in members if m not in self.absent] or list(members)

    @cached_property
    def _shown(self) -> frozenset[int]:
        return frozenset(self.members)

    def shows(self, member: int) -> bool:
        return member in self._shown

    @cached_property
    def shown_nodes(self) -> set[int]:
        if not (self.plane or self.absent):
            return set(range(len(self.points)))
        return set(self.structure.arrays.ends[self.members].ravel().tolist())

    def shows_point(self, point: Point) -> bool:
        return self.shows(point.member) if point.node is None else point.node in self.shown_nodes

    def meeting(self, node: int) -> list[tuple[int, int]]:
        return [(member, end) for member, end in self.structure.meeting[node] if self.shows(member)]

    @property
    def axes(self) -> list[int]:
        """Of a view that is square on: the one across the page, and the one up it."""
        return list(abs(self.projection).argmax(axis=0).tolist())

    @property
    def is_plan(self) -> bool:
        return bool(self.plane and self.plane.axis == self.structure.kind.up)

    @property
    def is_tangled(self) -> bool:
        """Whether it is a crowded isometric."""
        return self.is_crowded and self.normal is None

    @property
    def is_fine(self) -> bool:
        """Whether its members are too short on the page to have a diagram or arrows of their own."""
        return self.is_crowded and self.typical < 13

    @property
    def has_grid(self) -> bool:
        """Whether its places go by lines and levels, and not by the names of nodes."""
        return bool(self.plane or (self.is_crowded and self.structure.kind.is_plane and self.model.grid_lines))

    def is_seen(self, direction: int) -> bool:
        """Whether one of the six acts in the plane that is drawn."""
        return not self.plane or (direction % 3 == self.plane.axis) == is_angular(direction)

    def turning(self, direction: int) -> int:
        """1 if one of the six turns counter-clockwise in the page, −1 if clockwise, and 0 if it does neither."""
        if self.normal is None or direction != RX + self.normal:
            return 0
        return round(float(np.cross(*self.projection.T)[self.normal]))

    def marks(self, axis: int) -> dict[str, float]:
        """The levels, or the lines of the grid, that are spaced along an axis."""
        if axis == self.structure.kind.up:
            return {str(n): self.number(at) for n, at in enumerate(self.model.levels.heights)}
        return {name: self.number(at) for name, (along, at) in self.model.grid_lines.items() if along == axis}

    def length_text(self, axis: int, place: float, start: float | None = None, with_unit: bool = True) -> str:
        """The coordinate of some nodes as the file has it, or their distance from others."""

        def exact(at: float) -> Scalar:
            return self.structure.points[int(abs(self.points[:, axis] - at).argmin())][axis] if self.field.exact else at

        length = exact(place) - (0 if start is None else exact(start))
        return self.text(formatter(self.model, LENGTH), length * self.field.one, with_unit)

    def numbers(self, values: Any) -> Array:
        if self.field.exact:
            return np.asarray(np.vectorize(self.number, otypes=[float])(np.array(values, object)))
        return np.array(values, float)

    def project(self, points: Array) -> Array:
        return np.asarray((points @ self.projection - self.centre) * self.scale)

    @cached_property
    def nodes(self) -> Array:
        return self.project(self.points)

    @cached_property
    def outlines(self) -> list[Array]:
        """Of each member, whether it is drawn or not."""
        outlines = list(self.nodes[self.structure.arrays.ends])
        for member, curve in self.curves.items():
            outlines[member] = self.project(curve)
        return outlines

    @cached_property
    def typical(self) -> float:
        """The length of a member on the page. It is the same in all the planes of a structure, as their symbols are."""
        if self.plane:
            lengths = self.numbers(self.structure.arrays.lengths)
            return float(np.median(lengths) if self.structure.inner else np.quantile(lengths, 0.25)) * self.scale
        chords = np.linalg.norm(np.diff(self.nodes[self.structure.arrays.ends], axis=1)[:, 0], axis=1)
        for member in self.curves:
            chords[member] = np.linalg.norm(np.diff(self.outlines[member], axis=0), axis=1).sum()
        return float(np.median(chords[self.members]))

    def sampled(self, curves: Sequence[Any], x: Array) -> Array:
        return self._sampled(self._in_floats(curves), x)

    def _in_floats(self, curves: Sequence[Any], stretch: Sequence[Scalar] = ()) -> list[Curve]:
        return [in_floats(Curve.of(c), self.number, stretch) if self.field.exact else Curve.of(c) for c in curves]

    @staticmethod
    def _sampled(curves: Sequence[Curve], x: Array) -> Array:
        values = np.stack([(curve.at(FLOATS, x) + 0 * x).T for curve in curves], axis=-1)
        return np.asarray(np.nan_to_num(values, posinf=0, neginf=0))

    def _place(self, batch: Batch) -> list[Any]:
        start = batch.take(self.structure.arrays.points, batch.ends[0])
        return [Curve.of(offset) + start[i] for i, offset in enumerate(batch.axis.to_global(batch.axis.path))]

    def tracks(self, loading: Loading, curves: Curves) -> Iterator[Track]:
        count = len(self.members)
        for batch in batches(self.structure, self.members, [loading]):
            is_fine = batch.first.is_curved or batch.section.bed is not None or count <= 30
            samples = 49 if is_fine else 13 if count <= 2000 and self.typical > 16 else 5
            samples, place = min(samples, max(MOST_SAMPLES // len(batch.stretches), 3)), self._place(batch)
            for j, some in zip(batch.stretches, curves(batch)):
                start, end = (self.numbers(x) + np.zeros(len(batch.members)) for x in batch.cuts[j : j + 2])
                tip = 1e-7 * (end - start) if batch.section.vanishing else 0  # where a formula may have no value
                drawn = self._in_floats([*place, *some], batch.cuts[j : j + 2])
                x = np.linspace(start + tip, end - tip, samples)
                if len(batch.members) == 1:
                    x = sample_points(drawn, float(x[0, 0]), float(x[-1, 0]), samples)[:, None]
                values = self._sampled(drawn, x)
                yield Track(np.array(batch.members), self.project(values[..., :3]), values[..., 3:])

    def along(
        self,
        member: int,
        x: Array,
        curves: Callable[[Batch], Sequence[Any]] = lambda batch: (),
        stretch: Sequence[Scalar] = (),
    ) -> tuple[Array, Array]:
        """Points of one member on the page, and some curves there."""
        if member not in self._placed:
            batch = single(self.structure, member, [])
            self._placed[member] = batch, self._in_floats(self._place(batch))
        batch, place = self._placed[member]
        values = self._sampled([*place, *self._in_floats(curves(batch), stretch)], x)
        return self.project(values[:, :3]), values[:, 3:]

    def locate(self, point: Point) -> Array:
        if point.node is not None:
            return np.asarray(self.nodes[point.node])
        return np.asarray(self.along(point.member, np.array([self.number(point.position)]))[0][0])

    def leaving(self, node: int) -> list[Array]:
        """The direction on the page in which each member leaves a node."""
        return [unit(self.outlines[m][-2 if end else 1] - self.nodes[node]) for m, end in self.meeting(node)]

    def clear_of(self, node: int) -> Array:
        away = -sum(self.leaving(node), np.zeros(2))
        return unit(away) if np.linalg.norm(away) > 0.2 else np.array([0.5, 0.87])

    def text(self, shown: Formatter, value: Scalar, with_unit: bool = True) -> str:
        """A value for a label: a number, or a formula if it is short enough for one."""
        if not self.field.symbols(value):
            return Text().write(Number(shown.number(value) or 0.0)) + f" {shown.unit}".rstrip() * with_unit
        expr = shown.expr(value) if self.field.size(value) <= 12 else None
        choices = [Text().write(each) for each in (expr, expr and approximation(self.field, expr)) if each]
        text = min(choices, key=lambda text: max(len(text), 16), default="")
        return text if len(text) <= LONGEST_FORMULA else ""

    def note(self) -> str:
        values = ", ".join(f"{Text().name(name)} = {value:.3g}" for name, value in self.proportions.items())
        held = listed(DIRECTIONS[i] for i in self.structure.out_of_plane)
        notes = [values and f"Drawn to the sample proportions {values}.", held and f"Every node is held in {held}."]
        if self.plane:
            place = f"{'xyz'[self.plane.axis]} = {self.length_text(self.plane.axis, self.plane.at)}"
            name = self.plane.name + f", at {place}" * ("=" not in self.plane.name and place[-1] != " ")
            view = "Plan of" if self.is_plan else "Elevation on"
            notes.insert(0, f"{view} {name}. Only the members in this plane are drawn.")
        return " ".join(filter(None, notes))


def _projection(kind: Kind, points: Array) -> Array:
    """Isometric in space, but turned a little where that would hide one node behind another."""
    if kind.is_plane:
        return np.eye(3, 2)
    for azimuth in np.radians([45, 33]):
        cos, sin, tilt = np.cos(azimuth), np.sin(azimuth), 3**-0.5
        right, left, up = np.array([[cos, -sin * tilt], [-sin, -cos * tilt], [0, (2 / 3) ** 0.5]]) * 1.5**0.5
        projection = np.array([right, up, left] if kind.up == 1 else [left, right, up])
        places = np.round(points @ projection / (np.ptp(points) or 1) * 200)
        if len(np.unique(places, axis=0)) == len(points):
            break
    return projection


def _square_on(axis: int, up: int) -> Array:
    """In an elevation the level axis runs to the right. A plan is seen from above, with x to the right."""
    ways = np.eye(3)
    if axis == up:
        return np.array([ways[X], np.cross(ways[up], ways[X])]).T
    return np.array([ways[3 - axis - up], ways[up]]).T

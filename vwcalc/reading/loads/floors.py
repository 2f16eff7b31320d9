"""A force per area on the floors of some levels, handed to the beams round each rectangle."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from vwcalc.algebra.curve import NOTHING, Curve
from vwcalc.algebra.scalars import Scalar, total
from vwcalc.errors import InputError, KeyPath, listed
from vwcalc.model.levels import BETWEEN
from vwcalc.model.loads import Bay, FloorTotal, LineLoad, Load
from vwcalc.model.structure import X, unit_vector
from vwcalc.reading.loads.offset_beams import as_built
from vwcalc.reading.loads.panels import Area, Box, Edge, Plan
from vwcalc.reading.loads.storey_values import on_level
from vwcalc.reading.loads.tributary import Strip, carriers, sides_of, strips
from vwcalc.reading.quantities.evaluator import blamed
from vwcalc.reading.quantities.units import STRESS
from vwcalc.reading.structure.layout import Layout
from vwcalc.reading.syntax import entries
from vwcalc.reading.syntax.entries import AlreadyReported, Entry

_KEYS = ("floor", "level", "line", "carried_along", "pattern")
GENTLE = 0.2  # the most rise, over its length, of a beam that may have been meant to carry a floor
Zone = tuple[tuple[tuple[float, float], ...], ...]  # along each axis of the plan, the runs of lines that are named
_Piece = tuple[int, Scalar, Scalar | None, tuple[Curve, ...]]  # an edge, a stretch of it (None is its end) and a load


class _Floor(NamedTuple):
    level: int
    members: list[int]  # in the order of the plan's edges
    plan: Plan


class Floors:
    """Most levels of a building are alike, so what is found for one plan is kept for the rest."""

    def __init__(self, layout: Layout) -> None:
        self.built, self.field, self.up = layout, layout.field, layout.kind.up
        self.layout = layout.centre_lines  # a floor reaches from node to node
        self.axes = X, 3 - self.up
        self._floors: dict[int, _Floor] = {}
        self._plans: dict[tuple[Edge, ...], Plan] = {}
        self._chosen: dict[tuple[Plan, Zone, int | None], list[Area]] = {}
        self._strips: dict[tuple[Any, ...], list[list[Strip]]] = {}
        self._pieces: dict[tuple[Any, ...], list[list[_Piece]]] = {}
        self._loaded: dict[int, dict[Area, Scalar]] = {}  # in the case in hand: the pressure on each area of a level
        self._handed: dict[int, list[Load]] = {}  # and the loads that the beams of a level get

    def read(self, entry: Entry, path: KeyPath) -> Iterator[tuple[str, list[Load]]]:
        """The loads of each level, or of each rectangle with its name if they are a pattern."""
        layout, is_pattern = self.layout, entries.flag(entry, path, "pattern")
        entries.only(entry, path, _KEYS, "in a floor load")
        if layout.kind.name not in ("space-frame", "grid"):
            hint = "give each beam its share as `wy`, or use `kind: space-frame` or `kind: grid`"
            raise InputError(f"a {layout.kind.name} has no beams round a floor", (*path, "floor"), hint, on_key=True)
        if layout.has_gaps and layout.mistakes.errors:  # a beam may be missing
            raise AlreadyReported
        layout.allowed(unit_vector(self.field, self.up), (*path, "floor"), "a floor load")
        span, zone = self._span(entry, path), self._zone(entry, path)
        for floor in map(partial(self._floor, path=path), self._levels(entry, path)):
            pressure = on_level(layout, floor.level, entry["floor"], (*path, "floor"), STRESS)
            if (key := (floor.plan, zone, span)) not in self._chosen:
                self._chosen[key] = self._areas(floor, zone, span, path)
            self._note_slopes(floor, zone, path)
            areas, loaded = self._chosen[key], self._loaded.setdefault(floor.level, {})
            loaded |= {area: loaded.get(area, 0) + pressure for area in areas}
            for area, pieces in zip(areas, self._shared_out(key, is_pattern, pressure, path)):
                self._handed.setdefault(floor.level, []).extend(loads := self._loads(floor, pieces, path))
                yield self._name(floor, area) if is_pattern else "", loads

    def bays(self) -> list[Bay]:
        """Of all that has been read since the totals were last asked for."""
        return [
            Bay(level, self._floors[level].plan.box(area.low, area.high), pressure)
            for level, pressures in sorted(self._loaded.items())
            for area, pressure in pressures.items()
        ]

    def totals(self) -> list[FloorTotal]:
        """Of all that has been read since they were last asked for."""
        found, loaded, self._loaded = [], self._loaded, {}
        for level, pressures in sorted(loaded.items()):
            sizes = [a * b for a, b in map(partial(sides_of, self._floors[level].plan), pressures)]
            force = total(size * pressure for size, pressure in zip(sizes, pressures.values()))
            area, force = (self.field.simplify(x * self.field.one) for x in (total(sizes), force))
            found.append(FloorTotal(level, area, force, self._handed.pop(level, ())))
        return found

    def _levels(self, entry: Entry, path: KeyPath) -> list[int]:
        if "level" not in entry and len(self.layout.levels.heights) == 1:
            return [0]
        raw = entries.required(entry, path, "level", "say which floors, as in `level: 1..4`")
        return self.layout.level_list(raw, (*path, "level"))

    def _span(self, entry: Entry, path: KeyPath) -> int | None:
        if "carried_along" not in entry:
            return None
        words = ["xyz"[axis] for axis in self.axes]
        return words.index(entries.word(entry["carried_along"], (*path, "carried_along"), words))

    def _zone(self, entry: Entry, path: KeyPath) -> Zone:
        grid, where = self.layout.grid, (*path, "line")
        zone: list[tuple[tuple[float, float], ...]] = [((-np.inf, np.inf),)] * 2
        if "line" not in entry:
            return tuple(zone)
        if not grid:
            raise InputError("there are no lines without a `grid`", where, "add one, or load the beams with `member`")
        for axis, lines in grid.lines(entry["line"], where).items():
            marks = [self.field.sample(mark * self.field.one) for mark in grid.marks[axis]]
            runs = [list(run) for _, run in groupby(enumerate(sorted(set(lines))), lambda pair: pair[1] - pair[0])]
            zone[self.axes.index(axis)] = tuple((marks[run[0][1]], marks[run[-1][1]]) for run in runs)
        return tuple(zone)

    @cached_property
    def _level_of_members(self) -> Any:
        first, second = self.layout.levels.of_nodes[self.layout.end_array].T
        return np.where(first == second, first, BETWEEN)

    def _floor(self, level: int, path: KeyPath) -> _Floor:
        if level not in self._floors:
            members = np.flatnonzero(self._level_of_members == level).tolist()
            edges = tuple(map(self._edge, members))
            if edges not in self._plans:
                with blamed(path):
                    self._plans[edges] = Plan(edges, lambda x: self.field.sample(x * self.field.one))
            self._floors[level] = _Floor(level, members, self._plans[edges])
        return self._floors[level]

    def _edge(self, index: int) -> Edge:
        member, across = self.layout.members[index], self.axes[1]
        start, end = self.layout.points[member.start], self.layout.points[member.end]
        return Edge((start[X], start[across]), (end[X], end[across]), member.bends, member.is_curved)

    def _areas(self, floor: _Floor, zone: Zone, span: int | None, path: KeyPath) -> list[Area]:
        """The rectangles that are loaded. Any other area in the zone is an error, since its load would be lost."""
        plan, found = floor.plan, []
        lies_in = partial(_lies_in, zone, plan.close)
        for n in plan.skew():
            if _overlaps(zone, plan.close, plan.box_of_edge(n)):
                hint = "if it only braces the floor, make it `type: bar`; or load the beams there with `member`"
                why = f"{self._names(floor, [n])} is curved, or lies along neither axis"
                raise InputError(f"level {floor.level} has an area that cannot be loaded: {why}", path, hint)
        for area in plan.areas:
            if area.is_rectangle and lies_in(plan.box(area.low, area.high)):
                self._check_carriers(floor, area, span, path)
                found.append(area)
            elif any(_overlaps(zone, plan.close, plan.box((i, j), (i + 1, j + 1))) for i, j in area.cells):
                why = "lies partly outside these lines" if area.is_rectangle else "is not a rectangle"
                message = f"on level {floor.level}, the area within {self._names(floor, plan.around(area))} {why}"
                raise InputError(message, path, "add beams that part it into rectangles, or leave it out by `line`")
        if not found and plan.areas:
            hint = "name the lines on both sides of the bays, as in `line: [A..C, 1..2]`"
            raise InputError(f"no rectangle of level {floor.level} lies within these lines", (*path, "line"), hint)
        if not found:
            hint = "a floor needs level beams on all four sides"
            raise InputError(f"beams enclose no rectangle on level {floor.level}", path, hint)
        self._note_open_areas(floor, zone, path)
        return found

    def _check_carriers(self, floor: _Floor, area: Area, span: int | None, path: KeyPath) -> None:
        for edges in (edges for _, places in carriers(floor.plan, area, span) for edges in places):
            if edges[1:]:
                message = f"{self._names(floor, edges)} lie on each other, and it is not clear which carries the floor"
                raise InputError(message, path, "remove one, or load the beams with `member`")
            if not floor.plan.edges[edges[0]].bends:
                hint = "make it a beam with `hinge: both`, or span the floor beside it with `carried_along`"
                raise InputError(f"{self._names(floor, edges)} does not bend, and cannot carry a floor", path, hint)

    def _note_open_areas(self, floor: _Floor, zone: Zone, path: KeyPath) -> None:
        plan = floor.plan
        bounding = {n for area in plan.areas for n in plan.around(area)}
        free = (n for n, edge in enumerate(plan.edges) if edge.bends and n not in bounding)
        if loose := [n for n in free if _lies_in(zone, plan.close, plan.box_of_edge(n))]:
            message = f"no floor load reaches {self._names(floor, loose)}, on the side of no rectangle"
            self.layout.values.warn(message, path, "close the area with beams, or add its load with `member`")

    @cached_property
    def _nearly_level(self) -> list[int]:
        ends = self.layout.point_array[self.layout.end_array]
        steps = abs(ends[:, 1] - ends[:, 0])
        slopes = steps[:, self.up] / np.linalg.norm(steps, axis=1).clip(min=1e-300)
        return [m for m in np.flatnonzero((slopes > 1e-9) & (slopes < GENTLE)).tolist() if self.layout.members[m].bends]

    def _note_slopes(self, floor: _Floor, zone: Zone, path: KeyPath) -> None:
        """A roof laid to a fall, or a slip in one coordinate, would otherwise lose its bays unseen."""
        layout, names = self.layout, []
        for nodes, name in ((list(layout.members[m].nodes), layout.members[m].name) for m in self._nearly_level):
            box = tuple((min(pair), max(pair)) for pair in layout.point_array[nodes].T[list(self.axes)].tolist())
            if floor.level in layout.levels.of_nodes[nodes] and _lies_in(zone, floor.plan.close, box):
                names.append(name)
        if names:
            message = f"no floor load reaches {listed(dict.fromkeys(names), most=6)}, at a slope to level {floor.level}"
            layout.values.warn(message, path, "make the beams level, or add their load with `member`")

    def _names(self, floor: _Floor, edges: Sequence[int]) -> str:
        return listed(dict.fromkeys(self.layout.members[floor.members[n]].name for n in edges), most=6)

    def _name(self, floor: _Floor, area: Area) -> str:
        """By two opposite corners."""
        return "–".join(self._corner(floor, area, corner) for corner in (area.low, area.high))

    def _corner(self, floor: _Floor, area: Area, corner: tuple[int, int]) -> str:
        plan, layout, is_high = floor.plan, self.layout, corner == area.high
        for axis in (0, 1):
            for n in plan.walls[axis, corner[1 - axis], corner[axis] - is_high]:
                for point, node in zip(plan.ends[n], layout.members[floor.members[n]].nodes):
                    if abs(point[axis] - plan.marks[axis][corner[axis]]) <= plan.close:
                        return layout.names[node]
        place = (layout.show(lines[k] * self.field.one) for lines, k in zip(plan.lines, corner))
        return f"({', '.join(place)}, level {floor.level})"

    def _shared_out(
        self, key: tuple[Plan, Zone, int | None], apart: bool, pressure: Scalar, path: KeyPath
    ) -> list[list[_Piece]]:
        """Each rectangle `apart`, or all as one."""
        plan, _, span = key
        if (key, apart) not in self._strips:
            compare = partial(self.layout.compare, path=path)
            each = [list(strips(self.field, compare, plan, area, span)) for area in self._chosen[key]]
            self._strips[key, apart] = each if apart else [_added([strip for some in each for strip in some])]
        if (key, apart, pressure) not in self._pieces:
            self._pieces[key, apart, pressure] = [
                [self._piece(plan, strip, pressure) for strip in some] for some in self._strips[key, apart]
            ]
        return self._pieces[key, apart, pressure]

    def _piece(self, plan: Plan, strip: Strip, pressure: Scalar) -> _Piece:
        axis, edge, density = plan.axes[strip.edge], plan.edges[strip.edge], [NOTHING] * 6
        run = edge.end[axis] - edge.start[axis]
        density[self.up] = Curve.polynomial(pressure * strip.width, pressure * strip.slope)
        is_whole = any(self.field.is_zero((strip.end - length) * self.field.one, run) for length in (run, -run))
        return strip.edge, strip.start or 0, None if is_whole else strip.end, tuple(density)

    def _loads(self, floor: _Floor, pieces: list[_Piece], path: KeyPath) -> list[Load]:
        numbers, members, loads = floor.members, self.layout.members, list[Load]()
        for n, start, end, density in (piece for piece in pieces if piece[3][self.up]):
            load = LineLoad(numbers[n], start, members[numbers[n]].length if end is None else end, density)
            if self.built is self.layout:
                loads.append(load)
            else:
                loads += as_built(self.built, self.layout, load, self.axes[floor.plan.axes[n]], path)
        return loads


def _added(strips: list[Strip]) -> list[Strip]:
    """The strips on the two sides of a beam, as one where they begin and end together."""
    alike: dict[tuple[Any, ...], list[Strip]] = defaultdict(list)
    for strip in strips:
        alike[strip.edge, *(f"{x:.13g}" if isinstance(x, float) else x for x in (strip.start, strip.end))].append(strip)
    return [
        some[0]._replace(width=total(each.width for each in some), slope=sum(each.slope for each in some))
        for some in alike.values()
    ]


def _lies_in(zone: Zone, close: float, box: Box) -> bool:
    return all(
        any(first - close <= low and high <= last + close for first, last in runs)
        for runs, (low, high) in zip(zone, box)
    )


def _overlaps(zone: Zone, close: float, box: Box) -> bool:
    return all(
        any(first < last and first + close < high and low < last - close for first, last in runs)
        for runs, (low, high) in zip(zone, box)
    )

"""Loads, temperatures and settlements. An arrow shows the direction, so its label gives the size."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from functools import partial
from operator import add
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.calculus import in_floats
from vwcalc.algebra.formula.notation import Text
from vwcalc.algebra.numeric.extremes import sample_points
from vwcalc.algebra.scalars import Array, Scalar
from vwcalc.answering.formatters import Formatter, formatter, movement_formatter
from vwcalc.mechanics.members.batches import Batch
from vwcalc.mechanics.members.forces import in_start_axes
from vwcalc.mechanics.state import State
from vwcalc.model.loads import (
    Combination,
    LineLoad,
    Load,
    Loading,
    NodeLoad,
    Point,
    PointLoad,
    Settlement,
    Strain,
    point_of,
)
from vwcalc.model.model import Model
from vwcalc.model.questions import force_dimension
from vwcalc.model.structure import LINEAR, MOMENT, RX, X, Y, is_angular
from vwcalc.present.pictures.canvas.panel import (
    BLUE,
    FONT,
    GREEN,
    RED,
    UP,
    Label,
    Panel,
    on_circle,
    text_size,
    turned,
    unit,
)
from vwcalc.present.pictures.scene import Scene
from vwcalc.present.pictures.symbols.storeys import Storey, storey_forces

ORANGE = "#c2570c"
MOST_LABELS = 14
UNWRITTEN_NOTE = "Not every size of load is written."
REPEATED_NOTE = "A load with no label repeats one that has."
WEIGHT_NOTE = "Self-weight acts too, and is not drawn."
MOST_BANDS = 20  # of loads on one member; more would make a tower, so their sum is drawn


def draw_loads(panel: Panel, scene: Scene, loading: Loading, colour: str = RED, bare: bool = False) -> None:
    """`bare` leaves the units off, as for a unit load."""
    drawer = _Loads(panel, scene, colour, bare)
    if (scene.is_crowded or scene.plane) and len(rest := weightless(scene.model, loading).loads) < len(loading.loads):
        loading = Loading(rest)
        panel.add_note(WEIGHT_NOTE)
    storeys, loads = storey_forces(scene, loading.loads)
    loads = [load for load in loads if scene.shows_point(place_of(load))]
    drawer.spread([load for load in loads if isinstance(load, LineLoad) and any(load.value)])
    totals: dict[object, tuple[Point, list[Scalar]]] = {}
    for load in loads:
        if isinstance(load, NodeLoad | PointLoad):
            point, total = totals.setdefault(point_of(load)[:3], (point_of(load), [0] * 6))
            total[:] = [a + b for a, b in zip(total, load.value)]
        elif isinstance(load, Strain) and any(load.value) and load.cause != "cracking":
            drawer.strain(load)
        elif isinstance(load, Settlement):
            drawer.settlement(load)
    for point, total in totals.values():
        drawer.concentrated(point, total)
    for storey in storeys:
        drawer.storey(storey)
    if storeys:
        panel.add_note("A storey force acts on the whole floor, and its couple is about the middle of the floor.")


def weightless(model: Model, loading: Loading) -> Loading:
    """Without the members' own weight, whose arrows would bury a large drawing."""
    if isinstance(loading, Combination):
        return Combination([(weightless(model, part), factor) for part, factor in loading.parts])
    weights = {id(load) for case in model.own_weight.values() for own in case.values() for load in own.loads}
    return Loading(load for load in loading.loads if id(load) not in weights) if weights else loading


def place_of(load: Load) -> Point:
    return Point(load.node) if isinstance(load, NodeLoad | Settlement) else Point(None, load.member)


def draw_reactions(panel: Panel, scene: Scene, state: State, clearance: float, bare: bool = False) -> float:
    """Each stands `clearance` off its node, on the side away from the members. Returns how far down they reach."""
    drawer, reach = _Loads(panel, scene, GREEN, bare), 0.0
    for node in (node for node in scene.structure.links_at if node in scene.shown_nodes):
        at, six, away = scene.nodes[node], state.reaction(node), scene.clear_of(node)
        for i, number in enumerate(scene.numbers(six).tolist()):
            shown = formatter(scene.model, force_dimension(i), 1000 * state.scale_of(is_angular(i)))
            if shown.is_zero(six[i]) or not scene.is_seen(i):
                continue
            text, way = drawer.amount(shown, six[i]), scene.projection[i % 3] * np.sign(number)
            if scene.turning(i):
                drawer.couple(at, number * scene.turning(i) > 0, text, GREEN, radius=20)
                continue
            leaning = (
                way @ away if abs(way @ away) > 0.3 and not (scene.structure.is_beam and way[Y]) else -way[Y] or -way[X]
            )
            side = way if leaning > 0 else -way
            start = clearance + (34 if is_angular(i) else 0)
            near, far = at + start * side, at + (start + 22) * side
            panel.arrow([near, far] if leaning > 0 else [far, near], GREEN, 1.2, 2 if is_angular(i) else 1)
            panel.label((near + far) / 2 if side[Y] else far, text, np.array([1.0, 0]) if side[Y] else side, GREEN)
            reach = max(reach, at[Y] - far[Y])
    return reach


def density_and_tangent(load: LineLoad, batch: Batch) -> Sequence[object]:
    return *batch.axis.to_global(in_start_axes(batch, load)), *batch.axis.direction(0)


def _added_up(loads: list[LineLoad]) -> list[LineLoad]:
    """Those on the same stretch of a member, as one."""
    sums: dict[object, LineLoad] = {}
    for n, load in enumerate(loads):
        key = n if load.projected else (load.member, *load.extent, load.local)
        sums[key] = load._replace(value=tuple(map(add, sums[key].value, load.value))) if key in sums else load
    return list(sums.values())


def _sense(way: Array) -> str:
    return " " + "→↗↑↖←↙↓↘"[round(np.arctan2(way[1], way[0]) / np.pi * 4) % 8]


def _strip(points: Array, half: float) -> Array:
    side = half * turned(unit(points[-1] - points[0]))
    return np.vstack([points + side, points[::-1] - side])


_Words = tuple[Array, str, Array]  # a label: its place, its text, and the side that it stands on


class _Band(NamedTuple):
    """A load sampled along its member. `values` has its six densities, and then the tangent."""

    load: LineLoad
    x: Array
    points: Array
    values: Array
    caption: str = ""  # of a sum of loads, of which `load` is the first


class _Loads:
    def __init__(self, panel: Panel, scene: Scene, colour: str, bare: bool) -> None:
        self.panel, self.scene, self.model, self.colour, self.bare = panel, scene, scene.model, colour, bare
        self.size = float(np.clip(scene.typical / 45, 0.12, 1))
        self.is_tight = scene.depth < 1 and not scene.is_flat  # with no room for one load on top of another
        self.written: Counter[str] = Counter()
        self.shade = 0.3 if scene.is_fine else 0.16 if scene.is_crowded else 0.08
        self.stacked: dict[int, list[tuple[float, float, float]]] = {}  # the height taken on stretches of each member
        self.tops: dict[int, float] = {}  # and the most on each, once all are drawn
        self.rows: dict[Hashable, dict[int, dict[str, _Words]]] = {}  # the labels of each member on each line

    def label(self, at: Array, text: str, toward: Array, colour: str = "") -> None:
        self.written[text] += 1
        few = not (self.scene.is_crowded or self.scene.has_grid) and self.written.total() <= 2 * MOST_LABELS
        if few or (self.written[text] == 1 and len(self.written) <= MOST_LABELS):
            self.panel.label(at, text, toward, colour or self.colour)
        elif text:
            self.panel.add_note(REPEATED_NOTE if self.written[text] > 1 else UNWRITTEN_NOTE)

    def _label_on(self, member: int, at: Array, text: str, toward: Array) -> None:
        """Where not every load is labelled, it waits for the rest of its line."""
        if self.scene.is_tangled or not (self.scene.is_crowded or self.scene.has_grid):
            return self.label(at, text, toward)
        start, end = self.scene.outlines[member][[0, -1]]
        way = unit(end - start)
        way = way * np.sign(way @ (1, 1e-3))
        line = tuple(np.round([*way * 100, turned(way) @ start]).tolist())
        own = self.rows.setdefault(line, {}).setdefault(member, {})
        size = text.removeprefix("up to ")  # the ramps of a trapezoid go by its top
        own[size] = own[size] if size != text and size in own else (at, text, toward)
        return None

    def _label_rows(self) -> None:
        """A label is read as that of its whole line, so a line whose loads differ has all its labels, or none."""
        done: set[Hashable] = set()
        for row in self.rows.values():
            sizes = tuple(frozenset(own) for own in row.values())
            is_mixed = len(set(sizes)) > 1
            labels = [words for own in list(row.values())[: None if is_mixed else 1] for words in own.values()]
            if (key := sizes if is_mixed else sizes[0]) in done or not (is_mixed or len(row) == 1):
                self.panel.add_note(REPEATED_NOTE)
            if key not in done and self.written.total() + len(labels) > MOST_LABELS * (2 if is_mixed else 1):
                self.panel.add_note(UNWRITTEN_NOTE)
            elif key not in done:
                for at, text, toward in labels:
                    self.panel.label(at, text, toward, self.colour)
                    self.written[text] += 1
            done.add(key)

    def amount(self, shown: Formatter, value: Scalar) -> str:
        return self.scene.text(shown, value if self.scene.number(value) > 0 else -value, with_unit=not self.bare)

    def concentrated(self, point: Point, six: Sequence[Scalar]) -> None:
        scene, at, numbers = self.scene, self.scene.locate(point), self.scene.numbers(six)
        leaving = [] if point.node is None else scene.leaving(point.node)
        for i in np.flatnonzero(abs(numbers) > 1e-12 * abs(numbers).max()).tolist():
            text = self.amount(formatter(self.model, force_dimension(i)), six[i])
            if scene.turning(i):
                self.couple(at, numbers[i] * scene.turning(i) > 0, text, self.colour)
                continue
            if not scene.is_seen(i):
                if scene.is_plan and not is_angular(i):
                    self.panel.circles([at], 3 * self.size, self.colour, self.colour)
                    self.label(at, f"{text} {'up' if numbers[i] > 0 else 'down'}", np.array([1.0, 1.0]))
                continue
            way = scene.projection[i % 3] * np.sign(numbers[i])
            members = [point.member] if point.node is None else [m for m, _ in scene.meeting(point.node)]
            covered = max((self.tops.get(m, 0) for m in members), default=0) if way[1] < -0.5 else 0
            length = max(34 * self.size * scene.depth**0.5, covered + 18 * self.size, 14)
            ahead, behind = (max((float(sign * way @ member) for member in leaving), default=0) for sign in (1, -1))
            if behind > 0.5 and behind > ahead + 0.05:  # a member is in the way, so the arrow pulls instead
                path, far, toward = [at + 3 * way, at + length * way], 1, way
            else:
                in_line = scene.structure.is_beam and i % 3 == 0 and (point.node is None or behind > 0.5)
                tip = at - 2.5 * way + (0, 7 * in_line)
                path, far, toward = [tip - length * way, tip], 0, -way + (0, 2 * in_line)
            self.panel.arrow(path, self.colour, max(1.4 * self.size, 0.45), 2 if is_angular(i) else 1)
            self.label(path[far], text, toward)

    def storey(self, storey: Storey) -> None:
        """On a plan it acts at the middle. In an elevation it stands beside the frame."""
        scene, numbers, up = self.scene, self.scene.numbers(storey.value), self.scene.structure.kind.up
        texts = {
            i: self.amount(formatter(self.model, force_dimension(i)), storey.value[i]) for i in range(6) if numbers[i]
        }
        at = scene.project(storey.middle)
        if scene.is_plan:
            for i in texts.keys() - {RX + up}:
                way = scene.projection[i] * np.sign(numbers[i])
                self.panel.arrow([at - 34 * way, at], self.colour, 1.4)
                self.panel.label(at - 34 * way, texts[i], -way, self.colour)
            if RX + up in texts:
                self.couple(
                    at, numbers[RX + up] * scene.turning(RX + up) > 0, texts[RX + up], self.colour, 12 / self.size
                )
        elif (i := scene.axes[0]) in texts:
            tip = np.array([scene.nodes[[n for n in storey.nodes if n in scene.shown_nodes], 0].min() - 3, at[1]])
            tail = tip - (8 + 20 * storey.share(numbers[i]), 0)
            self.panel.arrow([tail, tip] if numbers[i] > 0 else [tip, tail], self.colour, max(1.4 * self.size, 0.7))
            twist = numbers[RX + up] and f", {'−' * bool(numbers[RX + up] < 0)}{texts[RX + up]}"
            text = texts[i] + (twist or "")
            centre = tail - (3 + text_size(text, FONT)[0] / 2, 0)
            if self.panel.meets_a_label(Label(centre, text, self.colour, FONT, False), centre):
                self.panel.add_note(UNWRITTEN_NOTE)  # anywhere else, it would be read as another storey's
            else:
                self.panel.write(centre, text, self.colour)

    def couple(self, at: Array, counter_clockwise: bool, text: str, colour: str, radius: float = 14) -> None:
        self.panel.turning_arrow(at, radius * self.size, counter_clockwise, colour, 1.2 * self.size)
        self.label(at + np.array([0, radius * self.size]), text, UP, colour)

    def spread(self, loads: list[LineLoad]) -> None:
        loads = _added_up(loads) if self.scene.is_crowded or self.scene.plane or self.is_tight else loads
        counts = Counter(load.member for load in loads)
        crowded: dict[int, list[_Band]] = {member: [] for member, count in counts.items() if count > MOST_BANDS}
        bands: list[_Band] = []
        for load in loads:
            crowded.get(load.member, bands).append(self._sampled(load))
        bands += map(self._sum, crowded.values())
        peaks = [np.linalg.norm(band.values[:, :3], axis=1).max() for band in bands]
        largest = max(peaks, default=0)
        pairs, height = list(zip(bands, peaks)), self.size * self.scene.depth**0.5
        if self.scene.is_crowded:  # the first of each size gets the label, and there is most room at the top
            pairs, height = sorted(pairs, key=lambda pair: -pair[0].points[0, 1]), 0.6 * height
        for band, peak in pairs:
            if abs(forces := band.values[:, :3] @ self.scene.projection).max() > 1e-9 * peak:
                self._band(band, forces / peak * height * (9 + 13 * peak / largest))
            elif peak and self.scene.is_plan:
                self._seen_from_above(band, peak / largest)
            if band.values[:, 3:6].any():
                self._twisting(band)
        self._label_rows()
        self.tops = {member: max(top for _, _, top in taken) for member, taken in self.stacked.items()}

    def _count(self, start: float, end: float) -> int:
        """Of samples, with an arrow at every fourth."""
        return 4 * max(round((end - start) * self.scene.scale / (15 * float(self.size**0.5))), 1) + 1

    def _sampled(self, load: LineLoad) -> _Band:
        scene, (start, end) = self.scene, map(self.scene.number, load.extent)
        laws = [in_floats(curve, scene.number) for curve in load.value if not curve.has_only_powers]
        x = sample_points(laws, start, end, self._count(start, end))
        return _Band(load, x, *scene.along(load.member, x, partial(density_and_tangent, load), load.extent))

    def _sum(self, bands: list[_Band]) -> _Band:
        """Each sample is the mean over the step around it, so that no short load falls between two."""
        start, end = min(band.x[0] for band in bands), max(band.x[-1] for band in bands)
        x = np.linspace(start, end, self._count(start, end))
        edges, totals = np.r_[start, (x[1:] + x[:-1]) / 2, end], np.zeros((6, len(x)))
        for band in bands:
            steps = np.diff(band.x) * (band.values[1:, :6] + band.values[:-1, :6]).T / 2
            totals += np.diff([np.interp(edges, band.x, np.r_[0, running]) for running in steps.cumsum(axis=1)])
        points, tangents = self.scene.along(bands[0].load.member, x, lambda batch: batch.axis.direction(0))
        values = np.hstack([(totals / np.diff(edges)).T, tangents])
        return _Band(bands[0].load, x, points, values, f"sum of {len(bands):,} loads")

    def _band(self, band: _Band, arrows: Array) -> None:
        load, points, (start, end) = band.load, band.points, band.x[[0, -1]]
        peak, tangents = int(np.linalg.norm(arrows, axis=1).argmax()), band.values[:, 6:] @ self.scene.projection
        way, taken = unit(arrows[peak]), self.stacked.setdefault(load.member, [])
        lift = 2 * self.size + max((top for a, b, top in taken if min(b, end) - max(a, start) > 1e-9 * end), default=0)
        if all(abs(unit(tangent) @ way) > 0.97 for tangent in tangents):  # along the member
            side, half = turned(unit(tangents[0])), 5.5 * self.size
            for point, arrow in list(zip(points + (lift + 3 * self.size) * side, arrows))[2::4]:
                self.panel.arrow([point - half * unit(arrow), point + half * unit(arrow)], self.colour, 0.7 * self.size)
            self._label_on(load.member, points[len(points) // 2] + (lift + 5) * side, self._caption(band), side)
            taken.append((start, end, lift + 18))
            return
        tips = points - lift * way
        outline = tips - arrows
        self.panel.fill([np.vstack([tips, outline[::-1]])], self.colour, opacity=self.shade, layer=1)
        self.panel.draw([] if self.scene.is_fine else [outline], self.colour, 0.7 * self.size)
        for base, tip in () if self.scene.is_crowded else zip(outline[::4], tips[::4]):
            if np.linalg.norm(tip - base) > max(4 * self.size, 3):
                self.panel.arrow([base, tip], self.colour, 0.6 * self.size)
        taken.append((start, end, lift + float(np.linalg.norm(arrows[peak])) + (0 if self.scene.is_crowded else 12)))
        sense = _sense(way) * self.scene.is_crowded  # in place of arrows
        curves = [] if band.caption else [curve for curve in (load.projected or load.value)[LINEAR] if curve]
        structure = self.scene.structure
        is_ramp = len(curves) == 1 and curves[0].has_only_powers and [len(p) for p in curves[0].terms.values()] == [2]
        if is_ramp and not (self.scene.is_crowded or self.scene.plane):
            for i, x in ((0, load.start), (-1, load.end)):
                self.label(outline[i], self._density(load, x, False), -way)
        elif not (self.scene.plane and structure.inner.is_rigid(structure.members[load.member].nodes)):
            middle = len(outline) // 2 if all(c.is_constant for c in curves) else peak
            self._label_on(load.member, outline[middle], self._caption(band) + sense, -way)

    def _seen_from_above(self, band: _Band, share: float) -> None:
        self.panel.fill([_strip(band.points, (1.5 + 4 * share) * self.size)], self.colour, opacity=0.3, layer=1)
        way = "up" if band.values[:, self.scene.structure.kind.up].sum() > 0 else "down"
        self._label_on(
            band.load.member, band.points[len(band.x) // 2], f"{self._caption(band)} {way}", np.array([0.3, 1.0])
        )

    def _caption(self, band: _Band) -> str:
        scene, load = self.scene, band.load
        is_uniform = all(curve.is_constant for curve in load.value if curve)
        if band.caption or is_uniform or scene.field.exact or not (scene.is_crowded or scene.plane):
            return band.caption or self._density(load, load.start, True)
        return f"up to {self._density(load, band.x[np.linalg.norm(band.values[:, :3], axis=1).argmax()], False)}"

    def _density(self, load: LineLoad, x: Scalar, as_law: bool, places: Sequence[int] = (0, 1, 2)) -> str:
        field, shown, texts = self.model.field, formatter(self.model, (1, -1 if places[0] == 0 else 1, 0)), []
        offset = self.scene.structure.offset(load.member)
        for curve in filter(None, ((load.projected or load.value)[i] for i in places)):
            value = curve.at(field, x)
            if as_law and not curve.is_constant:
                sign = 1 if self.scene.number(curve.at(field, (load.start + load.end * 2) / 3)) > 0 else -1
                text = Text(3).write(
                    shown.curve(curve.substituted(field, field.one, -offset) * sign, offset + load.end)
                )
                texts.append(text if len(text) < 34 else "varying")
            elif abs(self.scene.number(value)) > 1e-9 * abs(
                self.scene.number(curve.at(field, (load.start + load.end) / 2))
            ):
                texts.append(self.amount(shown, value))
        return ", ".join(texts) + (" projected" if texts and load.projected else "")

    def _twisting(self, band: _Band) -> None:
        load, points = band.load, band.points
        marked = slice(4, -1, 8) if len(points) > 5 else slice(2, 3)
        for point, couple in zip(points[marked], band.values[marked, 3:6]):
            way = unit(couple @ self.scene.projection)
            if way.any():
                self.panel.arrow(
                    [point - 9 * way + (0, 7), point + 9 * way + (0, 7)], self.colour, 0.7 * self.size, heads=2
                )
            else:
                angles = np.radians(np.linspace(-20, 200, 12))[:: 1 if couple[2] > 0 else -1]
                self.panel.arrow(list(point + 7 * on_circle(angles)), self.colour, 0.5)
        text = f"{self._density(load, load.start, True, (3, 4, 5))} per {self.model.units.length or 'length'}"
        self.label(points[len(points) // 2] + (0, 9), band.caption or text, UP)

    def strain(self, load: Strain) -> None:
        """A warmed face is red and a cooled one blue; a misfit or an imposed strain is marked in orange."""
        scene = self.scene
        x = np.linspace(scene.number(load.start), scene.number(load.end), 25)[1:-1]
        points, values = scene.along(load.member, x, lambda batch: (*batch.axis.direction(1), *load.value))
        across = np.array([unit(way) for way in values[:, :3] @ scene.projection])
        across = across if across.any() else np.tile(turned(unit(points[-1] - points[0])), (len(x), 1))
        stretch, curvature = values[11, 3], values[11, 3 + MOMENT]
        for side in (1, -1):
            is_warm = side * curvature < 0 if curvature else stretch > 0
            colour = ORANGE if load.cause != "thermal" else RED if is_warm else BLUE
            self.panel.draw([points + 3.5 * self.size * side * across], colour, self.size, dashed=True)
        name = {"thermal": "ΔT", "imposed": "imposed strain"}.get(load.cause, load.cause)
        text = load.label if load.cause == "imposed" else f"{name}: {load.label}"
        self.label(points[11] + 4 * across[11], text if load.label else name, across[11], ORANGE)

    def settlement(self, load: Settlement) -> None:
        scene, numbers = self.scene, self.scene.numbers(load.value)
        for i in filter(scene.is_seen, np.flatnonzero(numbers).tolist()):
            text = self.amount(movement_formatter(self.model, is_angular(i), values=load.value), load.value[i])
            if scene.turning(i):
                self.couple(scene.nodes[load.node], numbers[i] * scene.turning(i) > 0, f"turns {text}", GREEN)
                continue
            way = scene.projection[i % 3] * np.sign(numbers[i])
            middle = scene.nodes[load.node] + ((19, -15) if way[1] else (0, -25))
            self.panel.arrow([middle - 10 * way, middle + 10 * way], GREEN, 1, 2 if is_angular(i) else 1, dashed=True)
            self.label(middle, f"{'settles' if way[1] < 0 else 'moves'} {text}", np.array([1.0, 0]), GREEN)

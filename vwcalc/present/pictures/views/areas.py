"""The M/EI diagram with its named areas, and the conjugate beam under it."""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from itertools import cycle
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.formula.notation import SUBSCRIPTS, plain
from vwcalc.algebra.scalars import Array
from vwcalc.methods.beams.hand.area_beam import AreaSketch, Station
from vwcalc.model.structure import RZ, Link, X, Y
from vwcalc.present.pictures.canvas.panel import BLUE, INK, RED, UP, Panel
from vwcalc.present.pictures.scene import Scene
from vwcalc.present.pictures.symbols.structure import (
    dimension_beam,
    draw_joints,
    draw_members,
    draw_supports,
    name_nodes,
)

DEPTH = 105  # of the diagram on the page


class Layer(NamedTuple):
    """One area, laid on those of its sign that came before it."""

    name: str
    sign: int
    base: Array  # on the page
    top: Array
    centroid: Array


def area_view(scene: Scene, sketch: AreaSketch) -> Panel:
    if sketch.stations:
        panel = Panel("The conjugate beam", "Its load is M/EI. Each arrow is one area, acting at its centroid.")
        _draw_conjugate(panel, scene, sketch)
    else:
        panel = Panel("The M/EI diagram", "Sagging is drawn above the line. A dot marks the centroid of each area.")
        draw_members(panel, scene, widths=1.2)
        draw_joints(panel, scene)
    for (name, sign, base, top, centroid), opacity in zip(_layers(scene, sketch), cycle((0.12, 0.24))):
        colour, outline = BLUE if sign > 0 else RED, np.vstack([top, base[::-1]])
        panel.fill([outline], colour, opacity=opacity, layer=1)
        panel.draw([np.vstack([outline, outline[:1]])], colour, 0.5)
        if sketch.stations:
            foot = np.array([centroid[0], scene.nodes[0, 1]])
            tip = foot + sign * UP * max(abs(centroid[1] - foot[1]) + 5, 16)
            panel.arrow([foot, tip], colour)
            panel.label(tip, name, sign * UP, colour)
        else:
            panel.circles([centroid], 1.3, INK)
            panel.label(centroid, name, np.array([1.0, 0.0]), colour)
    name_nodes(panel, scene)
    places = [*(p[X] for p in scene.structure.points), *(x for area in sketch.areas for x in (area.start, area.end))]
    dimension_beam(panel, scene, places, max(scene.nodes[0, 1] - panel.bounds[0, 1], 10) + 16)
    return panel


def _layers(scene: Scene, sketch: AreaSketch) -> Iterator[Layer]:
    ends = scene.numbers([(area.start, area.end) for area in sketch.areas]).reshape(-1, 2)
    if not len(ends):
        return
    nudge = 1e-6 * np.ptp(ends)  # so that a jump is drawn upright
    x = np.setdiff1d(np.r_[np.linspace(ends.min(), ends.max(), 121), ends.ravel() - nudge, ends.ravel() + nudge], ends)
    stacks, layers = {1: 0 * x, -1: 0 * x}, []
    for area, (start, end) in zip(sketch.areas, ends):
        outline = area.outline * sketch.values[area.redundant] if area.redundant else area.outline
        inside = (x > start) & (x < end)
        heights = scene.sampled([outline], (x[inside] - start) / (end - start))[:, 0]
        if heights.any():
            sign = 1 if heights.sum() > 0 else -1
            base = stacks[sign][inside]
            stacks[sign][inside] += heights
            layers.append((area, sign, x[inside], base, base + heights))
    scale = DEPTH / (stacks[1].max() - stacks[-1].min() or 1)
    for area, sign, xs, base, top in layers:
        at = scene.number(area.centroid.value)
        middle = np.interp([at], xs, (base + top) / 2)
        low, high, (dot,) = (
            scene.project(np.outer(each, (1, 0, 0))) + np.outer(y * scale, UP)
            for each, y in ((xs, base), (xs, top), (np.array([at]), middle))
        )
        stem, _, number = plain(area.size.expr).partition("_")
        yield Layer(stem + number.translate(SUBSCRIPTS), sign, low, high, dot)


def _draw_conjugate(panel: Panel, scene: Scene, sketch: AreaSketch) -> None:
    structure, (first, *inner, last) = scene.structure, sketch.stations

    def node(station: Station) -> int:
        return structure.names.index(station.place.name)

    ways = [(end, way) for end in (first, last) for turns, way in ((True, Y), (False, RZ)) if turns not in end.held]
    ways += [(station, Y) for station in inner if station.is_hinge]
    ways += [(station, X) for station, way in ways if way == Y and (station, RZ) in ways]
    conjugate = copy(scene)
    conjugate.structure = replace(structure, supports=[Link(node(each), structure.unit(way)) for each, way in ways])
    draw_members(panel, scene)
    draw_supports(panel, conjugate)
    for station in inner:
        at = scene.nodes[node(station)]
        if True in station.held:  # two faces, which pass no shear; with a gap between them, no moment either
            half = 3.5 if False in station.held else 1.5
            panel.fill([at + np.array([(-half, -6), (half, -6), (half, 6), (-half, 6)])], "white", layer=4)
            panel.draw([at + np.array([(dx, -6), (dx, 6)]) for dx in (-half, half)], INK, 1.2, layer=5)
        elif station.held:
            panel.circles([at], 3)

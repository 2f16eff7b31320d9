"""The names of the lines and levels, at the edges of an elevation, a plan or a large plane frame."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from vwcalc.algebra.scalars import Array
from vwcalc.present.pictures.canvas.panel import FAINT, GREY, Panel, text_size
from vwcalc.present.pictures.scene import Scene

SIZE, RADIUS = 7, 5.5  # of a name, and of the ring round it
RULE = "#d5d9df"
MOST_UNNAMED = 16  # places that are marked by their coordinate, where there is no grid


def draw_grid(panel: Panel, scene: Scene, with_sizes: bool = False) -> None:
    """Below all that has been drawn, and to its right. `with_sizes` adds the spacings, and the heights of levels."""
    if not scene.has_grid:
        return
    edges = panel.bounds[0, 1] - 10, panel.bounds[1, 0] + 12
    for side, axis in enumerate(scene.axes):
        _Edge(panel, scene, side, axis, edges[side]).draw(with_sizes)


class _Edge:
    def __init__(self, panel: Panel, scene: Scene, side: int, axis: int, edge: float) -> None:
        self.panel, self.scene, self.side, self.axis, self.edge = panel, scene, side, axis, edge
        self.reach = scene.size / 2

    def on_page(self, place: float) -> float:
        return float(self.scene.project(place * np.eye(3)[self.axis])[self.side])

    def point(self, along: float, across: float) -> Array:
        return np.array([across, along] if self.side else [along, across])

    def draw(self, with_sizes: bool) -> None:
        scene, is_level = self.scene, self.axis == self.scene.structure.kind.up
        marks = {
            name: at for name, at in scene.marks(self.axis).items() if abs(self.on_page(at)) < self.reach[self.side] + 1
        }
        if not marks:
            self._coordinates()
            return
        gap = min(abs(np.diff([self.on_page(at) for at in marks.values()])), default=99)
        step = math.ceil((SIZE + 2 if is_level else 2 * RADIUS + 1) / max(gap, 0.01))
        for name, at in list(marks.items())[::step]:
            centre = self.point(self.on_page(at), self.edge)
            self._rule(self.on_page(at))
            if is_level:
                height = scene.length_text(self.axis, at) if with_sizes else ""
                self._from_left(centre - (4, 0), f"{name}   {height}".strip())
            else:
                self.panel.circles([centre], RADIUS, edge=FAINT)
                self.panel.write(centre, name, GREY, SIZE - (len(name) > 1))
        if with_sizes and step == 1 and not is_level:
            self._spacings(list(marks.values()))

    def _rule(self, along: float) -> None:
        far = self.reach[1 - self.side] * (-1 if self.side else 1)
        near = self.edge + (-RADIUS if self.side else RADIUS)
        self.panel.draw([[self.point(along, near), self.point(along, far)]], RULE, 0.4, layer=0, blocks=False)

    def _from_left(self, start: Array, text: str) -> None:
        self.panel.write(start + np.array([text_size(text, SIZE)[0] / 2, 0]), text, GREY, SIZE)

    def _spacings(self, places: list[float]) -> None:
        for a, b in pairwise(places):
            centre = self.point((self.on_page(a) + self.on_page(b)) / 2, self.edge)
            text = self.scene.length_text(self.axis, b, a, with_unit=False)
            if text_size(text, SIZE)[self.side] <= abs(self.on_page(b) - self.on_page(a)) - 2 * RADIUS:
                self.panel.write(centre, text, GREY, SIZE)

    def _coordinates(self) -> None:
        """Of the nodes, if they are few; or else of the outermost."""
        scene = self.scene
        places = np.unique(scene.points[sorted(scene.shown_nodes), self.axis]).tolist()
        last = -np.inf
        for at in sorted(places if len(places) <= MOST_UNNAMED else [places[0], places[-1]], key=self.on_page):
            text = scene.length_text(self.axis, at)
            half = text_size(text, SIZE)[self.side] / 2
            if self.on_page(at) - half > last + 2:
                last, centre = self.on_page(at) + half, self.point(self.on_page(at), self.edge)
                self._rule(self.on_page(at))
                self._from_left(centre - (4, 0), text) if self.side else self.panel.write(centre, text, GREY, SIZE)

"""A drawing in points on the page. It knows where its ink is, so that labels can keep clear of it and of each other."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib import get_data_path
from matplotlib.font_manager import get_font

from vwcalc.algebra.scalars import Array
from vwcalc.present.formats.text import visible

INK, FAINT, BLUE, RED, GREEN = "#1c2128", "#9aa3ae", "#1f5fa8", "#b3261e", "#19692c"
GREY = "#565e6a"  # of notes and dimensions
FONT = 8.5
CELL, REACH = 2, 720  # the grid that records ink: its pitch, and how far it goes each way from the centre
LONGEST_LABEL = 48
UP = np.array([0.0, 1.0])
_AROUND = [np.array([np.cos(a), np.sin(a)]) for a in np.arange(12) * np.pi / 6]


class Lines(NamedTuple):
    paths: Sequence[Array]
    colour: Any
    width: Any
    dashed: bool
    layer: int


class Shapes(NamedTuple):
    outlines: Sequence[Array]
    fill: Any
    edge: str
    opacity: float
    layer: int


class Label(NamedTuple):
    centre: Array
    text: str
    colour: str
    size: float
    bold: bool
    is_over: bool = False  # whether it had to be written over the drawing

    @property
    def box(self) -> Array:
        half = text_size(self.text, self.size, self.bold) / 2
        return np.array([self.centre - half, self.centre + half])


@cache
def text_size(text: str, size: float, bold: bool = False) -> Array:
    return np.array([size * sum(_advance(letter, bold) for letter in text) + 1.5, size * 1.15])


@cache
def _advance(letter: str, bold: bool) -> float:
    """For a size of 1. A letter that the font lacks is taken to be square."""
    font = get_font(os.path.join(get_data_path(), "fonts", "ttf", f"DejaVuSans{'-Bold' * bold}.ttf"))
    font.set_size(100, 72)
    return font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100 if font.get_char_index(ord(letter)) else 1.0


def unit(vector: Array) -> Array:
    return np.asarray(vector / (np.linalg.norm(vector) or 1))


def turned(vector: Array) -> Array:
    return np.array([-vector[1], vector[0]])


def on_circle(angles: Array) -> Array:
    return np.array([np.cos(angles), np.sin(angles)]).T


class Panel:
    def __init__(self, title: str, note: str = "") -> None:
        self.title, self.notes = title, [note] if note else []
        self.lines: list[Lines] = []
        self.shapes: list[Shapes] = []
        self.labels: list[Label] = []
        self.bounds = np.zeros((2, 2))
        self.pen = 0.8  # round its symbols
        self.is_dense = False  # whether a label may have no clear place
        self._ink = np.zeros((2 * REACH // CELL,) * 2, bool)
        self._waiting: list[tuple[Label, Array, bool]] = []

    def add_note(self, sentence: str) -> None:
        self.notes += [sentence] if sentence and sentence not in self.notes else []

    @property
    def note(self) -> str:
        return " ".join(self.notes)

    def _cells(self, points: Array) -> Array:
        return np.asarray(np.clip((points + REACH) // CELL, 0, len(self._ink) - 1), int)

    def _cover(self, points: Array) -> None:
        self.bounds = np.array(
            [np.minimum(self.bounds[0], points.min(axis=0)), np.maximum(self.bounds[1], points.max(axis=0))]
        )

    def _stroke(self, paths: Sequence[Array], blocks: bool = True) -> None:
        self._cover(np.concatenate(paths))
        if blocks and len(paths) < 3000:
            starts, ends = (np.concatenate([path[part] for path in paths]) for part in (slice(-1), slice(1, None)))
            steps = np.linspace(0, 1, int(abs(ends - starts).max(initial=0) / CELL) + 2)[:, None, None]
            self._ink[*self._cells((starts + steps * (ends - starts)).reshape(-1, 2)).T] = True

    def draw(
        self,
        paths: Sequence[Any],
        colour: Any = INK,
        width: Any = 0.8,
        dashed: bool = False,
        layer: int = 2,
        blocks: bool = True,
    ) -> None:
        if len(paths):
            self.lines.append(Lines([np.asarray(path, float) for path in paths], colour, width, dashed, layer))
            self._stroke(self.lines[-1].paths, blocks)

    def fill(self, outlines: Sequence[Any], fill: Any, edge: str = "none", opacity: float = 1, layer: int = 3) -> None:
        if len(outlines):
            self.shapes.append(Shapes([np.asarray(outline, float) for outline in outlines], fill, edge, opacity, layer))
            self._stroke(
                [np.vstack([outline, outline[:1]]) for outline in self.shapes[-1].outlines], blocks=opacity == 1
            )

    def circles(self, centres: Sequence[Array], radius: float, fill: str = "white", edge: str = INK) -> None:
        circle = radius * on_circle(np.linspace(0, 2 * np.pi, 20 if radius > 2 else 10, endpoint=False))
        self.fill([centre + circle for centre in centres], fill, edge, layer=5)

    def arrow(
        self, path: Sequence[Array], colour: str, width: float = 1.2, heads: int = 1, dashed: bool = False
    ) -> None:
        tip, along = path[-1], unit(path[-1] - path[-2])
        length = min(3.5 + 3 * width, 11 * width, float(np.linalg.norm(tip - path[0])))
        back, side = along * length, turned(along) * length * 0.33
        shaft = [point for point in path[:-1] if np.linalg.norm(point - tip) > 0.8 * length]
        self.draw([[*shaft, tip - 0.8 * back]] if shaft else [], colour, width, dashed, layer=4)
        tips = (tip - 0.8 * n * back for n in range(heads))
        self.fill([[end, end - back + side, end - back - side] for end in tips], colour, layer=4)

    def turning_arrow(self, centre: Array, radius: float, counter_clockwise: bool, colour: str, width: float) -> None:
        path = centre + radius * on_circle(np.radians(np.linspace(-35, 215, 40))[:: 1 if counter_clockwise else -1])
        self.arrow([*path[:-4], path[-1]], colour, width)

    def write(
        self, centre: Array, text: str, colour: str = INK, size: float = FONT, bold: bool = False, is_over: bool = False
    ) -> None:
        """At a fixed place."""
        self.labels.append(Label(centre, visible(text), colour, size, bold, is_over))
        low, high = self._cells(self.labels[-1].box)
        self._ink[low[0] : high[0] + 1, low[1] : high[1] + 1] = True
        self._cover(self.labels[-1].box)

    def write_clear(self, centre: Array, text: str, colour: str) -> None:
        """Over the drawing, as near to a place as other labels allow."""
        label = Label(centre, visible(text), colour, FONT, False)
        places = (centre + np.array([0, 11 * n * (-1) ** n]) for n in range(12))
        self.write(next((at for at in places if not self.meets_a_label(label, at)), centre), text, colour, is_over=True)

    def label(
        self, anchor: Array, text: str, toward: Array, colour: str = INK, bold: bool = False, needed: bool = True
    ) -> None:
        """Near a point, once everything is drawn. One that is not `needed` is left out if there is no room close by."""
        text = text if len(text) <= LONGEST_LABEL else text[: LONGEST_LABEL - 1] + "…"
        if text:
            self._waiting.append((Label(anchor, visible(text), colour, FONT, bold), unit(toward), needed))

    def finish(self) -> Panel:
        for label, toward, needed in self._waiting:
            places = self._places(label, toward, needed and not self.is_dense)
            place, is_over = next((each for each in places if self._is_clear(label, each[0])), None), False
            if place is None and needed and self.is_dense:
                places, is_over = self._places(label, toward, needed), True
                place = next((each for each in places if not self.meets_a_label(label, each[0])), None)
            if place:
                centre, gap, way = place
                self.write(centre, label.text, label.colour, label.size, label.bold, is_over)
                if gap > 22:  # a leader line
                    self.draw([[label.centre + 2 * way, label.centre + (gap - 1) * way]], label.colour, 0.35)
        self._waiting = []
        return self

    def _is_clear(self, label: Label, centre: Array) -> bool:
        low, high = self._cells(label._replace(centre=centre).box)
        return not self._ink[low[0] : high[0] + 1, low[1] : high[1] + 1].any()

    def meets_a_label(self, label: Label, centre: Array) -> bool:
        low, high = label._replace(centre=centre).box
        return any((low < other.box[1]).all() and (other.box[0] < high).all() for other in self.labels)

    @staticmethod
    def _places(label: Label, toward: Array, needed: bool) -> Iterator[tuple[Array, float, Array]]:
        half = text_size(label.text, label.size, label.bold) / 2
        gaps = (3.5, 6, 9, 13, 18, 26, 36, 50, 70) if needed else (3.5, 6, 9, 13)
        choices = [(gap, direction) for gap in gaps for direction in (toward, *_AROUND) if direction.any()]
        for gap, direction in sorted(choices, key=lambda choice: choice[0] + 7 * (1 - choice[1] @ toward)):
            yield label.centre + gap * direction + half * np.clip(1.6 * direction, -1, 1), gap, direction

"""The elevations and plans of a space structure: which there are, and which of them an option names."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.scalars import Array, as_float
from vwcalc.errors import InputError, NeedsSymbols, listed
from vwcalc.model.questions import LENGTH
from vwcalc.present.pictures.scene import Plane, Scene
from vwcalc.reading.quantities.values import in_option

MOST_PLANES = 80  # along one axis; a structure with more is not made of frames
HELD = 0.8  # of the members, which the planes must hold if they are to stand for the whole


class Cut(NamedTuple):
    """As the options give it."""

    line: str | None = None
    level: str | None = None
    plane: str | None = None


WHOLE = Cut()


class Planes:
    def __init__(self, scene: Scene) -> None:
        """A member lies where its nodes do, whatever its offsets."""
        self.scene, self.model, structure = scene, scene.model, scene.model.structure
        self.up, self.close = structure.kind.up, 1e-6 * np.ptp(scene.points)
        joints = structure.inner.joints(structure.arrays.ends).copy()
        for member in np.flatnonzero(joints[:, 0] == joints[:, 1]).tolist():  # a rigid end goes with its member
            parts = structure.parts(member)
            joints[member] = joints[parts].ravel()[[0, -1]]
        self.ends = scene.points[joints]
        self.low, self.high = self.ends.min(axis=1), self.ends.max(axis=1)
        for member, path in scene.curves.items():
            bow = path - np.linspace(path[0], path[-1], len(path))
            self.high[member, np.ptp(bow, axis=0) > self.close] = np.inf

    def at(self, axis: int, place: float) -> Plane:
        is_in = (self.low[:, axis] >= place - self.close) & (self.high[:, axis] <= place + self.close)
        return Plane(axis, place, self._name(axis, place), np.flatnonzero(is_in).tolist())

    def _name(self, axis: int, place: float) -> str:
        marks = self.scene.marks(axis)
        name = next((name for name, at in marks.items() if abs(at - place) <= self.close), None)
        if name is not None:
            return f"{'level' if axis == self.up else 'line'} {name}"
        return f"{'xyz'[axis]} = {self.scene.length_text(axis, place) or format(place, '.4g')}"

    def _places(self, axis: int) -> list[float]:
        """Where some member lies square to an axis."""
        places = np.sort(self.low[self.high[:, axis] - self.low[:, axis] <= self.close, axis])
        return list(places[np.diff(places, prepend=-np.inf) > self.close].tolist())

    def along(self, axis: int) -> list[Plane]:
        """Those whose members do not all lie in one direction."""
        places = self._places(axis)
        planes = [self.at(axis, place) for place in places] if len(places) <= MOST_PLANES else []
        chords = self.ends[:, 1] - self.ends[:, 0]
        return [plane for plane in planes if np.linalg.matrix_rank(chords[plane.members], self.close) > 1]

    @cached_property
    def elevations(self) -> list[Plane]:
        return [plane for axis in range(3) if axis != self.up for plane in self.along(axis)]

    @cached_property
    def plans(self) -> list[Plane]:
        return self.along(self.up)

    @cached_property
    def hold_most(self) -> bool:
        """As those of a building do, and those of a dome do not."""
        held = {member for plane in (*self.elevations, *self.plans) for member in plane.members}
        return len(held) >= HELD * len(self.ends)

    def named(self, cut: Cut) -> Plane:
        given = [(f"--{key}", text.strip()) for key, text in zip(cut._fields, cut) if text is not None]
        if given[1:]:
            raise InputError(f"{listed(key for key, _ in given)} each name a plane", hint="draw one at a time")
        [(key, text)], kind = given, self.model.structure.kind
        option = f"{key} {text}".strip()
        if kind.is_plane or kind.name == "beam":
            raise InputError(f"{option}: a {kind.name} is drawn whole, and has no other plane", hint=f"leave out {key}")
        axis, place = {"--line": self._line, "--level": self._level, "--plane": self._plane}[key](option, text)
        if not (plane := self.at(axis, place)).members:
            others = [self._name(axis, place) for place in self._places(axis)]
            hint = f"members lie in {listed(others, most=12)}" if others else f"none lies square to {'xyz'[axis]}"
            raise InputError(f"{option}: no member lies in that plane", hint=hint)
        return plane

    def _line(self, option: str, text: str) -> tuple[int, float]:
        if not (lines := self.model.grid_lines):
            raise InputError(f"{option}: there are no lines without a `grid`", hint="give its place, as in --plane x=6")
        if text.upper() not in lines:
            sorts = [[name for name in lines if name.isdigit() == is_number] for is_number in (False, True)]
            ranges = listed(" to ".join(dict.fromkeys([names[0], names[-1]])) for names in sorts if names)
            raise InputError(f"{option}: there is no such line", hint=f"the lines are {ranges}")
        axis, place = lines[text.upper()]
        return axis, self.scene.number(place)

    def _level(self, option: str, text: str) -> tuple[int, float]:
        if text not in (levels := self.scene.marks(self.up)):
            hint = f"the levels are 0 to {len(levels) - 1}" if len(levels) > 1 else "the only level is 0"
            raise InputError(f"{option}: there is no such level", hint=hint)
        return self.up, levels[text]

    def _plane(self, option: str, text: str) -> tuple[int, float]:
        """A place may also be given as the drawings print it: to four figures, or as a formula."""
        if not (found := re.fullmatch(r"([xyz])\s*=\s*(\S.*)", text, re.IGNORECASE)):
            raise InputError(f"{option}: expected an axis and a place along it", hint="as in --plane x=30")
        axis, places = "xyz".index(found[1].lower()), self._places("xyz".index(found[1].lower()))
        spelled = found[2].replace("*", "·").replace("-", "−").replace(" ", "")
        for place in places:
            if self.scene.length_text(axis, place).replace(" ", "") == spelled:
                return axis, place
        place = self._length(option, found[2])
        near = min(places, key=lambda each: abs(each - place), default=place)
        return axis, near if f"{near:.4g}" == f"{place:.12g}" else place

    def _length(self, option: str, text: str) -> float:
        if any(map(self.model.field.symbols, self.model.structure.arrays.points.ravel())) and text != "0":
            return np.inf  # a number names no place among symbols
        try:
            with in_option(option, self.model.units) as values:
                return as_float(values.scalar(text, (), LENGTH))
        except NeedsSymbols as name:
            raise InputError(f"{option}: expected a number, but found the name {name}") from None


def heaviest(planes: Sequence[Plane], weights: Array, most: int, least: float = 0.15) -> list[Plane]:
    """Each holds the most of what those before it left, and at least that share of the whole."""
    left, chosen = np.array(weights, float), list[Plane]()
    left /= left.sum() or 1
    while planes and len(chosen) < most:
        best = max(planes, key=lambda plane: round(left[plane.members].sum(), 9))
        if chosen and left[best.members].sum() <= least * 0.999:
            break
        chosen.append(best)
        left[best.members] = 0
    return chosen


def names_of(planes: Iterable[Plane]) -> str:
    """As in `lines A and E`, or `levels 1 to 9`."""
    names = [plane.name for plane in planes]
    sort, _, _ = names[0].partition(" ")
    if len(names) == 1 or sort not in ("line", "level") or not all(name.startswith(sort) for name in names):
        return listed(names, most=4)
    marks = [name.partition(" ")[2] for name in names]
    numbers = [int(mark) if mark.isdigit() else int(mark, 36) for mark in marks]
    is_run = len(marks) > 2 and numbers == list(range(numbers[0], numbers[0] + len(marks)))
    return f"{sort}s " + (f"{marks[0]} to {marks[-1]}" if is_run else listed(marks))

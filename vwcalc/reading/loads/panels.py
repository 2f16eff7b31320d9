"""The plan of one level: the rectangles that its beams enclose.

The lines that beams lie on cut the plan into cells, and cells with no beam between them are one area. This is done in
floats, with sample values for symbols; what comes of it is given by the coordinates as they were read.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from vwcalc import limits
from vwcalc.algebra.scalars import Scalar
from vwcalc.errors import InputError

PlanPoint = tuple[Scalar, ...]  # the two coordinates of a point in plan
Cell = tuple[int, int]  # by the lines before it
Wall = tuple[int, int, int]  # one side of a cell: the axis that it runs along, its line, and its place on that line
Box = tuple[tuple[float, float], ...]  # from where to where, along each axis


class Edge(NamedTuple):
    """A member, as it is seen from above. Levels whose edges are alike share one plan."""

    start: PlanPoint
    end: PlanPoint
    bends: bool
    is_curved: bool


class Area(NamedTuple):
    low: Cell  # the lines that bound it
    high: Cell
    cells: tuple[Cell, ...]

    @property
    def is_rectangle(self) -> bool:
        return len(self.cells) == (self.high[0] - self.low[0]) * (self.high[1] - self.low[1])

    def walls(self, axis: int, line: int) -> list[Wall]:
        return [(axis, line, place) for place in range(self.low[axis], self.high[axis])]


class Plan:
    def __init__(self, edges: Sequence[Edge], sample: Callable[[Scalar], float]) -> None:
        self.edges = edges
        self.ends = [(tuple(map(sample, edge.start)), tuple(map(sample, edge.end))) for edge in edges]
        self.close = 1e-9 * max((abs(x) for ends in self.ends for point in ends for x in point), default=1)
        self.axes = {n: axis for n in range(len(edges)) if (axis := self._axis_of(n)) is not None}
        self.lines: tuple[list[Scalar], list[Scalar]] = [], []  # where each lies
        self.marks: tuple[list[float], list[float]] = [], []  # the same, in floats
        numbers = [self._set_out(axis) for axis in (0, 1)]
        if len(self.lines[0]) * len(self.lines[1]) > limits.FLOOR_CELLS:
            raise InputError(f"the lines of its beams cut a level into more than {limits.FLOOR_CELLS:,} parts")
        self.covers: dict[int, list[Wall]] = {}
        for n, axis in self.axes.items():
            first, last = sorted(numbers[axis][point[axis]] for point in self.ends[n])
            self.covers[n] = [(axis, numbers[1 - axis][self.ends[n][0][1 - axis]], k) for k in range(first, last)]
        self.walls: dict[Wall, list[int]] = defaultdict(list)
        self.areas = self._enclosed_with([n for n in self.axes if edges[n].bends])
        # A bar within a panel only braces it. One outside may close a bay, which a floor can still span one way.
        inside = {cell for area in self.areas for cell in area.cells}
        bars = [n for n in self.axes if not edges[n].bends]
        if closing := [n for n in bars if any(inside.isdisjoint(beside(wall)) for wall in self.covers[n])]:
            self.areas = self._enclosed_with(closing)

    def _axis_of(self, n: int) -> int | None:
        steps = [abs(a - b) > self.close for a, b in zip(*self.ends[n])]
        return steps.index(True) if sum(steps) == 1 and not self.edges[n].is_curved else None

    def _set_out(self, axis: int) -> dict[float, int]:
        """The lines across an axis, and the number of the one that each coordinate is on."""
        given = {point[axis]: typed[axis] for n in self.axes for point, typed in zip(self.ends[n], self.edges[n][:2])}
        lines, marks, numbers = self.lines[axis], self.marks[axis], {}
        for mark in sorted(given):
            if not marks or mark - marks[-1] > self.close:
                marks.append(mark)
                lines.append(given[mark])
            numbers[mark] = len(marks) - 1
        return numbers

    def _enclosed_with(self, more: Sequence[int]) -> list[Area]:
        for n in more:
            for wall in self.covers[n]:
                if self.edges[n].bends or wall not in self.walls:
                    self.walls[wall].append(n)
        left = set(product(*(range(-1, len(lines)) for lines in self.lines)))  # with a ring of cells outside
        areas = [self._spread(cell, left) for cell in sorted(left) if cell in left]
        return areas[1:]

    def _spread(self, first: tuple[int, ...], left: set[tuple[int, ...]]) -> Area:
        cells = [(first[0], first[1])]
        left.remove(first)
        for i, j in cells:
            for cell, wall in zip(((i, j - 1), (i - 1, j), (i, j + 1), (i + 1, j)), _walls_of(i, j)):
                if cell in left and wall not in self.walls:
                    left.remove(cell)
                    cells.append(cell)
        across, along = zip(*cells)
        return Area((min(across), min(along)), (max(across) + 1, max(along) + 1), tuple(cells))

    def box(self, low: Cell, high: Cell) -> Box:
        return tuple((marks[a], marks[b]) for marks, a, b in zip(self.marks, low, high))

    def box_of_edge(self, n: int) -> Box:
        return tuple((min(pair), max(pair)) for pair in zip(*self.ends[n]))

    def around(self, area: Area) -> list[int]:
        """The edges that bound an area."""
        cells = set(area.cells)
        walls = (wall for i, j in sorted(cells) for wall in _walls_of(i, j))
        outer = (wall for wall in walls if not cells.issuperset(beside(wall)))
        return list(dict.fromkeys(n for wall in outer for n in self.walls[wall]))

    def skew(self) -> Iterator[int]:
        """The beams that lie along neither axis, or are curved, and that close a ring of members."""
        skew = [n for n, edge in enumerate(self.edges) if edge.bends and n not in self.axes]
        joined: dict[tuple[float, ...], set[tuple[float, ...]]] = {}  # the points that each is joined to so far
        for n in [*self.axes, *skew] if skew else ():
            few, many = sorted((joined.setdefault(point, {point}) for point in self.ends[n]), key=len)
            if few is not many:
                many |= few
                joined |= dict.fromkeys(few, many)
            elif n not in self.axes:
                yield n


def _walls_of(i: int, j: int) -> tuple[Wall, ...]:
    return (0, j, i), (1, i, j), (0, j + 1, i), (1, i + 1, j)


def beside(wall: Wall) -> tuple[Cell, Cell]:
    axis, line, place = wall
    return ((place, line - 1), (place, line)) if axis == 0 else ((line - 1, place), (line, place))

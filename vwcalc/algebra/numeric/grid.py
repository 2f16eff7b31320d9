"""Sample points for many functions that are smooth between their breaks, and the peaks between those points."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.scalars import Array

STEPS = 48  # over the whole range of a function


class Grid(NamedTuple):
    """A row for each function. Each smooth piece has evenly spaced points, with one at each of its ends."""

    x: Array
    middles: Array  # of each point's piece, which tells the side of a break that the point is on
    centres: Array  # the nearest point that has both of its neighbours in the same piece

    @classmethod
    def over(cls, breaks: Sequence[Sequence[float]]) -> Grid:
        """Short rows are filled up with their last point."""
        distinct: dict[tuple[float, ...], int] = {}
        which = [distinct.setdefault(tuple(each), len(distinct)) for each in breaks]
        rows = list(map(_points, distinct))
        width = max(map(len, rows))
        filled = np.array([row + row[-1:] * (width - len(row)) for row in rows])
        x, middles, centres = filled.transpose(2, 0, 1).take(which, axis=1)
        return cls(x, middles, centres.astype(int))

    def three_about(self, rows: Array, points: Array) -> Array:
        """For one point in each of these rows, three in line that include it."""
        return np.asarray(self.centres[rows, points, None] + [-1, 0, 1])

    def own(self, row: int) -> list[float]:
        """The points of a row, without those that fill it up."""
        found: list[float] = self.x[row, : self.centres[row, -1] + 2].tolist()
        return found


def _points(breaks: Sequence[float]) -> list[tuple[float, float, int]]:
    points: list[tuple[float, float, int]] = []
    for a, b in pairwise(breaks):
        n, first = max(2, ceil(STEPS * (b - a) / (breaks[-1] - breaks[0]) - 1e-9)), len(points)
        points += [(a + (b - a) * (i / n), (a + b) / 2, first + min(max(i, 1), n - 1)) for i in range(n + 1)]
    return points


def parabola_tops(values: Array) -> Array:
    """The highest value of the parabola through each three evenly spaced ones, from the first to the last."""
    before, middle, after = np.moveaxis(values, -1, 0)
    slope, bend = (after - before) / 2, before - 2 * middle + after
    is_between = abs(slope) < -bend
    vertex = middle - slope**2 / np.where(is_between, 2 * bend, 1)
    return np.asarray(np.where(is_between, vertex, values.max(axis=-1)))

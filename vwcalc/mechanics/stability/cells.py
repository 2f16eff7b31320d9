"""Members divided into cells, each with Gauss points at which any curve can be sampled. In floats.

A load that depends on the deflected shape has no formula, so it is held as its values at these stations. They stand for
a polynomial on each cell, whose last Legendre coefficients show whether the cell is short enough.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.polynomial import legendre

from vwcalc.algebra.curve import NOTHING, Curve, law_curve
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Array, Scalar, absent
from vwcalc.mechanics.members.batches import Batch, batches, single
from vwcalc.model.loads import LineLoad, Loading, PointLoad
from vwcalc.model.questions import Stretch
from vwcalc.model.structure import END, SHEAR, SHEAR_Z, START, Structure
from vwcalc.model.ties import turning_bodies

STATIONS = 10
PLACES, WEIGHTS = legendre.leggauss(STATIONS)
TO_LEGENDRE = np.linalg.inv(legendre.legvander(PLACES, STATIONS - 1))
MOST_DIVISIONS = 128
PHASE = 4  # radians of a wave in one cell
_BODY = -3  # the rank of a rigid body's cell


class CellGroup(NamedTuple):
    """Some cells of one batch. They lie on stretch j, or have no length and stand for a point load, joint or slide."""

    batch: Batch
    j: int
    x: Array  # by cell, station and member
    point: PointLoad | None = None
    end: int | None = None  # of a joint's springs
    slide: int | None = None  # the end of the member itself, just inside a joint that slips across it
    are_bodies: bool = False  # rigid bodies, which are lodged at the start of the first member

    @property
    def is_spread(self) -> bool:
        return self.point is None and self.end is None and self.slide is None and not self.are_bodies

    @property
    def rank(self) -> int:
        """The order of cells that lie at one place."""
        if self.are_bodies:
            return _BODY
        if self.end is not None:
            return 4 * self.end - 2
        return 0 if self.slide is None else 2 * self.slide - 1


def spread_on(group: CellGroup, loading: int, direction: int) -> Curve:
    """The distributed loads of one loading on these cells, along one direction."""
    loads = group.batch.loads[loading] if group.is_spread else ()
    on = (load for load, (a, b) in loads if isinstance(load, LineLoad) and a <= group.j < b)
    return sum((load.value[direction] for load in on), NOTHING)


class Cells:
    """Arrays run over cell, then station, then component. Cells are in order along each member."""

    def __init__(self, structure: Structure, loadings: Sequence[Loading], divisions: Array) -> None:
        """They are cut at the loads of every loading, and the point loads of the first have cells."""
        self.structure, self.divisions, self.slips = structure, divisions, _slips(structure)
        self.groups = [
            group
            for count in np.unique(divisions).tolist()
            for batch in batches(structure, np.flatnonzero(divisions == count).tolist(), loadings)
            for group in _groups(batch, count, self.slips)
        ]
        if bodies := len(turning_bodies(structure)):
            at_start = np.zeros((bodies, STATIONS, 1))
            self.groups.append(CellGroup(single(structure, 0, loadings), 0, at_start, are_bodies=True))
        x = np.concatenate([_by_cell(group.x) for group in self.groups])
        owners = np.concatenate([np.tile(group.batch.members, len(group.x)) for group in self.groups])
        ties = np.concatenate([[p.rank] * p.x[:, 0].size for p in self.groups])
        self._order = np.lexsort((ties, x.mean(axis=1), owners))
        self.x, self.owners = x[self._order], owners[self._order]
        self._firsts = np.flatnonzero(np.diff(self.owners, prepend=-1))  # each member's first cell
        self.lengths = (self.x[:, -1] - self.x[:, 0]) / PLACES[-1]
        self.dx = self.lengths[:, None] * WEIGHTS / 2
        self.slides = np.where(abs(ties) == 1, (ties + 1) // 2, -1)[self._order]  # the end, of a cell that is one
        self.bodies = np.flatnonzero(ties[self._order] == _BODY)

    @cached_property
    def axes(self) -> Array:
        """Local x, y and z at each station, as rows in global axes."""
        values = self.sampled(lambda group: [c for i in range(3) for c in group.batch.axis.direction(i)])
        return values.reshape(*self.x.shape, 3, 3)

    def sampled(self, curves: Callable[[CellGroup], Sequence[Any]]) -> Array:
        return np.concatenate([_sampled(curves(group), group.x) for group in self.groups])[self._order]

    def by_member(self, values: Array, reduced: np.ufunc = np.add) -> Array:
        return reduced.reduceat(values, self._firsts)

    def series(self, values: Array) -> Array:
        """Legendre coefficients, in the place of the stations."""
        return np.asarray(np.einsum("ks,cs...->ck...", TO_LEGENDRE, values))

    def truncation_error(self, values: Array) -> Array:
        """For each member, how far its polynomials are from settling, as a share of the largest value."""
        last = abs(self.series(values)[:, -2:]).reshape(len(values), -1).max(axis=1)
        return self.by_member(last, np.maximum) / (abs(values).max() or 1)

    def refined(self, wave_numbers: Array, is_unresolved: Array) -> Array:
        """Divisions for waves of so many radians per length at each station, and twice as many where unresolved."""
        phases = self.by_member(wave_numbers.max(axis=1) * self.lengths, np.maximum)
        doublings = np.maximum(np.ceil(np.log2(np.maximum(phases / PHASE, 1))), is_unresolved)
        return np.asarray(np.minimum(self.divisions * 2**doublings, MOST_DIVISIONS).astype(int))

    def curves(self, values: Array) -> Iterator[tuple[Stretch, list[Curve]]]:
        """The polynomials of each cell that has any."""
        size, halves, middles = abs(values).max(), self.lengths / 2, self.x.mean(axis=1)
        series = self.series(values)
        series[abs(series) < 1e-12 * size] = 0
        chosen = np.flatnonzero(series.any(axis=(1, 2)) & (halves > 0))
        in_t = np.einsum("kj,cjv->cvk", _TO_POWERS, series[chosen])
        scale, offset = 1 / halves[chosen], -middles[chosen] / halves[chosen]
        in_x, orders = np.zeros_like(in_t), np.arange(STATIONS)
        for k in range(STATIONS):
            for j in range(k + 1):
                in_x[:, :, j] += in_t[:, :, k] * (math.comb(k, j) * scale**j * offset ** (k - j))[:, None]
        # Far along a member, powers of x would cancel, and powers of t are kept as they are.
        is_far = (abs(in_x) * (middles + halves)[chosen, None, None] ** orders).sum(axis=2).max(axis=1) > 1e4 * size
        for n, cell in enumerate(chosen.tolist()):
            member, middle, half = int(self.owners[cell]), float(middles[cell]), float(halves[cell])
            stretch = Stretch(member, *self._snapped(member, middle - half, middle + half))
            t = Curve.polynomial(float(offset[n]), float(scale[n])) if is_far[n] else None
            rows = (in_t if t else in_x)[n].tolist()
            yield stretch, [_in_powers_of(t, row) if t else Curve.polynomial(*row) for row in rows]

    def _snapped(self, member: int, start: float, end: float) -> tuple[Scalar, Scalar]:
        length = self.structure.members[member].length
        return 0 if FLOATS.is_zero(start, length) else start, length if FLOATS.is_zero(end - length, length) else end


_TO_POWERS = np.array([np.pad(legendre.leg2poly([0] * k + [1]), (0, STATIONS - 1 - k)) for k in range(STATIONS)]).T


def _in_powers_of(t: Curve, coefficients: Sequence[float]) -> Curve:
    powers = (law_curve(FLOATS, "power", t, float(k)) * c for k, c in enumerate(coefficients) if k > 1)
    return sum(powers, t * coefficients[1] + coefficients[0])


def _sampled(curves: Sequence[Any], x: Array) -> Array:
    """By cell, station and curve."""
    values = np.zeros((len(curves), *x.shape))
    for i, curve in enumerate(curves):
        if not absent(curve):
            values[i] = curve.at(FLOATS, x) if isinstance(curve, Curve) else curve
    return values.transpose(1, 3, 2, 0).reshape(-1, STATIONS, len(curves))


def _by_cell(values: Array) -> Array:
    return values.transpose(0, 2, 1).reshape(-1, STATIONS)


def _slips(structure: Structure) -> Array:
    """Whether each end of each member can slip along local y, and along local z."""
    slips = np.zeros((len(structure.members), 2, 2), bool)
    for index in {*structure.released, *structure.having("joints")}:
        for end, force in structure.members[index].end_freedoms:
            if force in (SHEAR, SHEAR_Z) and structure.members[index].bends:
                slips[index, end, force - SHEAR] = True
    return slips


def _groups(batch: Batch, divisions: int, slips: Array) -> Iterator[CellGroup]:
    cuts = np.array(np.broadcast_arrays(*cast(Any, batch.cuts), np.zeros(len(batch.members)))[:-1], float)
    shares = (np.arange(divisions)[:, None] + (PLACES + 1) / 2) / divisions
    for j in batch.stretches:
        yield CellGroup(batch, j, cuts[j] + shares[..., None] * (cuts[j + 1] - cuts[j]))
    for load, (cut, _) in batch.loads[0]:
        if isinstance(load, PointLoad):
            yield CellGroup(batch, max(cut - 1, 0), cuts[cut] * np.ones((1, STATIONS, 1)), point=load)
    for end in {end for end, _ in batch.joints}:
        yield CellGroup(batch, batch.stretches[-end], cuts[-end] * np.ones((1, STATIONS, 1)), end=end)
    for end in (end for end in (START, END) if slips[batch.index, end].any()):
        yield CellGroup(batch, batch.stretches[-end], cuts[-end] * np.ones((1, STATIONS, 1)), slide=end)

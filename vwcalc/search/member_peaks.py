"""The peak of a reading on every member at once, in floats.

Each member's curves are found once for each plain case. A combination's are their sum, and a batch of polynomials is
searched as one array.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from math import comb
from typing import Any, NamedTuple, cast

import numpy as np

from vwcalc.algebra.curve import Curve, horner
from vwcalc.algebra.numeric.extremes import Piece, candidates
from vwcalc.algebra.numeric.floats import Floats
from vwcalc.algebra.scalars import Array, as_float, dot
from vwcalc.mechanics.members.batches import Batch, batches, single
from vwcalc.mechanics.state import State
from vwcalc.model.loads import Loading
from vwcalc.model.questions import Stretch
from vwcalc.model.structure import ALONE, Structure
from vwcalc.search.readings import Reading

POINTS = np.linspace(0, 1, 17)
STEP = POINTS[1]


class _Traced(NamedTuple):
    """One stretch of a batch. Its curves run from 0 to 1, and there is a list of them for each state."""

    index: Any
    parts: list[Sequence[Curve]]


class MemberPeaks:
    def __init__(self, states: Sequence[State], reading: Reading, stretches: Sequence[Stretch]) -> None:
        self.reading, self.count = reading, len(states[0].structure.members)
        sources = [(reading.parts, state, i) for i, state in enumerate(states)]
        sources += [(reading.built, states[0], 0)] if reading.built else []
        # A member may taper in one stage.
        for structure in {state.structure for state in states} - {states[0].structure}:
            reading = reading._replace(alone={*reading.alone, *np.flatnonzero(structure.batch_kinds == ALONE).tolist()})
        self.traced = [
            _Traced(batch.index, [[_from_0_to_1(batch, j, curve) for curve in each[j]] for each in curves])
            for batch, wanted in covering(states[0].structure, reading, stretches, [s.loading for s in states])
            for curves in [[list(parts(state, batch.on(state.structure), i)) for parts, state, i in sources]]
            for j in wanted
        ]

    def tops(self, factors: Sequence[float], in_size: bool) -> Array:
        """For each member, with the states added up by these factors. It is −∞ for one that is not asked about."""
        tops, factors = np.full(self.count, -np.inf), [*factors, 1.0] if self.reading.built else factors
        for index, parts in self.traced:
            summed = [Curve.of(dot(factors, curves)) for curves in zip(*parts)]
            for curve in self.reading.judged(summed):
                tops[index] = np.maximum(tops[index], _top(curve, in_size or self.reading.is_square))
        return np.where(tops > 0, abs(tops) ** 0.5, tops) if self.reading.is_square else tops


def covering(
    structure: Structure, reading: Reading, stretches: Sequence[Stretch], loadings: Sequence[Loading]
) -> Iterator[tuple[Batch, range]]:
    """Batches that cover the stretches, each with the numbers of its own stretches that are wanted."""
    members, uncut = structure.members, []
    for member, start, end in stretches:
        if start or end is not members[member].length or member in reading.alone:
            batch = single(structure, member, loadings, [start, end])
            first, last = (structure.field.index(batch.cuts, x, batch.length) or 0 for x in (start, end))
            yield batch, range(first, last)
        else:
            uncut.append(member)
    yield from ((batch, batch.stretches) for batch in batches(structure, uncut, loadings))


def _from_0_to_1(batch: Batch, j: int, curve: Curve) -> Curve:
    start, end = batch.cuts[j : j + 2]
    return curve.substituted(batch.field, end - start, start)


def _top(curve: Curve, in_size: bool) -> Floats:
    if not curve.is_polynomial:
        with np.errstate(all="ignore"):
            values = np.nan_to_num([as_float(peak.value) for peak in candidates([Piece(0.0, 1.0, curve)])])
        return (abs(values) if in_size else values).max()
    if curve.is_constant:
        return abs(cast(Floats, curve.constant)) if in_size else curve.constant
    tops = polynomial_tops(
        np.array(np.broadcast_arrays(*map(np.atleast_1d, cast(Floats, curve.coefficients)))), in_size
    )
    return tops if len(tops) > 1 else tops[0]


def polynomial_tops(a: Array, in_size: bool) -> Array:
    """Of the polynomials on [0, 1] whose coefficients are the columns of `a`.

    A curve rises at most h²/8·max|f″| above the chord of two samples. So besides the best sample, only those within
    that much of it can lie beside the peak, and Newton's method starts from each.
    """
    powers = np.arange(len(a))
    values = a.T @ (POINTS[:, None] ** powers).T
    values = np.abs(values, out=values) if in_size else values
    best = values.argmax(axis=1)
    tops = values[np.arange(len(best)), best]
    slack = abs(_bend_bounds(len(a)) @ a).max(axis=0, initial=0) * STEP**2 / 8
    owners, starts = np.nonzero(values > (tops - slack)[:, None])
    peaks = _polished(a[:, owners], POINTS[starts])
    np.maximum.at(tops, owners, abs(peaks) if in_size else peaks)
    return np.asarray(tops)


@cache
def _bend_bounds(size: int) -> Array:
    """Turns the coefficients of f into the Bernstein coefficients of f″, which bound it."""
    n = size - 3
    rows = [[k * (k - 1) * comb(j, k - 2) / comb(n, k - 2) if k > 1 else 0 for k in range(size)] for j in range(n + 1)]
    return np.array(rows).reshape(-1, size)


def _polished(a: Array, t: Array) -> Array:
    low, high = np.maximum(t - STEP, 0), np.minimum(t + STEP, 1)
    slope = a[1:] * np.arange(1, len(a))[:, None]
    bend = slope[1:] * np.arange(1, len(slope))[:, None]
    for _ in range(3 if len(bend) else 0):
        curvature = horner(list(bend), t)
        t = np.clip(t - horner(list(slope), t) / np.where(abs(curvature) > 1e-250, curvature, np.inf), low, high)
    return np.asarray(horner(list(a), t))
